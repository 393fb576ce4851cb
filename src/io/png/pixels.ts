import { createInflate, type Inflate } from 'node:zlib';
import {
  allocateSamples,
  bitDepth,
  CHANNEL_COUNTS,
  type ImageInfo,
  type Samples,
  samplesPerRow,
} from '../../image.js';
import { packedRowBytes } from '../../packing.js';
import { warnOfDropped } from '../coverage.js';
import type { Warn } from '../format.js';
import { type Input, streamInput } from '../input.js';
import { takeRows } from '../strips.js';
import { invalidPng } from './chunks.js';
import { unfilterRow } from './filters.js';

/** The seven passes of Adam7: first column, first row, column step, row step. */
export const PASSES = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
] as const;

const PIECE_BYTES = 2 ** 20;
const FEED_BYTES = 2 ** 19;

/** The samples in the contents of the IDAT chunks. */
export async function* readPixels(
  compressed: readonly Uint8Array[],
  info: ImageInfo,
  interlaced: boolean,
  warn?: Warn,
): AsyncGenerator<Samples> {
  const input = streamInput(inflate(compressed, warn));
  try {
    if (interlaced) yield await readPasses(input, info);
    else yield* readRows(input, info);
    warnOfDropped(await input.skipRest(), 'of image data beyond the last row', warn);
  } finally {
    input.close();
  }
}

async function* inflate(compressed: readonly Uint8Array[], warn?: Warn): AsyncGenerator<Uint8Array> {
  const length = compressed.reduce((sum, data) => sum + data.length, 0);
  const inflater = createInflate({ chunkSize: PIECE_BYTES });
  try {
    void feed(inflater, compressed, Math.min(length, FEED_BYTES));
    yield* inflater;
  } catch (error) {
    throw invalidPng(`the image data does not inflate (${(error as Error).message})`);
  }
  warnOfDropped(length - inflater.bytesWritten, 'behind the compressed image data', warn);
}

/** Joins small chunks in one buffer, since each piece costs a trip to zlib's thread. The reader hears of errors. */
async function feed(inflater: Inflate, chunks: readonly Uint8Array[], capacity: number): Promise<void> {
  const buffer = new Uint8Array(capacity);
  let filled = 0;
  for (let rest of chunks) {
    while (rest.length > 0 && !inflater.destroyed) {
      const part = rest.subarray(0, capacity - filled);
      buffer.set(part, filled);
      rest = rest.subarray(part.length);
      filled = (filled + part.length) % capacity;
      if (filled === 0) await new Promise((resolve) => inflater.write(buffer, resolve));
    }
  }
  inflater.end(buffer.subarray(0, filled));
}

/** Fresh memory is dear, so rows are unfiltered where zlib put them, and close up over their filters' numbers. */
async function* readRows(input: Input, info: ImageInfo): AsyncGenerator<Samples> {
  const depth = bitDepth(info.maxValue);
  const rowSamples = samplesPerRow(info);
  const step = packedRowBytes(CHANNEL_COUNTS[info.layout], depth);
  const last = allocateSamples(255, packedRowBytes(rowSamples, depth)) as Uint8Array;
  const { length } = last;
  for (let left = info.height; left > 0; ) {
    const count = Math.min(left, Math.max(1, Math.floor((await input.available()) / (length + 1))));
    const bytes = await input.read(count * (length + 1));
    if (bytes.length < count * (length + 1)) throw invalidPng('the image data ends before the last row');
    const start = bytes.byteOffset % 2;
    let above = last;
    for (let from = 0, to = start; from < bytes.length; from += length + 1, to += length) {
      const filter = bytes[from];
      const row = bytes.copyWithin(to, from + 1, from + 1 + length).subarray(to, to + length);
      unfilterRow(filter, row, above, step);
      above = row;
    }
    last.set(above);
    left -= count;
    yield takeRows(bytes.subarray(start, start + count * length), rowSamples, depth);
  }
}

async function readPasses(input: Input, info: ImageInfo): Promise<Samples> {
  const channels = CHANNEL_COUNTS[info.layout];
  const samples = allocateSamples(info.maxValue, samplesPerRow(info) * info.height);
  for (const [left, top, across, down] of PASSES) {
    const width = Math.ceil((info.width - left) / across);
    const height = Math.ceil((info.height - top) / down);
    if (width <= 0 || height <= 0) continue;
    let y = top;
    for await (const strip of readRows(input, { ...info, width, height })) {
      for (let from = 0; from < strip.length; y += down) {
        for (let x = left; x < info.width; x += across) {
          const to = (y * info.width + x) * channels;
          for (let channel = 0; channel < channels; channel++) samples[to + channel] = strip[from++];
        }
      }
    }
  }
  return samples;
}
