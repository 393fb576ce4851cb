// A recipe in the pieces that the container carries: a head, and then the bytes of a few channels in any order.
import { promisify } from 'node:util';
import { brotliCompress, brotliDecompress, constants } from 'node:zlib';
import { ByteWriter, concatBytes } from '../base/bytes.js';
import type { Effort } from '../codec/options.js';
import { FileReader } from '../container/file-reader.js';
import { readRecipeHead, type SourceFile } from '../container/recipe-head.js';
import { CRC_BYTES, needsLaterRelease } from '../container/sections.js';
import { IwtError } from '../errors.js';
import { type Input, seekableInput, streamInput } from '../io/input.js';
import { partOf, type Seekable } from '../io/seekable.js';
import { MAX_DEFLATE_NESTING } from './limits.js';
import { badRecipe } from './steps.js';

/** Channel 0 has the steps. Channel n has the segments of the Deflate streams that are the nth from the outside. */
export const STEPS = 0;
const CHANNELS = 1 + MAX_DEFLATE_NESTING;

const [STORED, BROTLI] = [0, 1];
const PIECE_BYTES = 2 ** 22;

/** Brotli's quality for a piece of up to `small` bytes is its best, which takes seconds for a megabyte. */
const QUALITIES: Readonly<Record<Effort, { small: number; quality: number }>> = {
  fast: { small: 2 ** 13, quality: 3 },
  balanced: { small: 2 ** 16, quality: 6 },
  max: { small: 2 ** 20, quality: 9 },
};
/** A piece of this size is compressed in earnest only if a quick try saves the share below. */
const PROBED_BYTES = 2 ** 13;
const LEAST_SAVING = 0.01;

/** Some bytes for a channel. */
export type Entry = [channel: number, bytes: Uint8Array];

export interface Recipe {
  source: SourceFile;
  hasPages: boolean;
  channels: Input[];
}

/** The pieces that follow the head. */
export async function* writePieces(
  entries: AsyncIterable<Entry>,
  effort: Effort,
): AsyncGenerator<Uint8Array> {
  const held = Array.from({ length: CHANNELS }, () => ({ writer: new ByteWriter(), room: PIECE_BYTES }));
  const flush = async (channel: number): Promise<Uint8Array> => {
    const bytes = held[channel].writer.finish();
    held[channel] = { writer: new ByteWriter(), room: PIECE_BYTES };
    const compressed = channel === STEPS ? await compress(bytes, effort) : undefined;
    return concatBytes([Uint8Array.of(channel, compressed ? BROTLI : STORED), compressed ?? bytes]);
  };
  for await (const [channel, bytes] of entries) {
    for (let start = 0; start < bytes.length; ) {
      const part = bytes.subarray(start, start + held[channel].room);
      held[channel].writer.bytes(part);
      held[channel].room -= part.length;
      start += part.length;
      if (held[channel].room === 0) yield await flush(channel);
    }
  }
  for (const [channel, { room }] of held.entries()) if (room < PIECE_BYTES) yield await flush(channel);
}

/** Nothing if it does not pay. */
async function compress(bytes: Uint8Array, effort: Effort): Promise<Uint8Array | undefined> {
  const at = (quality: number): Promise<Uint8Array> =>
    promisify(brotliCompress)(bytes, {
      chunkSize: 2 ** 18,
      params: { [constants.BROTLI_PARAM_QUALITY]: quality, [constants.BROTLI_PARAM_SIZE_HINT]: bytes.length },
    });
  if (bytes.length >= PROBED_BYTES && (await at(1)).length > (1 - LEAST_SAVING) * bytes.length)
    return undefined;
  const { small, quality } = QUALITIES[effort];
  const compressed = await at(bytes.length <= small ? constants.BROTLI_MAX_QUALITY : quality);
  return compressed.length < bytes.length ? compressed : undefined;
}

/** Checks every piece and notes where it lies. The channels then read them by position, each at its own pace. */
export async function readRecipe(file: Seekable): Promise<Recipe> {
  const reader = new FileReader(seekableInput(file));
  await reader.readVersion();
  let source: SourceFile | undefined;
  const pieces = Array.from({ length: CHANNELS }, (): Seekable[] => []);
  const { count, runs } = await reader.open((piece) => {
    if (!source) source = readRecipeHead(piece);
    else if (piece.length < 2) throw badRecipe('a piece is empty');
    else if (piece[0] >= CHANNELS) throw needsLaterRelease(`recipe channel ${piece[0]}`);
    else
      pieces[piece[0]].push(partOf(file, reader.position - CRC_BYTES - piece.length + 1, piece.length - 1));
  });
  if (!source) throw new IwtError('unsupported', 'it holds an image, not a packed file; use "iwt decode"');
  // Without pages, nobody else reads on to the end of the file.
  if (count === 0) for await (const _ of runs);
  return { source, hasPages: count !== 0, channels: pieces.map((list) => streamInput(expand(list))) };
}

async function* expand(pieces: readonly Seekable[]): AsyncGenerator<Uint8Array> {
  for (const piece of pieces) {
    const bytes = piece.readAt(0, piece.size);
    const [method, content] = [bytes[0], bytes.subarray(1)];
    if (method > BROTLI) throw needsLaterRelease(`recipe compression ${method}`);
    yield method === STORED
      ? content
      : await promisify(brotliDecompress)(content, {
          chunkSize: 2 ** 18,
          maxOutputLength: PIECE_BYTES,
        }).catch(() => {
          throw badRecipe('a piece does not decompress');
        });
  }
}
