// Everything that `iwt bank check` reports. A field is missing where it has no meaning for the bank.

import { type Bank, parseBank } from '../wavelet/index.js';
import { dyadicDivisor } from './bank-form.js';
import { bankCondition, liftingCondition } from './condition.js';
import { type ChannelReport, describeChannels, latticeCodingGain } from './lattices/measures.js';
import { type Laurent, modulate, oneNorm, type Symmetry, sum, symmetry } from './laurent.js';
import { liftTaps } from './lifted.js';
import { bitGrowth, codingGain, rowsOfMemory, selectivity } from './measures.js';
import { countMoments } from './moments.js';
import { countOperations, type Operations } from './operations.js';
import type { Filters } from './polyphase.js';
import { mismatch } from './reconstruction.js';
import { type Regularity, regularity } from './regularity.js';
import type { Step } from './steps.js';
import {
  analysisFilters,
  hasFeedback,
  liftingSteps,
  linearStep,
  type Subject,
  whyNoFilters,
} from './subject.js';
import { reconstructionFault } from './taps.js';
import { deepestSamples, LEVELS, roundingError, survivesRoundTrip, unlessRefused } from './trials.js';

export interface FilterReport {
  length: number;
  symmetry: Symmetry;
  /** Magnitudes. */
  dcGain: number;
  nyquistGain: number;
  oneNorm: number;
  selectivity?: number;
}

export interface BankReport {
  name: string;
  /** For taps: their determinant is a monomial. For a bank: a test image came back exactly. */
  reconstructs?: boolean;
  /** The stray terms of the taps' determinant, relative to the main one. */
  mismatch?: number;
  /** The deepest samples, up to 16 bits, that cannot overflow in six levels; 0 if any could. */
  maxDepth?: number;
  low?: FilterReport;
  high?: FilterReport;
  /** In place of those two, on another lattice. */
  channels?: ChannelReport[];
  /** Of the analysis and the synthesis high-pass. They are not `exact` if they hold only to about 1e-3. */
  moments?: { analysis: number; synthesis: number; exact: boolean };
  /** Hölder exponents of the two scaling functions. One is missing if its filter has no zero at Nyquist. */
  regularity?: { analysis?: Regularity; synthesis?: Regularity };
  /** The rule of JPEG 2000 Part 2 for reversible banks: dyadic steps and a low-pass DC gain of exactly 1. */
  jpeg2000?: { dyadic: boolean; unitGain: boolean };
  /** In dB. */
  codingGain?: { oneLevel: number; sixLevels?: number };
  bitGrowth?: number;
  condition?: number;
  liftingCondition?: number;
  rowsOfMemory?: number;
  operations?: Operations;
  /** The mean distance of a coefficient from that of the steps without rounding. */
  roundingError?: number;
  notes: string[];
}

type Findings = Partial<Omit<BankReport, 'name' | 'notes'>>;

/** `tolerance` overrides the mismatch that the digits of taps would excuse. */
export function checkBank(subject: Subject, tolerance?: number): BankReport {
  const { name, bank, taps, lattice } = subject;
  const engine = bank && checkEngine(bank);
  if (lattice) {
    const codingGain = { oneLevel: latticeCodingGain(lattice) };
    return { name, ...engine, channels: describeChannels(lattice), codingGain, notes: [] };
  }
  const noFilters = whyNoFilters(subject);
  if (noFilters) return { name, ...engine, notes: [noFilters] };
  const filters = analysisFilters(subject);
  const fault = taps && reconstructionFault(taps, tolerance ?? taps.tolerance);
  const finiteInverse = !fault && !hasFeedback(subject);
  const steps = liftingSteps(subject)?.map(linearStep);
  return {
    name,
    ...(taps ? { reconstructs: !fault, mismatch: mismatch(filters) } : engine),
    ...(taps && !fault && checkLifted(subject)),
    ...checkFilters(filters),
    ...(finiteInverse && checkInverse(filters)),
    ...(finiteInverse && steps && checkSteps(steps, filters)),
    notes: fault ? [fault] : remarks(subject, filters),
  };
}

function checkEngine(bank: Bank): Findings {
  const maxDepth = deepestSamples(bank);
  const reconstructs = maxDepth > 0 ? survivesRoundTrip(bank, maxDepth) : undefined;
  if (reconstructs === undefined) return { reconstructs: false, maxDepth: 0 };
  const steps = liftingSteps({ name: bank.name, bank });
  return {
    reconstructs,
    maxDepth,
    ...(steps && bank.kind !== 'merged' && { operations: countOperations(steps) }),
    ...((steps || bank.kind === 'red-black') && { roundingError: roundingError(bank) }),
  };
}

/** Of the steps that `--bank` makes of taps, if a bank can hold them. */
function checkLifted(subject: Subject): Findings {
  const { reconstructs: _, ...findings } =
    unlessRefused(() => checkEngine(parseBank(liftTaps(subject)))) ?? {};
  return findings;
}

function checkFilters(filters: Filters): Findings {
  const { low, high } = filters;
  const deviation = selectivity(filters);
  const [analysis, synthesis] = [high, modulate(low)].map(countMoments);
  return {
    low: describeFilter(low, deviation?.low),
    high: describeFilter(high, deviation?.high),
    moments: {
      analysis: analysis.count,
      synthesis: synthesis.count,
      exact: analysis.exact && synthesis.exact,
    },
    bitGrowth: bitGrowth(filters, LEVELS),
  };
}

function describeFilter(filter: Laurent, selectivity?: number): FilterReport {
  return {
    length: filter.taps.length,
    symmetry: symmetry(filter),
    dcGain: Math.abs(sum(filter.taps)),
    nyquistGain: Math.abs(sum(modulate(filter).taps)),
    oneNorm: oneNorm(filter),
    selectivity,
  };
}

function checkInverse(filters: Filters): Findings {
  // The synthesis low-pass is the analysis high-pass with every other sign changed.
  const [analysis, synthesis] = [filters.low, modulate(filters.high)].map((low) =>
    regularity(low, countMoments(modulate(low)).count),
  );
  return {
    regularity: { analysis, synthesis },
    codingGain: { oneLevel: codingGain(filters, 1), sixLevels: codingGain(filters, LEVELS) },
    condition: bankCondition(filters),
  };
}

function checkSteps(steps: readonly Step[], { low }: Filters): Findings {
  return {
    jpeg2000: {
      dyadic: steps.every(({ filter }) => dyadicDivisor(filter)),
      unitGain: Math.abs(sum(low.taps) - 1) < 1e-12,
    },
    liftingCondition: liftingCondition(steps),
    rowsOfMemory: rowsOfMemory(steps),
  };
}

function remarks(subject: Subject, { low }: Filters): string[] {
  if (subject.taps)
    return [
      'the figures are for the taps as scaled; depth, operations and rounding, for the steps that `--bank` makes',
    ];
  return [
    subject.bank?.kind === 'merged' &&
      'the figures are those of the filters that this bank runs along both axes at once',
    hasFeedback(subject) &&
      'a step feeds back, so the inverse is recursive; figures that assume finite steps are left out',
    gainWarning(sum(low.taps)),
  ].filter((note) => typeof note === 'string');
}

/** Integer lifting cannot scale, so a DC gain other than 1 stays in the low band. */
export function gainWarning(dcGain: number): string | undefined {
  if (Math.abs(Math.abs(dcGain) - 1) < 0.01) return undefined;
  return `a low-pass DC gain of ${Number(dcGain.toPrecision(4))} scales the LL band by ${Number((dcGain ** 2).toPrecision(4))} at each level`;
}
