// Zhang and Makur, "Structurally Linear Phase Factorization of 2-Channel Filter Banks Based on Lifting", and the
// singular case of Zhang's thesis: every factor keeps both filters linear in phase.
import {
  add,
  coefficient,
  degree,
  highestPower,
  type Laurent,
  monomial,
  ONE,
  reverse,
  subtract,
} from '../laurent.js';
import { diagonal, type Filters, toFilters, toMatrix } from '../polyphase.js';
import { takePairDifference } from './euclid.js';
import {
  explore,
  type Reduction,
  reduceColumn,
  reduceRow,
  type Search,
  scaleColumns,
  startReduction,
  termCount,
} from './reduction.js';

export function factorSymmetric(filters: Filters, noise: number): Search {
  return explore(startReduction(toMatrix(filters), noise), (state) => {
    const next = shortenLongerFilter(state) ?? shortenBothFilters(state);
    return termCount(next) < termCount(state) ? [next] : [];
  });
}

/** Cancels both outer taps of the longer filter with the shorter. Reconstruction makes the next two cancel too. */
function shortenLongerFilter(state: Reduction): Reduction | undefined {
  const { low, high } = toFilters(state.rest);
  const row = degree(low) > degree(high) ? 0 : 1;
  const [longer, shorter] = row ? [high, low] : [low, high];
  const excess = degree(longer) - degree(shorter);
  if (excess === 0 || excess % 2 || (longer.offset - shorter.offset) % 2) return undefined;
  const term = (outer: number, pivot: number): Laurent =>
    monomial(coefficient(longer, outer) / coefficient(shorter, pivot), (outer - pivot) / 2);
  return reduceRow(
    state,
    row,
    add(term(longer.offset, shorter.offset), term(highestPower(longer), highestPower(shorter))),
  );
}

/** With filters of one even length, the two phases of the low-pass are each other's mirror image. */
function shortenBothFilters(unaligned: Reduction): Reduction {
  const lag = unaligned.rest[0][1].offset - unaligned.rest[0][0].offset;
  const state = scaleColumns(unaligned, diagonal(ONE, monomial(1, lag)));
  const [even, odd] = state.rest[0];
  if (degree(even) === 0) {
    const paired = takePairDifference(state);
    return reduceColumn(paired, 1, monomial(odd.taps[0] / paired.rest[0][0].taps[0]));
  }
  const ratio = even.taps[0] / odd.taps[0];
  if (Math.abs(Math.abs(ratio) - 1) <= state.noise) return removeSingularBlock(state, Math.sign(ratio));
  // The ratio at the other end is the reciprocal and serves as well; the smaller makes tamer steps.
  return removeLattice(state, Math.abs(ratio) < 1 ? ratio : 1 / ratio);
}

/** The section [[1, a], [a, 1]], as two steps and a gain. */
function removeLattice(state: Reduction, a: number): Reduction {
  const predicted = reduceColumn(state, 0, monomial(a));
  return scaleColumns(
    reduceColumn(predicted, 1, monomial(a / (1 - a * a))),
    diagonal(ONE, monomial(1 / (1 - a * a))),
  );
}

/**
 * Where a = ±1 the lattice section has no inverse. The block that adds an antisymmetric filter of s ∓ d to both
 * channels takes its place: three steps, of which only the middle one rounds.
 */
function removeSingularBlock(state: Reduction, sign: number): Reduction {
  const differenced = reduceColumn(state, 0, monomial(sign));
  const [difference, odd] = differenced.rest[0];
  const outer = monomial(odd.taps[0] / difference.taps[0], odd.offset - difference.offset);
  const filtered = reduceColumn(differenced, 1, subtract(outer, reverse(outer)));
  return reduceColumn(filtered, 0, monomial(-sign));
}
