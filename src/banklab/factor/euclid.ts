// Daubechies and Sweldens, "Factoring Wavelet Transforms into Lifting Steps": Euclid's algorithm on the two phases
// of the low-pass filter. Every choice of quotient leads to another factorization.
import { quotients, quotientsCancelling } from '../division.js';
import { degree, isZero, monomial, sum } from '../laurent.js';
import { type Filters, type Row, toMatrix } from '../polyphase.js';
import { explore, type Reduction, reduceColumn, type Search, startReduction } from './reduction.js';

export function factorEuclid(filters: Filters, noise: number): Search {
  return explore(takePairDifference(startReduction(toMatrix(filters), noise)), branches);
}

/**
 * A low-pass filter of two taps begins with the difference of the pair, as the S transform does. Dividing at once
 * would leave their sum in the low band, which grows by a bit with each pass; this leaves their mean.
 */
export function takePairDifference(state: Reduction): Reduction {
  const [even, odd] = state.rest[0];
  const isPair = degree(even) === 0 && degree(odd) === 0 && sum(even.taps) * sum(odd.taps) > 0;
  return isPair ? reduceColumn(state, 0, monomial(-1, even.offset - odd.offset)) : state;
}

function branches(state: Reduction): Reduction[] {
  const phases = state.rest[0];
  const column = columnToReduce(phases);
  const [dividend, divisor] = [phases[column], phases[1 - column]];
  // The even phase must end as the gain, so it keeps one term where it could be divided exactly.
  const keepsTerm = column === 0 && degree(divisor) === 0;
  const choices = keepsTerm
    ? quotientsCancelling(dividend, divisor, degree(dividend))
    : quotients(dividend, divisor);
  return choices
    .map((quotient) => reduceColumn(state, column, quotient))
    .filter(({ rest }) => !isZero(rest[0][0]) && degree(rest[0][column]) < degree(dividend));
}

/** The longer phase. Of two equal ones, that which makes the odd phase vanish first if the divisions alternate. */
function columnToReduce([even, odd]: Row): number {
  if (degree(even) === degree(odd)) return degree(even) % 2 ? 0 : 1;
  return degree(even) > degree(odd) ? 0 : 1;
}
