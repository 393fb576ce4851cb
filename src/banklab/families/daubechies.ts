// Daubechies's families of low-pass filters, from their definitions. All are made of
// P(y) = Σ C(N-1+k, k)·y^k, where y = sin²(ω/2): two filters reconstruct if their product is cos^2N(ω/2)·P(y).
import { Matrix as DenseMatrix, EigenvalueDecomposition, solve } from 'ml-matrix';
import { dot } from '../../color/matrix.js';
import {
  add,
  coefficient,
  degree,
  evaluate,
  type Laurent,
  laurent,
  monomial,
  multiply,
  ONE,
  power,
  reverse,
  scale,
  shift,
  subtract,
  sum,
  ZERO,
} from '../laurent.js';
import { leastBy, range, tabulate } from '../lists.js';

const COSINE = laurent([1 / 2, 1 / 2]);
const COSINE_SQUARED = laurent([1 / 4, 1 / 2, 1 / 4], -1);
const SINE_SQUARED = laurent([-1 / 4, 1 / 2, -1 / 4], -1);
const PHASE_POINTS = 200;
const NEWTON_ROUNDS = 12;

function coefficientsOfP(order: number): number[] {
  const terms = [1];
  for (let k = 1; k < order; k++) terms.push((terms[k - 1] * (order - 1 + k)) / k);
  return terms;
}

const filterOfP = (order: number): Laurent =>
  coefficientsOfP(order).reduceRight(
    (higher, term) => add(multiply(higher, SINE_SQUARED), monomial(term)),
    ZERO,
  );

/** For each real root and each conjugate pair of P, its factor of least phase. P is their product and its reverse. */
function rootFactors(order: number): Laurent[] {
  if (order === 1) return [];
  // In the variable 4y the coefficients are of one size, which keeps the roots accurate.
  const terms = coefficientsOfP(order).map((term, k) => term / 4 ** k);
  const size = order - 1;
  const companion = tabulate(size, size, (row, column) =>
    row ? Number(column === row - 1) : -terms[size - 1 - column] / terms[size],
  );
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(new DenseMatrix(companion));
  return realEigenvalues.flatMap((real, index) => {
    const imaginary = imaginaryEigenvalues[index];
    if (imaginary < 0) return [];
    // z + 1/z = 2 - 4y. With z = r·e^(iθ), the root lies on the ellipse of semi-axes 1/r ± r.
    const major = (Math.hypot(real, imaginary) + Math.hypot(4 - real, imaginary)) / 2;
    const radius = 2 / (major + Math.sqrt(major ** 2 - 4));
    const across = (radius * (2 - real)) / major;
    return [withUnitGain(laurent(imaginary ? [1, -2 * across, radius ** 2] : [1, -across]))];
  });
}

const withUnitGain = (filter: Laurent): Laurent => scale(filter, 1 / sum(filter.taps));

/** Each factor is smoothed as it joins, or the partial products would grow and then cancel. */
function withZeros(factors: readonly Laurent[], zeros: number): Laurent {
  let left = zeros;
  const product = factors.reduce((filter, factor) => {
    const count = Math.min(left, degree(factor));
    left -= count;
    return multiply(filter, multiply(factor, power(COSINE, count)));
  }, ONE);
  return multiply(product, power(COSINE, left));
}

/** Each way to divide the items in two, as a bit for each. */
const choices = (count: number): boolean[][] =>
  range(2 ** count).map((bits) => range(count).map((place) => Boolean((bits >> place) & 1)));

export const leastPhaseFilter = (order: number): Laurent => withZeros(rootFactors(order), order);

/** Of the filters with the same magnitude, the one whose phase is nearest to linear; or its reverse, which ties. */
export function leastAsymmetricFilter(order: number): Laurent {
  const factors = rootFactors(order);
  const phases = range(PHASE_POINTS).map((point) =>
    factors.map((factor) => {
      const [real, imaginary] = evaluate(factor, (Math.PI * (point + 0.5)) / PHASE_POINTS);
      return Math.atan2(imaginary, real);
    }),
  );
  const best = leastBy(choices(factors.length), (reversed) => {
    const signs = reversed.map((isReversed) => (isReversed ? -1 : 1));
    return sum(phases.map((phase) => dot(signs, phase) ** 2));
  });
  return withZeros(
    factors.map((factor, index) => (best[index] ? reverse(factor) : factor)),
    order,
  );
}

/** The interpolating filter, plus the multiple of (sin·cos)^2K that Newton's method finds to make it orthogonal. */
export function coifletFilter(order: number): Laurent {
  const flat = power(scale(multiply(COSINE_SQUARED, SINE_SQUARED), 4), order);
  const corrections = range(2 * order).map((place) => shift(flat, place));
  const evenLags = (p: Laurent): number[] => range(3 * order).map((lag) => coefficient(p, 2 * lag));
  let filter = multiply(power(COSINE_SQUARED, order), filterOfP(order));
  for (let round = 0; round < NEWTON_ROUNDS; round++) {
    const slopes = corrections.map((correction) => {
      const product = multiply(filter, reverse(correction));
      return evenLags(add(product, reverse(product)));
    });
    const errors = evenLags(subtract(multiply(filter, reverse(filter)), monomial(1 / 2)));
    const excess = solve(new DenseMatrix(slopes).transpose(), DenseMatrix.columnVector(errors)).to1DArray();
    filter = corrections.reduce(
      (rest, correction, index) => subtract(rest, scale(correction, excess[index])),
      filter,
    );
  }
  return filter;
}

/** Cohen, Daubechies and Feauveau's pair: a B-spline, and its dual with all of P. */
export function splinePair(splineZeros: number, dualZeros: number): [spline: Laurent, dual: Laurent] {
  return [
    power(COSINE, splineZeros),
    multiply(power(COSINE, dualZeros), filterOfP((splineZeros + dualZeros) / 2)),
  ];
}

/** Their pair with the roots of P shared out so that the two filters are most alike. */
export function balancedPair(firstZeros: number, secondZeros: number): [Laurent, Laurent] {
  const factors = rootFactors((firstZeros + secondZeros) / 2).map((factor) =>
    multiply(factor, reverse(factor)),
  );
  const build = (zeros: number, taken: Laurent[]): Laurent =>
    taken.reduce(multiply, power(COSINE_SQUARED, zeros / 2));
  const pairs = choices(factors.length).map((inFirst): [Laurent, Laurent] => [
    build(
      firstZeros,
      factors.filter((_, index) => inFirst[index]),
    ),
    build(
      secondZeros,
      factors.filter((_, index) => !inFirst[index]),
    ),
  ]);
  return leastBy(pairs, ([first, second]) => Math.hypot(...subtract(first, second).taps));
}
