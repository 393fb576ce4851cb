// Floats that are integers, or integers in tenths, hundredths and the like, are coded as those integers.
import { type Keys, MAX_SPECIALS, type Scale } from '../../container/value-maps.js';
import type { SampleType } from '../../page.js';
import { spreadIndices } from '../probes.js';
import { fromKeys, pickKeys, SIGN, toKeys } from './keys.js';
import { tabulate } from './table.js';

const DIVISORS = [1, 10, 100, 255, 1e3, 4095, 1e4, 65535, 1e5, 1e6, 1e7, 1e8, 1e9];
/** Beyond this, an integer says no less than the float that it would stand for. */
const LIMITS = { 32: 2 ** 23, 64: 2 ** 31 - 1 - MAX_SPECIALS };

type Ratio = Pick<Scale, 'factor' | 'divisor'>;

/** Programs divide, or multiply by the reciprocal as a float of either size, and each way rounds differently. */
function ratiosOf(divisor: number): Ratio[] {
  const factors = divisor === 1 ? [] : [1 / divisor, Math.fround(1 / divisor)];
  return [{ factor: 1, divisor }, ...factors.map((factor) => ({ factor, divisor: 1 }))];
}

/** The coarsest scale that gives all but a few values exactly, and the keys of the integers. */
export function findScale(keys: Keys, type: SampleType): { scale: Scale; high: Uint32Array } | undefined {
  if (type.float !== 32 && type.float !== 64) return undefined;
  const probes = fromKeys(pickKeys(keys, spreadIndices(0, keys.high.length)), type);
  const high = new Uint32Array(keys.high.length);
  for (const ratio of DIVISORS.flatMap(ratiosOf)) {
    if (!findIntegers(probes, type.float, ratio, high)) continue;
    const misfits = findIntegers(fromKeys(keys, type), type.float, ratio, high);
    const specials = misfits && tabulate(pickKeys(keys, misfits), MAX_SPECIALS);
    if (!specials || misfits.length === high.length) continue;
    // Just below the least integer, no-data is far enough off to stand out and near enough to be cheap.
    let least = 2 * SIGN;
    for (const index of misfits) high[index] = -1;
    for (let index = 0; index < high.length; index++) least = Math.min(least, high[index]);
    const firstSpecial = least - specials.entries.high.length;
    for (const [place, index] of misfits.entries()) high[index] = firstSpecial + specials.codes[place];
    return { scale: { ...ratio, firstSpecial, specials: specials.entries }, high };
  }
  return undefined;
}

/** Fills in the keys of the values that fit, and lists the others; nothing once it is plain that these are many. */
function findIntegers(
  values: ArrayLike<number>,
  float: 32 | 64,
  { factor, divisor }: Ratio,
  high: Uint32Array,
): number[] | undefined {
  const misfits: number[] = [];
  const seen = new Set<number>();
  for (let index = 0; index < values.length; index++) {
    // Adding 0 turns -0 into 0, which no key tells apart.
    const integer = Math.round((values[index] * divisor) / factor) + 0;
    const exact = (integer * factor) / divisor;
    high[index] = SIGN + integer;
    if (
      Math.abs(integer) < LIMITS[float] &&
      Object.is(float === 32 ? Math.fround(exact) : exact, values[index])
    )
      continue;
    if (seen.add(values[index]).size > MAX_SPECIALS) return undefined;
    misfits.push(index);
  }
  return misfits;
}

/** From the keys of the integers to those of the floats. */
export function applyScale(
  high: Uint32Array,
  { factor, divisor, firstSpecial, specials }: Scale,
  type: SampleType,
): Keys {
  const values = type.float === 32 ? new Float32Array(high.length) : new Float64Array(high.length);
  for (let index = 0; index < high.length; index++) values[index] = ((high[index] - SIGN) * factor) / divisor;
  const keys = toKeys(values, type);
  for (let index = 0; index < high.length; index++) {
    const special = high[index] - firstSpecial;
    if (special < 0 || special >= specials.high.length) continue;
    keys.high[index] = specials.high[special];
    if (keys.low && specials.low) keys.low[index] = specials.low[special];
  }
  return keys;
}
