// The maps and the remainders that turn a sheet's 16-bit codes back into wide samples.
import { ByteReader, ByteWriter } from '../base/bytes.js';
import { IwtError } from '../errors.js';
import { MAX_INTEGER, type SampleType } from '../page.js';
import { expectEnd, expectSection, frameSection, needsLaterRelease, unframeSection } from './sections.js';
import { squeeze, unsqueeze } from './squeezed.js';

/** Samples as unsigned integers that sort as they do. Only 64-bit floats have a `low` half. */
export interface Keys {
  high: Uint32Array;
  low?: Uint32Array;
}

/** Each code stands for one value. */
export interface Table {
  kind: 'table';
  entries: Keys;
}

/** Each code stands for a bin of keys, and raw bits say which key it is. The segments' bins are numbered in order. */
export interface Bins {
  kind: 'bins';
  /** Keys are not those of the floats, but of the integers that they were scaled from. */
  scale?: Scale;
  /** Each key is less what its neighbours predict. */
  differenced: boolean;
  /** A flag for each sample says if it is the same as the last one in its bin. */
  repeats: boolean;
  segments: Segment[];
}

/** Holds the keys start + ((bin << rawBits | raw) << zeroBits), with the low halves lowStart + (raw << 32 - lowBits). */
export interface Segment {
  start: number;
  bins: number;
  rawBits: number;
  zeroBits: number;
  lowStart: number;
  lowBits: number;
}

/** The key 2^31 + n stands for n * factor / divisor. The keys from `firstSpecial` on stand for the `specials`. */
export interface Scale {
  factor: number;
  divisor: number;
  firstSpecial: number;
  specials: Keys;
}

export type ValueMap = Table | Bins;

/** What the codes of a `Bins` leave open. */
export interface Remainders {
  flags: Uint8Array;
  bits: Uint8Array;
}

export const MAX_CODES = 65536;
export const MAX_SPECIALS = 16;
/** More channels than this share one map. */
export const MAX_MAPS = 16;

const KINDS = ['table', 'bins'] as const;
const SCALED = 1;
const DIFFERENCED = 2;
const REPEATS = 4;

export function greatestCode(map: ValueMap): number {
  return (
    (map.kind === 'table' ? map.entries.high.length : map.segments.reduce((sum, { bins }) => sum + bins, 0)) -
    1
  );
}

export function writeValueMaps(writer: ByteWriter, maps: ValueMap[]): ByteWriter {
  writer.varint(maps.length);
  for (const map of maps) {
    writer.byte(KINDS.indexOf(map.kind));
    if (map.kind === 'table') writeKeys(writer, map.entries);
    else writeBins(writer, map);
  }
  return writer;
}

/** One map for all the channels, or one for each. */
export function readValueMaps(reader: ByteReader, channels: number, type: SampleType): ValueMap[] {
  const length = reader.varint('the number of value maps', 1, MAX_MAPS);
  if (length !== 1 && length !== channels) {
    throw new IwtError('damaged', `there are ${length} value maps for ${channels} channels`);
  }
  return Array.from({ length }, (): ValueMap => {
    const kind = reader.byte('the kind of a value map');
    if (kind >= KINDS.length) throw needsLaterRelease(`value map ${kind}`);
    if (KINDS[kind] === 'bins') return readBins(reader, type);
    return { kind: 'table', entries: readKeys(reader, type, 1, MAX_CODES) };
  });
}

/** The keys ascend, so each is given as its gap from the one before. The gaps of scaled values repeat. */
function writeKeys(writer: ByteWriter, { high, low }: Keys): void {
  writer.varint(high.length);
  for (let index = 0; index < high.length; index++) {
    const lowGap = low ? low[index] - (low[index - 1] ?? 0) : 0;
    writer.varint(high[index] - (high[index - 1] ?? 0) - (lowGap < 0 ? 1 : 0));
    if (low) writer.uint32(lowGap);
  }
}

