// Factors a real matrix of determinant ±1 into an integer matrix and lifting steps.
import { dot, identity, invert, type Matrix, rowTimesMatrix } from './matrix.js';

/** As a ColorStep, but with real weights. */
export interface RealStep {
  channel: number;
  weights: number[];
}

export interface Factors {
  matrix: Matrix;
  steps: RealStep[];
}

/** Starting from more channels seldom finds better weights, and each try takes cubic time. */
const CHANNELS_TRIED = 8;
const NEGLIGIBLE = 1e-9;

/** Integers whose products with `values` sum to the greatest common divisor, by extended Euclid. */
function bezout(values: number[]): { divisor: number; factors: number[] } {
  let rows = values.map((value, index) => ({
    divisor: Math.abs(value),
    factors: values.map((_, other) => (other === index ? Math.sign(value) : 0)),
  }));
  for (;;) {
    const [least, ...others] = rows
      .filter(({ divisor }) => divisor > 0)
      .sort((a, b) => a.divisor - b.divisor);
    if (others.length === 0) return least;
    const reduced = others.map(({ divisor, factors }) => ({
      divisor: divisor % least.divisor,
      factors: factors.map(
        (factor, index) => factor - Math.floor(divisor / least.divisor) * least.factors[index],
      ),
    }));
    rows = [least, ...reduced];
  }
}

/** The steps that take `matrix` to each goal in turn. A goal is what one channel is to hold, as a row. */
function stepsTo(matrix: Matrix, goals: { channel: number; row: readonly number[] }[]): RealStep[] {
  let { inverse } = invert(matrix);
  return goals.map(({ channel, row }) => {
    const weights = rowTimesMatrix(row, inverse).with(channel, 0);
    inverse = inverse.map((each) => each.map((entry, column) => entry - each[channel] * weights[column]));
    return { channel, weights };
  });
}

/**
 * A = B·C by Theorem 1 of Adams's thesis. That is possible exactly when all rows but the first are integers whose
 * largest minors have no common factor.
 */
export function factorGeneralizedS(target: Matrix): Factors | undefined {
  const [first, ...rest] = target;
  if (!rest.flat().every(Number.isInteger)) return undefined;
  const { determinant, inverse } = invert(target);
  const minors = inverse.map(([entry]) => Math.round(entry * Math.abs(determinant)));
  const { divisor, factors } = bezout(minors);
  if (divisor !== 1) return undefined;
  const withFirstRow = (row: number[]): Factors => {
    const matrix = [row, ...rest];
    return { matrix, steps: stepsTo(matrix, [{ channel: 0, row: first }]) };
  };
  // As in the paper's examples, start from a single input to which the differences are only added.
  const plain = identity(target.length)
    .filter((_, input) => minors[input] === 1)
    .slice(0, CHANNELS_TRIED)
    .map(withFirstRow)
    .find(({ steps }) => steps[0].weights.every((weight) => weight > -NEGLIGIBLE));
  return plain ?? withFirstRow(factors);
}

/** An output, the input that it starts as, and how much of that input the spare channel must hold for it. */
interface Pivot {
  channel: number;
  input: number;
  sign: number;
  loan: number;
}

/** The pivot that a multiple of the spare's column brings to ±1 with the least loan, if any can be. */
function choosePivot(rows: Map<number, number[]>, inputs: Set<number>, spare: number): Pivot | undefined {
  let best: Pivot | undefined;
  for (const [channel, row] of rows) {
    for (const input of inputs) {
      const sign = row[input] < 0 ? -1 : 1;
      const lack = sign - row[input];
      const loan = Math.abs(lack) < NEGLIGIBLE ? 0 : lack / row[spare];
      if (Math.abs(loan) < Math.abs(best?.loan ?? 1 / NEGLIGIBLE)) best = { channel, input, sign, loan };
    }
  }
  return best;
}

/**
 * Gaussian elimination in which every pivot is ±1, so that each output is one step. A first step mixes the inputs
 * into the spare channel to make that so, and the last step finishes that channel.
 */
function eliminate(target: Matrix, spare: number): Factors | undefined {
  const units = identity(target.length);
  const rows = new Map(target.map((row, channel) => [channel, [...row]]));
  const inputs = new Set([...target.keys()].filter((input) => input !== spare));
  const matrix: number[][] = [];
  const mixture = [...units[spare]];
  const order: number[] = [];
  while (inputs.size > 0) {
    const pivot = choosePivot(rows, inputs, spare);
    if (!pivot) return undefined;
    const { channel, input, sign, loan } = pivot;
    const pivotRow = rows.get(channel) as number[];
    rows.delete(channel);
    inputs.delete(input);
    for (const [other, row] of rows) {
      const factor = sign * (row[input] + loan * row[spare]);
      rows.set(
        other,
        row.map((entry, column) => entry - factor * pivotRow[column]),
      );
    }
    matrix[channel] = units[input].map((entry) => sign * entry + 0);
    mixture[input] = -loan;
    order.push(channel);
  }
  const [[last, remainder]] = rows;
  const signed = (row: number[]): number[] => row.map((entry) => Math.sign(remainder[spare]) * entry + 0);
  matrix[last] = signed(units[spare]);
  const outputs = [...order, last].map((channel) => ({ channel, row: target[channel] }));
  return { matrix, steps: stepsTo(matrix, [{ channel: last, row: signed(mixture) }, ...outputs]) };
}

/** Any such matrix, as a signed permutation and one step more than it has rows (Adams's thesis, section 3.4.5). */
export function factorByLifting(target: Matrix): Factors | undefined {
  // Large weights magnify the rounding errors of the steps before.
  const energy = ({ steps }: Factors): number =>
    steps.reduce((sum, { weights }) => sum + dot(weights, weights), 0);
  return [...target.keys()]
    .slice(0, CHANNELS_TRIED)
    .flatMap((spare) => eliminate(target, spare) ?? [])
    .sort((a, b) => energy(a) - energy(b))[0];
}
