// The JSON form of a pair of analysis filters, as people copy them from a paper or another library.
import { integerField, listField, nameField, numberField, objectField, refuse } from '../base/json-fields.js';
import {
  degree,
  dominantTerm,
  isZero,
  type Laurent,
  largestTap,
  laurent,
  magnitude,
  modulate,
  oneNorm,
  shift,
  symmetry,
} from './laurent.js';
import { determinant, type Filters, orthogonalPartner, toMatrix } from './polyphase.js';
import { mismatch } from './reconstruction.js';

const MAX_TAPS = 128;
const MAX_OFFSET = 1024;
const MAX_TAP = 2 ** 30;
/** Long decimals are often computed from shorter ones, so this much mismatch always passes. */
const LEAST_TOLERANCE = 1e-5;
const MOST_TOLERANCE = 1e-2;

export interface Taps {
  name: string;
  filters: Filters;
  /** The mismatch that rounding the taps to the digits given can explain. */
  tolerance: number;
  /** How far that rounding may have moved a tap, as a share of the largest. */
  precision: number;
  /** Whether `high` was left out, and is the orthogonal partner of `low`. */
  orthogonal: boolean;
  /** Whether `low` came with an offset, which settles which of its taps meet the even samples. */
  placed: boolean;
}

export function parseTaps(json: unknown): Taps {
  const fields = objectField('the filter pair', json, ['name', 'description', 'low', 'high']);
  const low = parseFilter('low', fields.low);
  const orthogonal = fields.high === undefined;
  const filters = alignHigh(low, orthogonal ? orthogonalPartner(low) : parseFilter('high', fields.high));
  if (isLowPass(filters.high) && isLowPass(modulate(low))) {
    refuse('low is a high-pass filter and high a low-pass one; exchange them');
  }
  const precision = Math.max(
    ...[low, filters.high].map((filter) => roundingError(filter) / largestTap(filter)),
  );
  const placed = !Array.isArray(fields.low);
  return {
    name: nameField(fields.name),
    filters,
    tolerance: roundingTolerance(filters),
    precision,
    orthogonal,
    placed,
  };
}

/** Without an offset, a symmetric filter is centred on x[2n] or on the pair there; any other starts at x[2n]. */
function parseFilter(field: string, json: unknown): Laurent {
  const placed = typeof json === 'object' && json !== null && !Array.isArray(json);
  const fields = placed ? objectField(field, json, ['taps', 'offset']) : { taps: json };
  const filter = laurent(
    listField(field, fields.taps, 1, MAX_TAPS).map((tap, index) =>
      numberField(`${field}: tap ${index + 1}`, tap, MAX_TAP),
    ),
  );
  if (isZero(filter)) refuse(`every tap of ${field} is 0`);
  if (placed) return shift(filter, integerField(`${field}: offset`, fields.offset, -MAX_OFFSET, MAX_OFFSET));
  return laurent(filter.taps, symmetry(filter) === 'none' ? 0 : 0 - (degree(filter) >> 1));
}

/** Of the two ways to interleave the filters at most one reconstructs; then whole pairs centre the determinant. */
function alignHigh(low: Laurent, high: Laurent): Filters {
  const moved = shift(high, 1);
  const aligned = mismatch({ low, high: moved }) < mismatch({ low, high }) ? moved : high;
  const delay = dominantTerm(determinant(toMatrix({ low, high: aligned }))).offset;
  return { low, high: shift(aligned, -2 * delay) };
}

const isLowPass = (filter: Laurent): boolean => magnitude(filter, 0) > magnitude(filter, Math.PI);

function roundingTolerance({ low, high }: Filters): number {
  const stray = roundingError(low) * oneNorm(high) + roundingError(high) * oneNorm(low);
  const explained = stray / largestTap(determinant(toMatrix({ low, high })));
  return Math.min(Math.max(explained, LEAST_TOLERANCE), MOST_TOLERANCE);
}

/** Half a unit in the last place, were the largest tap written with as many digits as the longest. */
function roundingError(filter: Laurent): number {
  const digits = Math.max(...filter.taps.map((tap) => tap.toExponential().replace(/e.*|\D/g, '').length));
  return 0.5 * 10 ** (Math.floor(Math.log10(largestTap(filter))) + 1 - digits);
}

/** Why the taps do not reconstruct, and the likely cure; nothing if they do. */
export function reconstructionFault({ filters, orthogonal }: Taps, tolerance: number): string | undefined {
  const stray = mismatch(filters);
  if (stray <= tolerance) return undefined;
  const cause = `the polyphase determinant is no monomial (its stray terms reach ${stray.toPrecision(2)} of the main one, ${tolerance.toPrecision(2)} is allowed)`;
  return `these taps allow no perfect reconstruction: ${cause}; ${cure(filters, orthogonal, tolerance)}`;
}

function cure(filters: Filters, orthogonal: boolean, tolerance: number): string {
  if (mismatch(filters) < MOST_TOLERANCE) return 'look for a mistyped tap, or raise --tolerance';
  if (orthogonal) return 'low is not an orthogonal filter, so give high too';
  if (mismatch(alignHigh(filters.low, modulate(filters.high))) <= tolerance) {
    return 'one filter is a synthesis filter, so change the sign of every other tap of it';
  }
  return 'give all the taps of the two analysis filters';
}
