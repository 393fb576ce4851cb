// What the factoring methods share: a matrix that is being taken apart, and the search over the ways to do so.
import {
  dominantTerm,
  isZero,
  type Laurent,
  largestTap,
  mapTaps,
  multiply,
  oneNorm,
  reciprocal,
  subtractMultiple,
  sum,
  ZERO,
} from '../laurent.js';
import { buildMatrix, determinant, inverse, type Matrix, product, transpose } from '../polyphase.js';
import { asStep, stepMatrix } from '../steps.js';

/** The search follows at most this many branches at once, and returns at most this many factorizations. */
export const SEARCH_WIDTH = 256;

/** The whole matrix is `before`, then `rest`, then `after`; the lists are in the order in which factors act. */
export interface Reduction {
  before: readonly Matrix[];
  rest: Matrix;
  after: readonly Matrix[];
  /** What cancels to under this share of its size counts as zero. */
  noise: number;
}

/** A list of factors in the order in which they act. Each is a lifting step, or scales, delays or swaps. */
export type Chain = readonly Matrix[];

export interface Search {
  chains: Chain[];
  /** False if branches were left unexplored. */
  complete: boolean;
}

export const combine = (searches: readonly Search[]): Search => ({
  chains: searches.flatMap(({ chains }) => chains),
  complete: searches.every(({ complete }) => complete),
});

export const startReduction = (rest: Matrix, noise: number): Reduction => ({
  before: [],
  rest,
  after: [],
  noise,
});

function subtractRow(m: Matrix, target: number, quotient: Laurent, noise: number): Matrix {
  return buildMatrix((row, column) =>
    row === target ? subtractMultiple(m[row][column], quotient, m[1 - row][column], noise) : m[row][column],
  );
}

/** Subtracts `quotient` times the other row from `row`, which takes a step off the output side. */
export function reduceRow(state: Reduction, row: number, quotient: Laurent): Reduction {
  const step = stepMatrix({ type: row ? 'predict' : 'update', filter: quotient });
  return {
    ...state,
    rest: subtractRow(state.rest, row, quotient, state.noise),
    after: [step, ...state.after],
  };
}

/** Subtracts `quotient` times the other column from `column`, which takes a step off the input side. */
export function reduceColumn(state: Reduction, column: number, quotient: Laurent): Reduction {
  const step = stepMatrix({ type: column ? 'update' : 'predict', filter: quotient });
  const rest = transpose(subtractRow(transpose(state.rest), column, quotient, state.noise));
  return { ...state, rest, before: [...state.before, step] };
}

/** Takes gains and delays off the input side. */
export function scaleColumns(state: Reduction, factor: Matrix): Reduction {
  return { ...state, rest: product(state.rest, inverse(factor)), before: [...state.before, factor] };
}

/** Takes gains and delays off the output side. */
export function scaleRows(state: Reduction, factor: Matrix): Reduction {
  return { ...state, rest: product(inverse(factor), state.rest), after: [factor, ...state.after] };
}

const isTriangular = ({ rest }: Reduction): boolean => rest.flat().some(isZero);

/** Beside a zero entry stand two monomials, since the determinant is one; the fourth entry is the last step. */
export function finish(state: Reduction): Chain {
  const { rest, noise } = state;
  const zero = rest.flat().findIndex(isZero);
  const [row, column] = [zero >> 1, zero & 1];
  const scaling = buildMatrix((i, j) => ((i === row) === (j === column) ? ZERO : dominantTerm(rest[i][j])));
  const dust = noise * largestTap(scaling[1 - row][column]);
  const entry = mapTaps(rest[1 - row][1 - column], (tap) => (Math.abs(tap) <= dust ? 0 : tap));
  const { after } = reduceRow(state, 1 - row, multiply(entry, reciprocal(scaling[row][1 - column])));
  return [...state.before, scaling, ...after];
}

/** Grows with the size of the steps taken and of the entries left, as the condition number of the end result does. */
function wildness({ before, rest, after }: Reduction): number {
  const steps = [...before, ...after].map((factor) => Math.log1p(oneNorm(asStep(factor)?.filter ?? ZERO)));
  const left = sum(rest.flat().map(oneNorm)) / Math.sqrt(largestTap(determinant(rest)));
  return sum(steps) + Math.log(left);
}

/**
 * Follows `branches`, each of which must shorten the matrix, until an entry is zero. The tree grows exponentially
 * with the filters' length, so at each depth only the tamest branches are kept.
 */
export function explore(root: Reduction, branches: (state: Reduction) => Reduction[]): Search {
  const chains: Chain[] = [];
  let complete = true;
  let level = [root];
  while (level.length > 0) {
    chains.push(...level.filter(isTriangular).map(finish));
    const ranked = level
      .flatMap((state) => (isTriangular(state) ? [] : branches(state)))
      .map((state) => ({ state, cost: wildness(state) }))
      .filter(({ cost }) => Number.isFinite(cost))
      .sort((a, b) => a.cost - b.cost);
    complete &&= ranked.length <= SEARCH_WIDTH;
    level = ranked.slice(0, SEARCH_WIDTH).map(({ state }) => state);
  }
  return { chains, complete };
}

export const termCount = ({ rest }: Reduction): number => sum(rest.flat().map((entry) => entry.taps.length));