function readKeys(reader: ByteReader, { float }: SampleType, least: number, most: number): Keys {
  const high = new Uint32Array(reader.varint('the number of values', least, most));
  const low = float === 64 ? new Uint32Array(high.length) : undefined;
  for (let index = 0; index < high.length; index++) {
    const gap = reader.varint('a gap between values', 0, MAX_INTEGER);
    const lowSum = low ? (low[index - 1] ?? 0) + reader.uint32('a gap between values') : 0;
    high[index] = (high[index - 1] ?? 0) + gap + (lowSum > MAX_INTEGER ? 1 : 0);
    if (low) low[index] = lowSum;
  }
  return { high, low };
}

function writeBins(writer: ByteWriter, { scale, differenced, repeats, segments }: Bins): void {
  writer.byte((scale ? SCALED : 0) | (differenced ? DIFFERENCED : 0) | (repeats ? REPEATS : 0));
  if (scale) {
    writer.double(scale.factor).double(scale.divisor).varint(scale.firstSpecial);
    writeKeys(writer, scale.specials);
  }
  writer.varint(segments.length);
  for (const { start, bins, rawBits, zeroBits, lowStart, lowBits } of segments) {
    writer.uint32(start).varint(bins).byte(rawBits).byte(zeroBits).varint(lowStart).byte(lowBits);
  }
}

function readBins(reader: ByteReader, type: SampleType): Bins {
  const flags = reader.byte('the flags of a value map');
  if (flags >= 2 * REPEATS) throw needsLaterRelease(`the flag ${flags} of a value map`);
  const scale = flags & SCALED ? readScale(reader, type) : undefined;
  const hasLow = type.float === 64 && !scale;
  let codes = 0;
  const segments = Array.from({ length: reader.varint('the number of segments', 1, MAX_CODES) }, () => {
    const start = reader.uint32('the start of a segment');
    const bins = reader.varint('the number of bins', 1, MAX_CODES - codes);
    const rawBits = reader.varint('the raw bits of a segment', 0, 31);
    const zeroBits = reader.varint('the zero bits of a segment', 0, 31 - rawBits);
    const lowStart = reader.varint('the low start of a segment', 0, hasLow ? MAX_INTEGER : 0);
    const lowBits = reader.varint('the low bits of a segment', 0, hasLow ? 32 : 0);
    codes += bins;
    return { start, bins, rawBits, zeroBits, lowStart, lowBits };
  });
  return {
    kind: 'bins',
    scale,
    differenced: !!(flags & DIFFERENCED),
    repeats: !!(flags & REPEATS),
    segments,
  };
}

function readScale(reader: ByteReader, type: SampleType): Scale {
  const [factor, divisor] = [reader.double('the factor of a scale'), reader.double('the divisor of a scale')];
  if ((type.float ?? 0) < 32 || !(factor > 0 && factor <= 1 && divisor >= 1 && divisor <= MAX_INTEGER)) {
    throw new IwtError('damaged', `the samples cannot be scaled by ${factor} / ${divisor}`);
  }
  const firstSpecial = reader.varint('the first special key', 0, MAX_INTEGER);
  return { factor, divisor, firstSpecial, specials: readKeys(reader, type, 0, MAX_SPECIALS) };
}

/** One for each map. There is no section if all are empty. */
export function writeRemainders(remainders: Remainders[]): Uint8Array {
  if (remainders.every(({ flags, bits }) => flags.length + bits.length === 0)) return new Uint8Array(0);
  const writer = new ByteWriter();
  for (const { flags, bits } of remainders) writer.block(squeeze(flags).finish()).block(bits);
  return frameSection('X', writer);
}

export function readRemainders(bytes: Uint8Array, maps: number, samples: number): Remainders[] {
  if (bytes.length === 0) return Array(maps).fill({ flags: bytes, bits: bytes });
  const section = unframeSection(bytes);
  if (section.length < bytes.length) throw new IwtError('damaged', 'a brick has bytes too many');
  const reader = expectSection(section, 'X');
  const remainders = Array.from({ length: maps }, () => ({
    flags: unsqueeze(new ByteReader(reader.block('the flags')), 'the list of flags', Math.ceil(samples / 8)),
    bits: reader.block('the raw bits'),
  }));
  expectEnd(reader, 'X');
  return remainders;
}
