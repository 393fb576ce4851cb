// The filters that PyWavelets knows by name, scaled and placed as it has them.

import { dot } from '../../color/matrix.js';
import { IwtError } from '../../errors.js';
import { degree, type Laurent, laurent, reverse, scale } from '../laurent.js';
import { range } from '../lists.js';
import { type Filters, orthogonalPartner } from '../polyphase.js';
import {
  balancedPair,
  coifletFilter,
  leastAsymmetricFilter,
  leastPhaseFilter,
  splinePair,
} from './daubechies.js';

type LowPasses = [analysis: Laurent, synthesis: Laurent];

interface Family {
  members: string[];
  make(...orders: number[]): LowPasses;
}

const orders = (first: number, last: number): string[] =>
  range(last + 1 - first).map((index) => `${first + index}`);
const orthogonal = (low: Laurent): LowPasses => [low, low];

const BIORTHOGONAL_ORDERS = '1.1 1.3 1.5 2.2 2.4 2.6 2.8 3.1 3.3 3.5 3.7 3.9 4.4 5.5 6.8'.split(' ');

/** A symlet and its reverse are equally good. By custom these have their centre of mass late, and the rest early. */
const LATE_SYMLETS = [4, 5, 6, 8, 9, 10, 17, 18];

function symlet(order: number): Laurent {
  const low = leastAsymmetricFilter(order);
  const isLate = dot(low.taps, range(low.taps.length)) > degree(low) / 2;
  return isLate === LATE_SYMLETS.includes(order) ? low : reverse(low);
}

function biorthogonal(synthesisZeros: number, analysisZeros: number): LowPasses {
  // Despite its name, 5.5 has six zeros and four.
  if (synthesisZeros === 5) return balancedPair(4, 6);
  const [synthesis, analysis] = (synthesisZeros < 4 ? splinePair : balancedPair)(
    synthesisZeros,
    analysisZeros,
  );
  // Of 4.4's two equal ways round, the longer filter analyses.
  return degree(analysis) < degree(synthesis) ? [synthesis, analysis] : [analysis, synthesis];
}

const FAMILIES: Record<string, Family> = {
  db: { members: orders(1, 38), make: (order) => orthogonal(leastPhaseFilter(order)) },
  sym: { members: orders(2, 20), make: (order) => orthogonal(symlet(order)) },
  // Each further order costs Newton's method two digits.
  coif: { members: orders(1, 5), make: (order) => orthogonal(coifletFilter(order)) },
  bior: { members: BIORTHOGONAL_ORDERS, make: biorthogonal },
  rbio: {
    members: BIORTHOGONAL_ORDERS,
    make(first, second) {
      const [analysis, synthesis] = biorthogonal(first, second);
      return [synthesis, analysis];
    },
  },
};

export const familyRanges = (): string[] =>
  Object.entries(FAMILIES).map(
    ([family, { members }]) => `${family}${members[0]} to ${family}${members.at(-1)}`,
  );

/** The analysis filters of a name such as `db4` or `bior4.4`; nothing if the name is of no family. */
export function familyFilters(name: string): Filters | undefined {
  const [, prefix, member] = /^([a-z]+)([\d.]+)$/.exec(name.toLowerCase()) ?? [];
  if (!Object.hasOwn(FAMILIES, prefix)) return undefined;
  const { members, make } = FAMILIES[prefix];
  if (!members.includes(member)) {
    const known = members === BIORTHOGONAL_ORDERS ? members.join(', ') : `${members[0]} to ${members.at(-1)}`;
    throw new IwtError(
      'invalid-option',
      `there is no bank ${name}; the ${prefix} family has ${known}, and others can be given as a file of taps`,
    );
  }
  const [analysis, synthesis] = make(...member.split('.').map(Number)).map((low) =>
    scale(laurent(low.taps, 0 - (degree(low) >> 1)), Math.SQRT2),
  );
  return { low: analysis, high: orthogonalPartner(synthesis) };
}
