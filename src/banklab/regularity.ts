// Bounds on the Hölder exponent of a scaling function, after Rioul. Each zero of the low-pass at Nyquist adds 1, and
// the rate at which the cascade of the remaining factor grows takes its logarithm away.
import { Matrix as DenseMatrix, EigenvalueDecomposition, solve } from 'ml-matrix';
import { coefficient, type Laurent, laurent, ONE, power, scale, sum } from './laurent.js';
import { tabulate } from './lists.js';
import { cascade } from './measures.js';

/** With this many, the lower bound is the regularity that Adams's thesis lists. */
const CASCADE_LEVELS = 8;
/** The upper bound tries the products of up to this many matrices. */
const MAX_WORD = 4;
/** Dividing out more zeros than this leaves too few digits. */
const MAX_ZEROS = 24;

export interface Regularity {
  atLeast: number;
  /** Usually the exponent itself. Unless it is positive, the function is not continuous. */
  atMost: number;
}

export function regularity(low: Laurent, zeros: number): Regularity | undefined {
  if (zeros === 0 || zeros > MAX_ZEROS) return undefined;
  const rest = withoutZeros(low, zeros);
  if (!(Math.abs(sum(rest.taps)) > 1e-9 * Math.hypot(...rest.taps))) return undefined;
  const factor = scale(rest, 2 / sum(rest.taps));
  return {
    atLeast: zeros - Math.log2(cascadeGrowth(factor)),
    atMost: zeros - Math.log2(cycleGrowth(factor)),
  };
}

/** By least squares, since rounded taps have their zeros only nearly. */
function withoutZeros({ taps }: Laurent, zeros: number): Laurent {
  const spline = power(laurent([1, 1]), zeros);
  const system = tabulate(taps.length, taps.length - zeros, (row, column) =>
    coefficient(spline, row - column),
  );
  return laurent(solve(system, DenseMatrix.columnVector([...taps])).to1DArray());
}

/** The most that the first levels can magnify a signal, for each level. */
function cascadeGrowth(factor: Laurent): number {
  const { taps } = cascade({ low: factor, high: ONE }, CASCADE_LEVELS)[CASCADE_LEVELS - 1].low;
  const norms = new Float64Array(2 ** CASCADE_LEVELS);
  for (const [index, tap] of taps.entries()) norms[index % norms.length] += Math.abs(tap);
  return Math.max(...norms) ** (1 / CASCADE_LEVELS);
}

/** The growth that does go on for ever, at the points whose binary digits repeat with a short period. */
function cycleGrowth(factor: Laurent): number {
  const size = Math.max(1, factor.taps.length - 1);
  const halves = [0, 1].map(
    (digit) =>
      new DenseMatrix(tabulate(size, size, (row, column) => coefficient(factor, 2 * row - column + digit))),
  );
  let products = halves;
  let growth = 0;
  for (let period = 1; period <= MAX_WORD; period++) {
    if (period > 1) products = products.flatMap((product) => halves.map((half) => product.mmul(half)));
    growth = Math.max(growth, ...products.map((product) => spectralRadius(product) ** (1 / period)));
  }
  return growth;
}

function spectralRadius(matrix: DenseMatrix): number {
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(matrix);
  return Math.max(...realEigenvalues.map((real, index) => Math.hypot(real, imaginaryEigenvalues[index])));
}
