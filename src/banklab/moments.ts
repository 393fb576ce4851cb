// Vanishing moments: how many of the powers 1, n, n², ... a filter cancels.
import { dot } from '../color/matrix.js';
import type { Laurent } from './laurent.js';

const EXACT = 1e-8;
const NEARLY_EXACT = 1e-5;
/** Loose enough for weights that were rounded to seven bits. */
const APPROXIMATE = 1e-3;
/** The first real moment stands this far above the rounding error before it. Later ones rise more slowly. */
const JUMP = 300;
const DOUBLE_NOISE = 1e-16;

/**
 * The filter's moments as shares of its norm, up to the first that passes `tolerance`. Orthonormal polynomials stand
 * in for the powers, which keeps them comparable at any order and length.
 */
function momentsUpTo({ taps }: Laurent, tolerance: number): number[] {
  const norm = Math.hypot(...taps);
  const basis: number[][] = [];
  const moments: number[] = [];
  let next = taps.map(() => 1);
  while (moments.length < taps.length && !(moments[moments.length - 1] > tolerance)) {
    for (const earlier of basis) {
      const overlap = dot(next, earlier);
      next = next.map((value, index) => value - overlap * earlier[index]);
    }
    const length = Math.hypot(...next);
    const polynomial = next.map((value) => value / length);
    moments.push(Math.abs(dot(polynomial, taps)) / norm);
    basis.push(polynomial);
    next = polynomial.map((value, index) => value * (index - taps.length / 2));
  }
  return moments;
}

/** A long filter's first real moments are tiny too, so the count ends where they last jump, if they do. */
export function vanishingMoments(filter: Laurent, tolerance: number): number {
  const moments = momentsUpTo(filter, tolerance);
  const jump = moments.findLastIndex(
    (moment, order) => order > 0 && moment > JUMP * Math.max(DOUBLE_NOISE, ...moments.slice(0, order)),
  );
  return jump > 0 ? jump : Math.max(0, moments.length - 1);
}

/** Rounding blurs every moment, so where the first is exact a small later one is more likely real. */
export function countMoments(filter: Laurent): { count: number; exact: boolean } {
  const exactCount = vanishingMoments(filter, EXACT);
  const count = vanishingMoments(filter, exactCount > 0 ? NEARLY_EXACT : APPROXIMATE);
  return { count, exact: count === exactCount };
}
