// From filter taps to ranked lifting steps, each multiplied back and compared with the taps.
import { refuse } from '../../color/json-fields.js';
import { liftingCondition } from '../condition.js';
import {
  coefficient,
  dominantTerm,
  fingerprint,
  highestPower,
  type Laurent,
  largestTap,
  mapTaps,
  multiply,
  reverse,
  scale,
  shift,
  subtract,
  sum,
  symmetry,
} from '../laurent.js';
import { type Filters, isLinearPhase } from '../polyphase.js';
import { mismatch, restoreReconstruction } from '../reconstruction.js';
import { isCentredAndSymmetric, roundSteps, type Step, stepFilters, toSteps } from '../steps.js';
import { analysisFilters, hasFeedback, type Subject } from '../subject.js';
import { reconstructionFault } from '../taps.js';
import { factorCausal, ODD_DELAY } from './causal.js';
import { factorEuclid } from './euclid.js';
import { toNearestNeighbors } from './nearest.js';
import type { Method, Ranking } from './options.js';
import { type Chain, combine, SEARCH_WIDTH, type Search } from './reduction.js';
import { factorSymmetric } from './symmetric.js';

/** Steps whose taps lie this close to multiples of 2^-bits, in units of that, are taken to be dyadic. */
const SNAP_DISTANCE = 0.02;
const MAX_SNAP_BITS = 16;
/** Taps of fewer digits are more likely exact than rounded. */
const MAX_SNAP_PRECISION = 1e-4;

export interface FactorOptions {
  /** Default: `symmetric` for linear-phase filters, otherwise `euclid`. */
  method?: Method;
  /** Default: symmetric steps first, then by `condition`. */
  rank?: Ranking;
  /** Round the steps to multiples of 2^-bits. */
  bits?: number;
  /** The mismatch to allow in taps. Default: what their digits explain. */
  tolerance?: number;
}

export interface Factorization {
  steps: Step[];
  /** What the bands must be multiplied by to match the given filters. Integer transforms leave that out. */
  gains: { low: number; high: number };
  /** The largest error in a tap of the filters that the steps make, as a share of that filter's largest tap. */
  residual: number;
  condition: number;
  /** Of the low-pass that the steps make. Far from 1, the low band grows or loses precision at each level. */
  dcGain: number;
  /** The largest magnitude among the steps' taps. */
  largestTap: number;
  /** From the causal method: its factors before the delays were folded into the steps and these were rounded. */
  causalChain?: Chain;
}

export interface FactorResult {
  method: Method;
  /** Best first; never empty. */
  factorizations: Factorization[];
  /** False if there are more factorizations than the search follows. */
  complete: boolean;
}

type Draft = Pick<Factorization, 'steps' | 'causalChain'>;

interface Drafts {
  drafts: Draft[];
  complete: boolean;
}

export function factorSubject(subject: Subject, options: FactorOptions = {}): FactorResult {
  const filters = factorableFilters(subject, options.tolerance);
  const { method = isLinearPhase(filters) ? 'symmetric' : 'euclid', rank, bits } = options;
  if (method === 'symmetric' && !isLinearPhase(filters)) {
    refuse('the symmetric method needs symmetric or antisymmetric filters; use --method euclid');
  }
  const { drafts, complete } = searchTolerantly(filters, method, subject.taps?.placed ?? false);
  const soundResidual = Math.max(
    allowedResidual(filters),
    2 * Math.min(subject.taps?.precision ?? 0, MAX_SNAP_PRECISION),
  );
  const rounded = drafts.map((draft) => ({
    ...draft,
    steps:
      bits === undefined ? snapToDyadic(draft.steps, filters, soundResidual) : roundSteps(draft.steps, bits),
  }));
  // Of causal chains that fold into the same steps, the shortest comes last and stays.
  rounded.sort((a, b) => (b.causalChain?.length ?? 0) - (a.causalChain?.length ?? 0));
  const distinct = new Map(rounded.map((draft) => [draft.steps.map(stepKey).join(), draft]));
  const factorizations = [...distinct.values()]
    .map((draft) => assess(draft, filters))
    .sort(comparison(rank, bits === undefined ? soundResidual : Number.MAX_VALUE))
    .slice(0, SEARCH_WIDTH);
  return { method, factorizations, complete: complete && distinct.size <= SEARCH_WIDTH };
}

function factorableFilters(subject: Subject, tolerance?: number): Filters {
  const { taps, name } = subject;
  const fault = taps && reconstructionFault(taps, tolerance ?? taps.tolerance);
  if (fault) refuse(fault);
  if (hasFeedback(subject)) refuse(`${name} has a step with feedback, so no finite steps make its filters`);
  return analysisFilters(subject);
}

const stepKey = ({ type, filter }: Step): string => `${type} ${fingerprint(filter)}`;

/** How far from the given taps their own rounding may put an exact factorization. */
const allowedResidual = (filters: Filters): number => Math.max(10 * mismatch(filters), 1e-9);

/**
 * A small remainder may be a real tap, or a zero blurred by the rounding of the input. Calling it zero makes
 * shorter and tamer steps, so the coarsest threshold that still gives the filters back is the one used.
 */
