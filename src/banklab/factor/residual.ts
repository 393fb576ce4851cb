// How closely steps give back the filters they were factored from.
import {
  coefficient,
  dominantTerm,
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
import type { Filters } from '../polyphase.js';
import { mismatch } from '../reconstruction.js';
import { roundSteps, type Step, stepFilters } from '../steps.js';

/** Steps whose taps lie this close to multiples of 2^-bits, in units of that, are taken to be dyadic. */
const SNAP_DISTANCE = 0.02;
const MAX_SNAP_BITS = 16;

export interface Fit {
  /** What the bands must be multiplied by to match the given filters. Integer transforms leave that out. */
  gains: { low: number; high: number };
  /** The largest error in a tap of the filters that the steps make, as a share of that filter's largest tap. */
  residual: number;
}

/** How far from the given taps their own rounding may put an exact factorization. */
export const allowedResidual = (filters: Filters): number => Math.max(10 * mismatch(filters), 1e-7);

export function multiplyBack(steps: readonly Step[], filters: Filters): Fit {
  const made = stepFilters(steps);
  const [low, high] = [fitFilter(made.low, filters.low), fitFilter(made.high, filters.high)];
  return { gains: { low: low.gain, high: high.gain }, residual: Math.max(low.error, high.error) };
}

/** Shifts and scales `made` to lie as close to `wanted` as it can. */
export function fitFilter(made: Laurent, wanted: Laurent): { gain: number; error: number } {
  const peak = dominantTerm(multiply(reverse(made), wanted));
  const gain = sum(peak.taps) / sum(made.taps.map((tap) => tap * tap));
  const difference = subtract(wanted, shift(scale(made, gain), peak.offset));
  return { gain, error: largestTap(difference) / largestTap(wanted) };
}

/** Gives -1/2 for -0.4999997, if the input's rounding explains the difference. */
export function snapToDyadic(steps: Step[], filters: Filters, soundResidual: number): Step[] {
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
