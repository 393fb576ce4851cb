// The form that a raster takes before the synthetic coder sees it: fewer channels, smaller values or a palette.
import type { ByteReader, ByteWriter } from '../../base/bytes.js';
import { IwtError } from '../../errors.js';
import type { Raster } from '../../image.js';

/** Columns [start, end) of row y, clear of every hole. */
export interface Segment {
  y: number;
  start: number;
  end: number;
}

/** Where a channel's samples come from: the stream if `source` is the channel itself, else an earlier channel. */
type Origin = { source: number } | { constant: number };

export interface Form {
  origins: Origin[];
  /** Every coded sample is a multiple of this, as with 8-bit art saved in 16 bits. */
  divisor: number;
}

/** Green first: it tells most about the other two. */
const COLOR_ORDER = [1, 0, 2, 3, 4];

/** The channels in the stream, in their order there. */
export function codedChannels({ origins }: Form): number[] {
  const coded = [...origins.keys()].filter((channel) => {
    const origin = origins[channel];
    return 'source' in origin && origin.source === channel;
  });
  return coded[2] === 2 ? COLOR_ORDER.filter((channel) => coded.includes(channel)) : coded;
}

export function findForm(raster: Raster, segments: Segment[]): Form {
  const origins = Array.from({ length: raster.channels }, (_, channel) =>
    findOrigin(raster, segments, channel),
  );
  const coded = codedChannels({ origins, divisor: 1 });
  return { origins, divisor: findDivisor(raster, segments, coded) };
}

function findOrigin(raster: Raster, segments: Segment[], channel: number): Origin {
  const { width, channels, samples } = raster;
  if (segments.length === 0) return { constant: 0 };
  const first = (segments[0].y * width + segments[0].start) * channels;
  /** Whether the channel equals `other` in the same pixel (`follow` 1) or in the first one (0). */
  const equals = (other: number, follow: number): boolean =>
    segments.every(({ y, start, end }) => {
      for (let at = (y * width + start) * channels; at < (y * width + end) * channels; at += channels) {
        if (samples[at + channel] !== samples[first + (at - first) * follow + other]) return false;
      }
      return true;
    });
  if (equals(channel, 0)) return { constant: samples[first + channel] };
  let source = 0;
  while (source < channel && !equals(source, 1)) source++;
  return { source };
}

function findDivisor({ width, channels, samples }: Raster, segments: Segment[], coded: number[]): number {
  let divisor = 0;
  for (const { y, start, end } of segments) {
    for (const channel of coded) {
      let previous = 0;
      for (
        let at = (y * width + start) * channels + channel;
        at < (y * width + end) * channels;
        at += channels
      ) {
        if (samples[at] !== previous) divisor = greatestCommonDivisor(samples[at], divisor);
        previous = samples[at];
      }
    }
    if (divisor === 1) break;
  }
  return Math.max(divisor, 1);
}

function greatestCommonDivisor(first: number, second: number): number {
  return second === 0 ? first : greatestCommonDivisor(second, first % second);
}

/** Copies a segment's coded channels into the kernel's row. */
export function reduceSegment(
  form: Form,
  raster: Raster,
  { y, start, end }: Segment,
  row: Uint16Array,
): void {
  const { width, channels, samples } = raster;
  const coded = codedChannels(form);
  const { divisor } = form;
  const count = coded.length;
  for (let lane = 0; lane < count; lane++) {
    let from = (y * width + start) * channels + coded[lane];
    for (let to = start * count + lane; to < end * count; to += count, from += channels) {
      row[to] = divisor === 1 ? samples[from] : samples[from] / divisor;
    }
  }
}

/** Fills a segment of the raster from the kernel's row. */
export function restoreSegment(
  form: Form,
  raster: Raster,
  { y, start, end }: Segment,
  row: Uint16Array,
): void {
  const { width, channels, samples } = raster;
  const coded = codedChannels(form);
  const { divisor, origins } = form;
  const count = coded.length;
  const last = (y * width + end) * channels;
  for (const [channel, origin] of origins.entries()) {
    let to = (y * width + start) * channels + channel;
    if ('constant' in origin) {
      for (const { constant } = origin; to < last; to += channels) samples[to] = constant;
    } else if (origin.source < channel) {
      for (const back = channel - origin.source; to < last; to += channels) samples[to] = samples[to - back];
    } else {
      let from = start * count + coded.indexOf(channel);
      for (; to < last; to += channels, from += count) samples[to] = row[from] * divisor;
    }
  }
}

export function writeForm(writer: ByteWriter, { origins, divisor }: Form): void {
  const codes = origins.map((origin, channel) =>
    'constant' in origin ? channel + 1 + origin.constant : channel - origin.source,
  );
  const count = codes.findLastIndex((code) => code !== 0) + 1;
  writer.varint(count + 8 * (divisor - 1));
  for (const code of codes.slice(0, count)) writer.varint(code);
}

export function readForm(reader: ByteReader, channels: number, maxValue: number): Form {
  const head = reader.varint('form of a drawing', 0, 8 * maxValue - 1);
  const count = head % 8;
  if (count > channels)
    throw new IwtError('damaged', `a drawing's form has ${count} of ${channels} channels`);
  const origins = Array.from({ length: channels }, (_, channel): Origin => {
    const code = channel < count ? reader.varint('origin of a channel', 0, channel + 1 + maxValue) : 0;
    return code > channel ? { constant: code - channel - 1 } : { source: channel - code };
  });
  return { origins, divisor: 1 + (head >> 3) };
}

export function describeForm({ origins, divisor }: Form): string[] {
  const notes = origins.flatMap((origin, channel) => {
    if ('constant' in origin) return `channel ${channel} constant`;
    return origin.source < channel ? `channel ${channel} equals channel ${origin.source}` : [];
  });
  return divisor > 1 ? [...notes, `samples divided by ${divisor}`] : notes;
}
