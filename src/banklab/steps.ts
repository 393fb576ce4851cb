import type { LiftingStep } from '../wavelet/index.js';
import {
  add,
  fingerprint,
  isZero,
  type Laurent,
  largestTap,
  mapTaps,
  monomial,
  ONE,
  symmetry,
  ZERO,
} from './laurent.js';
import {
  diagonal,
  type Filters,
  IDENTITY,
  inverse,
  type Matrix,
  product,
  SWAP,
  toFilters,
} from './polyphase.js';

/** A lifting step without its rounding: `predict` adds filter·s to d, and `update` adds filter·d to s. */
export interface Step {
  type: LiftingStep['type'];
  filter: Laurent;
}

export function stepMatrix({ type, filter }: Step): Matrix {
  return [
    [ONE, type === 'update' ? filter : ZERO],
    [type === 'predict' ? filter : ZERO, ONE],
  ];
}

/** Multiplies factors that are listed in the order in which they act. */
export const multiplyOut = (factors: readonly Matrix[]): Matrix =>
  factors.reduce((matrix, factor) => product(factor, matrix), IDENTITY);

export const stepFilters = (steps: readonly Step[]): Filters => toFilters(multiplyOut(steps.map(stepMatrix)));

/** Equal for steps that differ by rounding errors alone. */
export const stepKey = ({ type, filter }: Step): string => `${type} ${fingerprint(filter)}`;

export const isSwap = (factor: Matrix): boolean => isZero(factor[0][0]);

/** The step that a factor is; none if it only scales, delays or swaps the channels. */
export function asStep(factor: Matrix): Step | undefined {
  if (isSwap(factor)) return undefined;
  if (!isZero(factor[1][0])) return { type: 'predict', filter: factor[1][0] };
  return isZero(factor[0][1]) ? undefined : { type: 'update', filter: factor[0][1] };
}

/** (s[n], d[n]) becomes (d[n], s[n+1]): the signal moves by one sample. */
const NEXT_SAMPLE = product(diagonal(ONE, monomial(1, 1)), SWAP);

/**
 * The steps of a chain of factors, once every gain, delay and swap has been moved to its end and dropped. They
 * make the chain's filters up to a gain and a shift. A swap that is left over is absorbed as one more shift.
 */
export function toSteps(factors: readonly Matrix[]): Step[] {
  const steps: Step[] = [];
  let moved = factors.filter(isSwap).length % 2 ? NEXT_SAMPLE : IDENTITY;
  for (const factor of factors) {
    const step = asStep(factor) && asStep(multiplyOut([moved, factor, inverse(moved)]));
    if (step) steps.push(step);
    else moved = product(factor, moved);
  }
  return mergeSteps(steps);
}

/** Joins neighbours of one type, so that they round once, and leaves out the steps that do nothing. */
export function mergeSteps(steps: readonly Step[]): Step[] {
  const merged: Step[] = [];
  for (const { type, filter } of steps) {
    const earlier = merged.at(-1)?.type === type ? merged.pop() : undefined;
    const dust = 1e-12 * largestTap(filter);
    const joined = mapTaps(add(earlier?.filter ?? ZERO, filter), (tap) => (Math.abs(tap) < dust ? 0 : tap));
    if (!isZero(joined)) merged.push({ type, filter: joined });
  }
  return merged;
}

/** Rounds each tap to the nearest multiple of 2^-bits, ties away from zero so that antisymmetry survives. */
export function roundSteps(steps: readonly Step[], bits: number): Step[] {
  const round = (tap: number): number => (Math.sign(tap) * Math.round(Math.abs(tap) * 2 ** bits)) / 2 ** bits;
  return mergeSteps(steps.map(({ type, filter }) => ({ type, filter: mapTaps(filter, round) })));
}

/** Whether each step reads both sides of its target alike, which keeps a mirrored line mirrored. */
export function isCentredAndSymmetric({ type, filter }: Step): boolean {
  const centred = 2 * filter.offset + filter.taps.length === (type === 'predict' ? 2 : 0);
  return centred && symmetry(filter) === 'symmetric';
}
