// Splits keys into the code of a bin, which the model predicts, and raw bits, which are noise. And joins them again.
import { BitReader, BitWriter } from '../../base/bits.js';
import {
  type Bins,
  greatestCode,
  type Keys,
  type Remainders,
  type Segment,
} from '../../container/value-maps.js';
import { IwtError } from '../../errors.js';
import { createKeys } from './keys.js';

/** What each code stands for: its segment, and the least key of its bin. */
function listBins(map: Bins): { segmentOf: Segment[]; starts: Uint32Array } {
  const segmentOf: Segment[] = [];
  const starts = new Uint32Array(greatestCode(map) + 1);
  for (const segment of map.segments) {
    for (let bin = 0; bin < segment.bins; bin++) {
      starts[segmentOf.push(segment) - 1] = segment.start + (bin << (segment.rawBits + segment.zeroBits));
    }
  }
  return { segmentOf, starts };
}

/** Of all the samples, if none is a repeat. */
export function countRawBits(map: Bins, codes: Uint16Array): number {
  const widths = new Uint8Array(greatestCode(map) + 1);
  let first = 0;
  for (const { bins, rawBits, lowBits } of map.segments) {
    widths.fill(rawBits + lowBits, first, first + bins);
    first += bins;
  }
  let bits = 0;
  for (let index = 0; index < codes.length; index++) bits += widths[codes[index]];
  return bits;
}

export function splitRemainders(map: Bins, { high, low }: Keys, codes: Uint16Array): Remainders {
  const { segmentOf, starts } = listBins(map);
  const mostBits = countRawBits(map, codes);
  const [flags, bits] = [new BitWriter(map.repeats ? codes.length : 0), new BitWriter(mostBits)];
  const lastInBin = new Int32Array(starts.length).fill(-1);
  for (let index = 0; index < codes.length && mostBits > 0; index++) {
    const code = codes[index];
    const { rawBits, zeroBits, lowStart, lowBits } = segmentOf[code];
    if (rawBits + lowBits === 0) continue;
    const last = lastInBin[code];
    lastInBin[code] = index;
    if (map.repeats && last >= 0) {
      const isRepeat = high[last] === high[index] && (!low || low[last] === low[index]);
      flags.write(+isRepeat, 1);
      if (isRepeat) continue;
    }
    bits.write((high[index] - starts[code]) >>> zeroBits, rawBits);
    if (low && lowBits > 0) bits.write((low[index] - lowStart) >>> (32 - lowBits), lowBits);
  }
  return { flags: flags.finish(), bits: bits.finish() };
}

/** Without remainders, each key is the least of its bin. */
export function joinRemainders(
  map: Bins,
  codes: ArrayLike<number>,
  withLow: boolean,
  remainders?: Remainders,
): Keys {
  const { segmentOf, starts } = listBins(map);
  const { high, low } = createKeys(codes.length, withLow);
  const none = new Uint8Array(0);
  const [flags, bits] = [new BitReader(remainders?.flags ?? none), new BitReader(remainders?.bits ?? none)];
  const lastInBin = new Int32Array(starts.length).fill(-1);
  for (let index = 0; index < codes.length; index++) {
    const code = codes[index];
    const { rawBits, zeroBits, lowStart, lowBits } = segmentOf[code];
    const last = lastInBin[code];
    lastInBin[code] = index;
    if (map.repeats && last >= 0 && rawBits + lowBits > 0 && flags.read(1)) {
      high[index] = high[last];
      if (low) low[index] = low[last];
      continue;
    }
    high[index] = starts[code] + (bits.read(rawBits) << zeroBits);
    if (low) low[index] = lowStart + (bits.read(lowBits) << (32 - lowBits));
  }
  if (remainders && !(flags.isSpent && bits.isSpent)) {
    throw new IwtError('damaged', 'the raw bits do not match their length');
  }
  return { high, low };
}
