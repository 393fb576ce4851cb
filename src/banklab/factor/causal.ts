// Brislawn, "Factoring Perfect Reconstruction Filter Banks into Causal Lifting Matrices": the entries are
// polynomials in the delay w = 1/z, no step looks ahead, and the determinant's delay is spread between the steps.
import { cancelEnds } from '../division.js';
import {
  dominantTerm,
  fingerprint,
  highestPower,
  isZero,
  type Laurent,
  monomial,
  ONE,
  shift,
  sum,
} from '../laurent.js';
import {
  determinant,
  diagonal,
  type Filters,
  type Matrix,
  product,
  toMatrix,
  transpose,
} from '../polyphase.js';
import {
  combine,
  explore,
  type Reduction,
  reduceRow,
  type Search,
  scaleRows,
  startReduction,
} from './reduction.js';

/** A causal bank takes x[2n-1] as its second input, so each of its chains follows this factor. */
export const ODD_DELAY = diagonal(ONE, monomial(1, -1));

/** The polyphase matrix of the filters, each delayed until it just ceases to look ahead. */
export function causalMatrix({ low, high }: Filters): Matrix {
  const lead = highestPower(low);
  const highLead = highestPower(high) + ((highestPower(high) - lead) & 1);
  return product(
    toMatrix({ low: shift(low, -lead), high: shift(high, -highLead) }),
    diagonal(ONE, monomial(1, 1)),
  );
}

/** Reduces by rows, and again by columns. The chains are those of `causalMatrix`. */
export function factorCausal(filters: Filters, noise: number): Search {
  const matrix = causalMatrix(filters);
  const [rows, columns] = [matrix, transpose(matrix)].map((start) =>
    explore(takeDelays(startReduction(start, noise)), branches),
  );
  return combine([
    rows,
    { ...columns, chains: columns.chains.map((chain) => chain.map(transpose).reverse()) },
  ]);
}

/** The highest power of w; -1 for zero. */
const delayDegree = (p: Laurent): number => (isZero(p) ? -1 : -p.offset);

/** The quotient whose remainder is divisible by w^multiplicity and otherwise as short as can be. */
export function causalQuotient(dividend: Laurent, divisor: Laurent, multiplicity: number): Laurent {
  const terms = delayDegree(dividend) - delayDegree(divisor) + 1;
  return cancelEnds(dividend, divisor, terms - multiplicity, multiplicity + highestPower(dividend));
}

/** Pulls out the power of w that both entries of a row share. */
function takeDelays(state: Reduction): Reduction {
  const [first, second] = state.rest.map((row) =>
    Math.max(...row.filter((entry) => !isZero(entry)).map(highestPower)),
  );
  return first || second ? scaleRows(state, diagonal(monomial(1, first), monomial(1, second))) : state;
}

const size = ({ rest }: Reduction): number => sum(rest.flat().map(delayDegree));

function branches(state: Reduction): Reduction[] {
  const delay = delayDegree(dominantTerm(determinant(state.rest)));
  const distinct = new Map<string, Reduction>();
  for (const row of [0, 1]) {
    for (const column of [0, 1]) {
      const [dividend, divisor] = [state.rest[row][column], state.rest[1 - row][column]];
      const terms = delayDegree(dividend) - delayDegree(divisor) + 1;
      const most = highestPower(divisor) === 0 ? Math.min(delay, terms) : 0;
      for (let multiplicity = 0; terms > 0 && multiplicity <= most; multiplicity++) {
        const quotient = causalQuotient(dividend, divisor, multiplicity);
        distinct.set(`${row} ${fingerprint(quotient)}`, reduceRow(state, row, quotient));
      }
    }
  }
  return [...distinct.values()]
    .filter(({ rest }) => !isZero(determinant(rest)))
    .map(takeDelays)
    .filter((next) => size(next) < size(state));
}
