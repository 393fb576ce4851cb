import { dot } from '../color/matrix.js';
import {
  add,
  dominantTerm,
  type Laurent,
  modulate,
  multiply,
  ONE,
  phase,
  reciprocal,
  reverse,
  scale,
  shift,
  subtract,
  symmetry,
  upsample,
  ZERO,
} from './laurent.js';

/** An analysis filter gives Σ taps[i]·x[2n + offset + i] as sample n of its band. */
export interface Filters {
  low: Laurent;
  high: Laurent;
}

export type Row = readonly [Laurent, Laurent];

/** As a polyphase matrix it maps (s, d), the even and the odd samples, to the (low, high) bands. */
export type Matrix = readonly [Row, Row];

export const diagonal = (first: Laurent, second: Laurent): Matrix => [
  [first, ZERO],
  [ZERO, second],
];

export const IDENTITY = diagonal(ONE, ONE);

export const SWAP: Matrix = [
  [ZERO, ONE],
  [ONE, ZERO],
];

export function buildMatrix(entry: (row: number, column: number) => Laurent): Matrix {
  return [
    [entry(0, 0), entry(0, 1)],
    [entry(1, 0), entry(1, 1)],
  ];
}

export const transpose = (m: Matrix): Matrix => buildMatrix((row, column) => m[column][row]);

/** a·b, in which b acts first. */
export const product = (a: Matrix, b: Matrix): Matrix =>
  buildMatrix((row, column) => add(multiply(a[row][0], b[0][column]), multiply(a[row][1], b[1][column])));

export const determinant = (m: Matrix): Laurent =>
  subtract(multiply(m[0][0], m[1][1]), multiply(m[0][1], m[1][0]));

/** The inverse of a matrix whose determinant is a monomial, rounding errors aside. */
export function inverse(m: Matrix): Matrix {
  const factor = reciprocal(dominantTerm(determinant(m)));
  return buildMatrix((row, column) =>
    multiply(m[1 - column][1 - row], scale(factor, row === column ? 1 : -1)),
  );
}

export const toMatrix = ({ low, high }: Filters): Matrix =>
  buildMatrix((row, column) => phase(row ? high : low, column ? 1 : 0));

const interleave = ([even, odd]: Row): Laurent => add(upsample(even, 2), shift(upsample(odd, 2), 1));

export const toFilters = (m: Matrix): Filters => ({ low: interleave(m[0]), high: interleave(m[1]) });

/** The basis functions: sample n of a band adds taps[i] times itself to x[2n + offset + i]. */
export function synthesisFilters(analysis: Filters): Filters {
  const inverted = inverse(toMatrix(analysis));
  return toFilters(buildMatrix((row, column) => reverse(inverted[column][row])));
}

/** The high-pass filter that makes an orthogonal bank of `low`, if any does. */
export const orthogonalPartner = (low: Laurent): Laurent => shift(modulate(reverse(low)), 1);

/** Linear-phase pairs of one odd and one even length exist too, but are degenerate, and do not count here. */
export const isLinearPhase = ({ low, high }: Filters): boolean =>
  symmetry(low) !== 'none' && symmetry(high) !== 'none' && (low.taps.length - high.taps.length) % 2 === 0;

/** Whether `high` is a multiple of the orthogonal partner of `low`, to within the rounding of short decimals. */
export function isOrthogonal({ low, high }: Filters): boolean {
  const { taps } = orthogonalPartner(low);
  if (taps.length !== high.taps.length || taps.length % 2) return false;
  return Math.abs(dot(taps, high.taps)) > (1 - 1e-8) * Math.hypot(...taps) * Math.hypot(...high.taps);
}