function searchTolerantly(filters: Filters, method: Method, placed: boolean): Drafts {
  const restored = restoreReconstruction(filters);
  const allowed = allowedResidual(filters);
  for (let noise = Math.min(100 * allowed, 0.05); noise > 1e-14; noise /= 30) {
    const found = search(restored, method, placed, noise);
    if (found.drafts.some(({ steps }) => multiplyBack(steps, filters).residual <= allowed)) return found;
  }
  refuse(`the ${method} method loses too much precision on these filters; try another, or give more digits`);
}

function search(filters: Filters, method: Method, placed: boolean, noise: number): Drafts {
  const toDrafts = (
    { chains, complete }: Search,
    draft = (chain: Chain): Draft => ({ steps: toSteps(chain) }),
  ): Drafts => ({
    drafts: chains.map(draft),
    complete,
  });
  // Moving both filters by a sample exchanges their phases, which can make the steps far tamer.
  const moved = { low: shift(filters.low, 1), high: shift(filters.high, 1) };
  switch (method) {
    case 'symmetric':
      return toDrafts(factorSymmetric(filters, noise));
    case 'causal':
      return toDrafts(factorCausal(filters, noise), (chain) => ({
        steps: toSteps([ODD_DELAY, ...chain]),
        causalChain: chain,
      }));
    case 'euclid': {
      const phases = placed || isLinearPhase(filters) ? [filters] : [filters, moved];
      return toDrafts(combine(phases.map((phase) => factorEuclid(phase, noise))));
    }
    case 'nearest': {
      const searches = [filters, moved].map((phase) => factorEuclid(phase, noise));
      if (isLinearPhase(filters)) searches.push(factorSymmetric(filters, noise));
      return toDrafts(combine(searches), (chain) => ({ steps: toNearestNeighbors(toSteps(chain)) }));
    }
  }
}

/** Gives -1/2 for -0.4999997, if the input's rounding explains the difference. */
function snapToDyadic(steps: Step[], filters: Filters, soundResidual: number): Step[] {
  const taps = steps.flatMap(({ filter }) => filter.taps);
  for (let bits = 0; bits <= MAX_SNAP_BITS; bits++) {
    const onGrid = taps.every(
      (tap) => Math.abs(tap * 2 ** bits - Math.round(tap * 2 ** bits)) < SNAP_DISTANCE,
    );
    if (!onGrid) continue;
    const snapped = roundSteps(steps, bits);
    if (multiplyBack(snapped, filters).residual <= soundResidual) return snapped;
  }
  return steps.map(({ type, filter }) => ({ type, filter: tidy(filter) }));
}

/** Drops the digits that are only rounding error, so that taps which should mirror each other do. */
function tidy(filter: Laurent): Laurent {
  const sign = { symmetric: 1, antisymmetric: -1, none: 0 }[symmetry(filter, 1e-11)];
  const mirrored = (power: number): number =>
    coefficient(filter, filter.offset + highestPower(filter) - power);
  return mapTaps(filter, (tap, power) =>
    Number((sign ? (tap + sign * mirrored(power)) / 2 : tap).toPrecision(15)),
  );
}

function assess(draft: Draft, filters: Filters): Factorization {
  return {
    ...draft,
    ...multiplyBack(draft.steps, filters),
    condition: liftingCondition(draft.steps),
    dcGain: sum(stepFilters(draft.steps).low.taps),
    largestTap: Math.max(0, ...draft.steps.map(({ filter }) => largestTap(filter))),
  };
}

function multiplyBack(steps: readonly Step[], filters: Filters): Pick<Factorization, 'gains' | 'residual'> {
  const made = stepFilters(steps);
  const [low, high] = [fitFilter(made.low, filters.low), fitFilter(made.high, filters.high)];
  return { gains: { low: low.gain, high: high.gain }, residual: Math.max(low.error, high.error) };
}

/** Shifts and scales `made` to lie as close to `wanted` as it can. */
function fitFilter(made: Laurent, wanted: Laurent): { gain: number; error: number } {
  const peak = dominantTerm(multiply(reverse(made), wanted));
  const gain = sum(peak.taps) / sum(made.taps.map((tap) => tap * tap));
  const difference = subtract(wanted, shift(scale(made, gain), peak.offset));
  return { gain, error: largestTap(difference) / largestTap(wanted) };
}

function comparison(
  rank: Ranking | undefined,
  soundResidual: number,
): (a: Factorization, b: Factorization) => number {
  const keys = (candidate: Factorization): number[] => [
    Number(!(candidate.residual <= soundResidual)),
    Number(rank === undefined && !candidate.steps.every(isCentredAndSymmetric)),
    rank === 'taps' ? candidate.largestTap : 0,
    // Single precision lets equals tie.
    Math.fround(candidate.condition),
    Math.abs(candidate.dcGain - 1),
  ];
  return (a, b) => {
    const other = keys(b);
    return keys(a).reduce((order, key, index) => order || key - other[index], 0);
  };
}
