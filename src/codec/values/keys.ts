// Wide samples as keys: unsigned integers in the same order. No float is ever loaded, so each NaN keeps its bits.
import type { Keys } from '../../container/value-maps.js';
import { allocatePageSamples, type PageSamples, type SampleType } from '../../page.js';
import { wordsOf } from '../raster.js';

/** Rows of interleaved keys. Each frame goes on below the one before. */
export interface KeyGrid extends Keys {
  channels: number;
  /** Keys in a row. */
  rowLength: number;
}

export const SIGN = 2 ** 31;

export function createKeys(count: number, withLow: boolean): Keys {
  return { high: new Uint32Array(count), low: withLow ? new Uint32Array(count) : undefined };
}

/** Takes every `step`th sample from `first` on. A negative float has all its bits turned, any other its sign. */
export function toKeys(samples: PageSamples, { float }: SampleType, first = 0, step = 1): Keys {
  const words = wordsOf(samples);
  const { high, low } = createKeys(samples.length / step, float === 64);
  const sign = float ? 1 << (Math.min(float, 32) - 1) : 0;
  const all = float === 16 ? 0xffff : -1;
  for (let index = 0, at = first; index < high.length; index++, at += step) {
    const word = words[low ? 2 * at + 1 : at];
    const turned = word & sign ? all : 0;
    high[index] = word ^ (turned | sign);
    if (low) low[index] = words[2 * at] ^ turned;
  }
  return { high, low };
}

/** Undoes `toKeys`, into `samples` if they are given. */
export function fromKeys(
  { high, low }: Keys,
  type: SampleType,
  samples = allocatePageSamples(type, high.length),
  first = 0,
): PageSamples {
  const words = wordsOf(samples);
  const step = samples.length / high.length;
  const sign = type.float ? 1 << (Math.min(type.float, 32) - 1) : 0;
  const all = type.float === 16 ? 0xffff : -1;
  for (let index = 0, at = first; index < high.length; index++, at += step) {
    const turned = ~high[index] & sign ? all : 0;
    words[low ? 2 * at + 1 : at] = high[index] ^ (turned | sign);
    if (low) words[2 * at] = low[index] ^ turned;
  }
  return samples;
}

/** The keys at these indices. */
export function pickKeys({ high, low }: Keys, indices: ArrayLike<number>): Keys {
  const picked = createKeys(indices.length, low !== undefined);
  for (let index = 0; index < indices.length; index++) {
    picked.high[index] = high[indices[index]];
    if (low && picked.low) picked.low[index] = low[indices[index]];
  }
  return picked;
}

/** Each high half less those to its left and above, plus the one above left, plus 2^31. All wraps at 2^32. */
export function differences(grid: KeyGrid): KeyGrid {
  const high = grid.high.slice();
  for (const back of [grid.channels, grid.rowLength]) {
    for (let index = high.length - 1; index >= back; index--) high[index] -= high[index - back];
  }
  for (let index = 0; index < high.length; index++) high[index] ^= SIGN;
  return { ...grid, high };
}

/** Undoes `differences`, in place. */
export function addUp({ high, channels, rowLength }: KeyGrid): void {
  for (let index = 0; index < high.length; index++) high[index] ^= SIGN;
  for (const back of [channels, rowLength]) {
    for (let index = back; index < high.length; index++) high[index] += high[index - back];
  }
}
