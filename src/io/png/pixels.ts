import { Readable } from 'node:stream';
import { createInflate } from 'node:zlib';
import {
  allocateSamples,
  bitDepth,
  CHANNEL_COUNTS,
  type ImageInfo,
  type Samples,
  samplesPerRow,
} from '../../image.js';
import { packedRowBytes, unpackRows } from '../../packing.js';
import { warnOfDropped } from '../coverage.js';
import type { Warn } from '../format.js';
import { type Input, streamInput } from '../input.js';
import { stripHeights } from '../strips.js';
import { invalidPng } from './chunks.js';
import { unfilterRows } from './filters.js';

/** The seven passes of Adam7: first column, first row, column step, row step. */
const PASSES = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
] as const;

const PIECE_BYTES = 2 ** 20;

/** The samples in the contents of the IDAT chunks, which are let go as they are used. */
export async function* readPixels(
  compressed: Uint8Array[],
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

async function* inflate(compressed: Uint8Array[], warn?: Warn): AsyncGenerator<Uint8Array> {
  const length = compressed.reduce((sum, data) => sum + data.length, 0);
  const inflater = createInflate({ chunkSize: PIECE_BYTES });
  try {
    yield* Readable.from(drain(compressed)).pipe(inflater);
  } catch (error) {
    throw invalidPng(`the image data does not inflate (${(error as Error).message})`);
  }
  warnOfDropped(length - inflater.bytesWritten, 'behind the compressed image data', warn);
}

/** Joins small chunks, since each piece costs a trip to zlib's thread. */
function* drain(chunks: Uint8Array[]): Generator<Uint8Array> {
  chunks.reverse();
  while (chunks.length > 0) {
    let first = chunks.length;
    for (let length = 0; first > 0 && length < PIECE_BYTES; ) length += chunks[--first].length;
    const group = chunks.splice(first).reverse();
    yield group.length === 1 ? group[0] : Buffer.concat(group);
  }
}

async function* readRows(input: Input, info: ImageInfo): AsyncGenerator<Samples> {
  const depth = bitDepth(info.maxValue);
  const rowSamples = samplesPerRow(info);
  const step = packedRowBytes(CHANNEL_COUNTS[info.layout], depth);
  let above = allocateSamples(255, packedRowBytes(rowSamples, depth)) as Uint8Array;
  for (const height of stripHeights(info.height, rowSamples)) {
    const length = height * (above.length + 1);
    const filtered = await input.read(length);
    if (filtered.length < length) throw invalidPng('the image data ends before the last row');
    const rows = unfilterRows(filtered, above, step);
    above = rows.slice(-above.length);
    yield unpackRows(rows, rowSamples, depth);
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
