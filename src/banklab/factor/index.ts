// From filter taps to ranked lifting steps, each multiplied back and compared with the taps.
import { refuse } from '../../base/json-fields.js';
import { suitedExtension } from '../bank-form.js';
import { liftingCondition } from '../condition.js';
import { withDcGain } from '../gain.js';
import { largestTap, sum } from '../laurent.js';
import { type Filters, isLinearPhase, isOrthogonal } from '../polyphase.js';
import { isCentredAndSymmetric, roundSteps, stepFilters, stepKey } from '../steps.js';
import { analysisFilters, hasFeedback, type Subject } from '../subject.js';
import { reconstructionFault } from '../taps.js';
import type { Method, Ranking } from './options.js';
import { SEARCH_WIDTH } from './reduction.js';
import { allowedResidual, type Fit, multiplyBack, snapToDyadic } from './residual.js';
import { type Draft, searchTolerantly } from './search.js';

/** Taps of fewer digits are more likely exact than rounded. */
const MAX_SNAP_PRECISION = 1e-4;

export interface FactorOptions {
  /** Default: `symmetric` for linear-phase filters, otherwise `euclid`. */
  method?: Method;
  /** Default: symmetric steps first, then by `condition`. */
  rank?: Ranking;
  /** Add the steps that give the low-pass this DC gain. */
  gain?: number;
  /** Round the steps to multiples of 2^-bits. */
  bits?: number;
  /** The mismatch to allow in taps. Default: what their digits explain. */
  tolerance?: number;
  /** Leave out the wild factorizations that lost digits, which otherwise come last. Implied by `bits`. */
  soundOnly?: boolean;
}

export interface Factorization extends Draft, Fit {
  condition: number;
  /** Of the low-pass that the steps make. Far from 1, the low band grows or loses precision at each level. */
  dcGain: number;
  /** The largest magnitude among the steps' taps. */
  largestTap: number;
}

export interface FactorResult {
  method: Method;
  /** Best first; never empty. */
  factorizations: Factorization[];
  /** False if there are more factorizations than the search follows. */
  complete: boolean;
}

export function factorSubject(subject: Subject, options: FactorOptions = {}): FactorResult {
  const filters = factorableFilters(subject, options.tolerance);
  const { method = isLinearPhase(filters) ? 'symmetric' : 'euclid', rank, gain, bits } = options;
  if (method === 'symmetric' && !isLinearPhase(filters)) {
    refuse(
      'the symmetric method needs linear-phase filters, both odd or both even in length; use --method euclid',
    );
  }
  if (method === 'lattice' && !isOrthogonal(filters))
    refuse('the lattice method needs orthogonal filters; use --method euclid');
  const { drafts, complete } = searchTolerantly(filters, method, subject.taps?.placed ?? false);
  const soundResidual = Math.max(
    allowedResidual(filters),
    2 * Math.min(subject.taps?.precision ?? 0, MAX_SNAP_PRECISION),
  );
  const limit = options.soundOnly || bits !== undefined ? soundResidual : Number.MAX_VALUE;
  const kept = drafts.filter(({ steps }) => multiplyBack(steps, filters).residual <= limit);
  const rounded = kept.map((found): Draft => {
    const tidy =
      bits === undefined ? { ...found, steps: snapToDyadic(found.steps, filters, soundResidual) } : found;
    const draft = gain === undefined ? tidy : liftGain(tidy, gain);
    return bits === undefined ? draft : { ...draft, steps: roundSteps(draft.steps, bits) };
  });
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

/** Steps that scale keep a mirrored line mirrored, but not one whose details change sign. */
export function liftGain(draft: Draft, dcGain: number): Draft {
  const steps = withDcGain(draft.steps, dcGain);
  if (`${steps.map(stepKey)}` === `${draft.steps.map(stepKey)}`) return draft;
  return { steps, extension: draft.steps.every(isCentredAndSymmetric) ? 'symmetric' : 'constant' };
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

function comparison(
  rank: Ranking | undefined,
  soundResidual: number,
): (a: Factorization, b: Factorization) => number {
  const keys = (candidate: Factorization): number[] => [
    Number(candidate.residual > soundResidual),
    Number(rank === undefined && (candidate.extension ?? suitedExtension(candidate.steps)) !== 'symmetric'),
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
