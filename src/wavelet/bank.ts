import type { Rounding } from '../base/rounding.js';

export const MAX_LEVELS = 16;

/**
 * What a step reads beyond the ends of a line. A position in this list is the rule's id in a file.
 * - `symmetric`: the line mirrored about its end samples; suits filters of odd length.
 * - `half-symmetric`: s mirrored and d mirrored with its sign changed; suits banks that begin with the S transform.
 * - `constant`: the nearest sample of the channel.
 * - `zero`: nothing.
 * - `periodic`: the other end of the channel.
 */
export const EXTENSIONS = ['symmetric', 'half-symmetric', 'constant', 'zero', 'periodic'] as const;
export type Extension = (typeof EXTENSIONS)[number];

/** With s[n] = x[2n] and d[n] = x[2n+1], `predict` changes d from s, and `update` changes s from d. */
export const STEP_TYPES = ['predict', 'update'] as const;

/** target[n] += round((Σ taps[i]·source[n + offset + i] + Σ feedback[i]·target[n + 1 + i]) / divisor) */
export interface LiftingStep {
  type: (typeof STEP_TYPES)[number];
  taps: readonly number[];
  offset: number;
  divisor: number;
  rounding: Rounding;
  /** Weights on later samples of the target, as they were before this step. Only S+P and its kin have any. */
  feedback: readonly number[];
}

/** A one-dimensional transform. */
export interface Lifting {
  extension: Extension;
  steps: readonly LiftingStep[];
}

interface Named {
  name: string;
  /** The byte that stands for a built-in bank in a file. A custom bank has none. */
  id?: number;
}

/** Lifts the rows, then the columns. */
export interface SeparableBank extends Named, Lifting {
  kind: 'separable';
}

/** Lifts the columns, then the rows, as JPEG 2000 does. Only the rounding makes that differ. */
interface ColumnsFirstBank extends Named, Lifting {
  kind: 'columns-first';
}

/** The filters of a separable bank, with the row and column passes of each predict/update pair rounded as one. */
interface MergedBank extends Named, Lifting {
  kind: 'merged';
}

/** A bank that no list of one-dimensional steps describes. */
interface SpecialBank extends Named {
  kind: 'red-black' | 'median' | 'space-adaptive';
}

/** Plain data, so that it can be handed to a worker. */
export type Bank = SeparableBank | ColumnsFirstBank | MergedBank | SpecialBank;

/** One weight of a step, and how far along the interleaved line its sample lies from the target. */
export interface Term {
  distance: number;
  weight: number;
}

/** Where a step's targets lie on the interleaved line: 1 for the odd positions, 0 for the even. */
export function targetParity(step: LiftingStep): number {
  return step.type === 'predict' ? 1 : 0;
}

/** The taps (at odd distances) and then the feedback (at even ones), before division. Zeros are left out. */
export function stepTerms(step: LiftingStep): Term[] {
  const first = 2 * step.offset + (step.type === 'predict' ? -1 : 1);
  return [
    ...step.taps.map((weight, index) => ({ distance: first + 2 * index, weight })),
    ...step.feedback.map((weight, index) => ({ distance: 2 + 2 * index, weight })),
  ].filter(({ weight }) => weight !== 0);
}
