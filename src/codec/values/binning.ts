// Chooses bins for keys. They are of one width in value, somewhat finer than the noise, so that the codes are as
// linear as the samples. Where that would take too many codes, they grow with the magnitude, as floats do.
// Stretches that no key lies in get no codes, which brings no-data values and NaNs next to the data.
import { trailingZeros } from '../../base/bits.js';
import { MAX_CODES, type Segment } from '../../container/value-maps.js';
import { bitDepth } from '../../image.js';
import type { SampleType } from '../../page.js';
import { probeResiduals, spreadIndices } from '../probes.js';
import { fromKeys, type KeyGrid, pickKeys } from './keys.js';

/** How keys fall into octaves, within which they are evenly spaced in value. */
interface Octaves {
  count: number;
  of(key: number): number;
  /** An octave holds 2^keyBits keys, 2^exponent apart. */
  keyBits(octave: number): number;
  exponent(octave: number): number;
  valuesAt(indices: number[]): ArrayLike<number>;
}

/** The keys that were met in one octave. */
interface Extent {
  octave: number;
  least: number;
  greatest: number;
  zeroBits: number;
  lowStart: number;
  lowBits: number;
}

/** The quieter samples, up to this share, are allowed to be finer than their bins. */
const QUIET_SHARE = 0.1;
/** A quiet sample's residual spans about 2^this bins. */
const BIN_BITS_IN_NOISE = 5;

function floatOctaves(grid: KeyGrid, type: SampleType): Octaves {
  const mantissaBits = type.float === 64 ? 20 : 23;
  const half = 2 ** (31 - mantissaBits);
  return {
    count: 2 * half,
    of: (key) => key >>> mantissaBits,
    keyBits: () => mantissaBits,
    exponent: (octave) => Math.max(octave - half, half - 1 - octave, 1) - (half / 2 - 1) - mantissaBits,
    valuesAt: (indices) => fromKeys(pickKeys(grid, indices), type),
  };
}

/** By the distance from the median. */
function integerOctaves({ high }: KeyGrid): Octaves {
  const valuesAt = (indices: number[]): Uint32Array => pickKeys({ high }, indices).high;
  const probes = valuesAt(spreadIndices(0, high.length)).sort();
  const median = probes[probes.length >> 1];
  return {
    count: 65,
    of: (key) => (key < median ? Math.clz32(median - key) : 64 - Math.clz32(key - median)),
    keyBits: (octave) => Math.abs(octave - 32) - 1,
    exponent: () => 0,
    valuesAt,
  };
}

function measureExtents({ high, low }: KeyGrid, octaves: Octaves): Extent[] {
  const [least, greatest, varying, lowVarying] = [0, 1, 2, 3].map(() => new Uint32Array(octaves.count));
  const firsts = new Int32Array(octaves.count).fill(-1);
  least.fill(-1);
  for (let index = 0; index < high.length; index++) {
    const key = high[index];
    const octave = octaves.of(key);
    if (firsts[octave] < 0) firsts[octave] = index;
    if (key < least[octave]) least[octave] = key;
    if (key > greatest[octave]) greatest[octave] = key;
    varying[octave] |= key ^ high[firsts[octave]];
    if (low) lowVarying[octave] |= low[index] ^ low[firsts[octave]];
  }
  return [...firsts.keys()]
    .filter((octave) => firsts[octave] >= 0)
    .map((octave) => {
      const lowZeros = trailingZeros(lowVarying[octave]);
      return {
        octave,
        least: least[octave],
        greatest: greatest[octave],
        zeroBits: trailingZeros(varying[octave]) % 32,
        lowStart: low ? low[firsts[octave]] % 2 ** lowZeros : 0,
        lowBits: 32 - lowZeros,
      };
    });
}

/** The binary exponent of what neighbours fail to predict in the quieter places. */
function noiseExponent(grid: KeyGrid, octaves: Octaves): number {
  const noise = probeResiduals(grid.high.length, grid, octaves.valuesAt)
    .map(Math.abs)
    .filter((residual) => residual > 0 && Number.isFinite(residual))
    .sort();
  if (noise.length === 0) return Number.NEGATIVE_INFINITY;
  const [, word] = new Uint32Array(Float64Array.of(noise[Math.floor(QUIET_SHARE * noise.length)]).buffer);
  return (word >>> 20) - 1023;
}

/** Bins that are 2^`exponent` wide, or wider where an octave would have more than 2^`precision` of them. */
function cutSegments(extents: Extent[], octaves: Octaves, exponent: number, precision: number): Segment[] {
  return extents.map(({ octave, least, greatest, zeroBits, lowStart, lowBits }) => {
    const wanted = Math.max(exponent - octaves.exponent(octave), octaves.keyBits(octave) - precision);
    const shift = Math.max(zeroBits, Math.min(wanted, bitDepth(greatest - least)));
    const bins = ((greatest - least) >>> shift) + 1;
    return { start: least, bins, rawBits: shift - zeroBits, zeroBits, lowStart, lowBits };
  });
}

/** The keys are those of 32- or 64-bit floats if `type` says so, else integers. */
export function findBins(grid: KeyGrid, type?: SampleType): { segments: Segment[]; codes: Uint16Array } {
  const octaves = type?.float && type.float > 16 ? floatOctaves(grid, type) : integerOctaves(grid);
  const extents = measureExtents(grid, octaves);
  const fits = (segments: Segment[]): boolean =>
    segments.reduce((sum, { bins }) => sum + bins, 0) <= MAX_CODES;
  let segments = cutSegments(extents, octaves, Number.NEGATIVE_INFINITY, 32);
  const exponent = noiseExponent(grid, octaves) - BIN_BITS_IN_NOISE;
  for (let precision = 16; !fits(segments); precision--)
    segments = cutSegments(extents, octaves, exponent, precision);

  const [firstCodes, starts, shifts] = [0, 1, 2].map(() => new Uint32Array(octaves.count));
  let firstCode = 0;
  for (const [index, { octave }] of extents.entries()) {
    const { start, bins, rawBits, zeroBits } = segments[index];
    [firstCodes[octave], starts[octave], shifts[octave]] = [firstCode, start, rawBits + zeroBits];
    firstCode += bins;
  }
  const codes = new Uint16Array(grid.high.length);
  for (let index = 0; index < codes.length; index++) {
    const octave = octaves.of(grid.high[index]);
    codes[index] = firstCodes[octave] + ((grid.high[index] - starts[octave]) >>> shifts[octave]);
  }
  return { segments, codes };
}

/** For keys that are all noise: the top byte is the code, so nothing costs more than it did. */
export function flatBins({ high, low }: KeyGrid): { segments: Segment[]; codes: Uint16Array } {
  const segment = { start: 0, bins: 256, rawBits: 24, zeroBits: 0, lowStart: 0, lowBits: low ? 32 : 0 };
  return { segments: [segment], codes: Uint16Array.from(high, (key) => key >>> 24) };
}
