// Everything that `iwt bank check` reports. A field is missing where it has no meaning for the bank.
import { IwtError } from '../errors.js';
import { analyzeLevel, type Bank, checkBankRange, synthesizeLevel } from '../wavelet/index.js';
import { dyadicDivisor } from './bank-form.js';
import { bankCondition, liftingCondition } from './condition.js';
import { type Laurent, modulate, oneNorm, type Symmetry, sum, symmetry } from './laurent.js';
import { bitGrowth, codingGain, rowsOfMemory, selectivity, vanishingMoments } from './measures.js';
import type { Filters } from './polyphase.js';
import { mismatch } from './reconstruction.js';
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

const LEVELS = 6;
const MAX_DEPTH = 16;
const EXACT = 1e-8;
const NEARLY_EXACT = 1e-5;
/** Loose enough for weights that were rounded to seven bits. */
const APPROXIMATE = 1e-3;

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
  /** Of the analysis and the synthesis high-pass. They are not `exact` if they hold only to about 1e-3. */
  moments?: { analysis: number; synthesis: number; exact: boolean };
  /** The rule of JPEG 2000 Part 2 for reversible banks: dyadic steps and a low-pass DC gain of exactly 1. */
  jpeg2000?: { dyadic: boolean; unitGain: boolean };
  /** In dB. */
  codingGain?: { oneLevel: number; sixLevels: number };
  bitGrowth?: number;
  condition?: number;
  liftingCondition?: number;
  rowsOfMemory?: number;
  notes: string[];
}

type Findings = Partial<Omit<BankReport, 'name' | 'notes'>>;

/** `tolerance` overrides the mismatch that the digits of taps would excuse. */
export function checkBank(subject: Subject, tolerance?: number): BankReport {
  const { name, bank, taps } = subject;
  const engine = bank && checkEngine(bank);
  const noFilters = whyNoFilters(subject);
  if (noFilters) return { name, ...engine, notes: [noFilters] };
  const filters = analysisFilters(subject);
  const fault = taps && reconstructionFault(taps, tolerance ?? taps.tolerance);
  const finiteInverse = !fault && !hasFeedback(subject);
  const steps = liftingSteps(subject)?.map(linearStep);
  return {
    name,
    ...(taps ? { reconstructs: !fault, mismatch: mismatch(filters) } : engine),
    ...checkFilters(filters),
    ...(finiteInverse && checkInverse(filters)),
    ...(finiteInverse && steps && checkSteps(steps, filters)),
    notes: fault ? [fault] : remarks(subject, filters),
  };
}

/** The most bits a sample may have if the encoder is to accept the bank at six levels. */
export function deepestSamples(bank: Bank): number {
  let depth = MAX_DEPTH;
  while (depth > 0 && overflows(() => checkBankRange(bank, 2 ** depth - 1, LEVELS))) depth--;
  return depth;
}

function checkEngine(bank: Bank): Findings {
  const maxDepth = deepestSamples(bank);
  const [width, height] = [37, 22];
  const noise = Int32Array.from(
    { length: width * height },
    (_, index) => Math.imul(index ** 2, 0x9e3779b1) >> (32 - maxDepth),
  );
  const plane = { width, height, data: noise.slice() };
  if (maxDepth === 0 || overflows(() => synthesizeLevel(bank, plane, analyzeLevel(bank, plane)))) {
    return { reconstructs: false, maxDepth: 0 };
  }
  return { reconstructs: plane.data.every((sample, index) => sample === noise[index]), maxDepth };
}

function overflows(attempt: () => void): boolean {
  try {
    attempt();
    return false;
  } catch (error) {
    if (error instanceof IwtError && error.code === 'invalid-transform') return true;
    throw error;
  }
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

/** Rounding blurs every moment, so where the first is exact a small later one is more likely real. */
function countMoments(filter: Laurent): { count: number; exact: boolean } {
  const exactCount = vanishingMoments(filter, EXACT);
  const count = vanishingMoments(filter, exactCount > 0 ? NEARLY_EXACT : APPROXIMATE);
  return { count, exact: count === exactCount };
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
  return {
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
    return ['the figures are for the taps as scaled; `iwt bank factor` makes steps of them for `encode`'];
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
