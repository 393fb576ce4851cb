// Perfect reconstruction with finite filters holds exactly when the polyphase determinant is a monomial.
import { Matrix as DenseMatrix, SingularValueDecomposition } from 'ml-matrix';
import {
  coefficient,
  dominantTerm,
  isZero,
  type Laurent,
  largestTap,
  monomial,
  subtract,
} from './laurent.js';
import { determinant, type Filters, toMatrix } from './polyphase.js';

const NEWTON_ROUNDS = 6;
/** A mismatch this small is the rounding error of doubles. */
const EXACT = 1e-15;

const determinantOf = (filters: Filters): Laurent => determinant(toMatrix(filters));

/** The determinant's largest stray term over its main one: 0 for perfect reconstruction, 1 at worst. */
export function mismatch(filters: Filters): number {
  const terms = determinantOf(filters);
  const main = dominantTerm(terms);
  return isZero(main) ? 1 : largestTap(subtract(terms, main)) / largestTap(main);
}

/**
 * The nearest filters that reconstruct perfectly, by Newton's method on the determinant's stray terms. Factoring
 * rounded taps as they are would magnify their errors at every division. Zero taps stay zero.
 */
export function restoreReconstruction(filters: Filters): Filters {
  let best = filters;
  for (let round = 0; round < NEWTON_ROUNDS && mismatch(best) > EXACT; round++) {
    const next = newtonStep(best);
    if (!(mismatch(next) < mismatch(best))) break;
    best = next;
  }
  return best;
}

function newtonStep(filters: Filters): Filters {
  const terms = determinantOf(filters);
  const main = dominantTerm(terms).offset;
  const strays = terms.taps.map((_, index) => terms.offset + index).filter((power) => power !== main);
  const unknowns = (['low', 'high'] as const).flatMap((band) =>
    filters[band].taps.flatMap((tap, index) => (tap ? [{ band, power: filters[band].offset + index }] : [])),
  );
  // The determinant is linear in each filter, so a unit tap in its place gives the derivative.
  const slopes = unknowns.map(({ band, power }) => {
    const slope = determinantOf({ ...filters, [band]: monomial(1, power) });
    return strays.map((stray) => coefficient(slope, stray));
  });
  const errors = DenseMatrix.columnVector(strays.map((stray) => coefficient(terms, stray)));
  const system = new SingularValueDecomposition(new DenseMatrix(slopes).transpose(), { autoTranspose: true });
  const excess = system.solve(errors).to1DArray();
  const next = { ...filters };
  for (const [index, { band, power }] of unknowns.entries()) {
    next[band] = subtract(next[band], monomial(excess[index], power));
  }
  return next;
}
