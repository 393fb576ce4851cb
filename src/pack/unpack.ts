import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { decodeSequence } from '../codec/decode.js';
import type { RunOptions } from '../codec/options.js';
import type { RunnerOptions } from '../codec/threads/runner.js';
import type { SourceFile } from '../container/recipe-head.js';
import { IwtError } from '../errors.js';
import { seekableInput } from '../io/input.js';
import { piecesOf, type Seekable } from '../io/seekable.js';
import { type PageSequence, sequenceOf } from '../page.js';
import { breathe } from '../platform/pace.js';
import { allowanceFor } from './limits.js';
import { rebuild } from './rebuild.js';
import { readRecipe } from './recipe.js';

export type UnpackOptions = Pick<RunOptions, 'threads' | 'onProgress'> & RunnerOptions;

export interface Unpacking {
  source: SourceFile;
  /** They throw at the end, at the latest, unless they were the source. */
  pieces: AsyncIterable<Uint8Array>;
}

/** `pages`, if given, stand in for those of the file, which are then not decoded. */
export async function unpackFile(
  file: Seekable,
  { onProgress, ...options }: UnpackOptions = {},
  pages?: PageSequence,
): Promise<Unpacking> {
  const recipe = await readRecipe(file);
  const { source } = recipe;
  const decode = async (): Promise<PageSequence> =>
    recipe.hasPages
      ? decodeSequence(seekableInput(file), {
          ...options,
          maxPixels: Math.min(allowanceFor(source.bytes), Number.MAX_SAFE_INTEGER),
        })
      : sequenceOf();
  async function* pieces(): AsyncGenerator<Uint8Array> {
    const hash = createHash('sha256');
    let bytes = 0;
    for await (const piece of rebuild(recipe, pages ?? (await decode()))) {
      bytes += piece.length;
      if (bytes > source.bytes) break;
      hash.update(piece);
      onProgress?.(bytes / source.bytes);
      yield piece;
    }
    if (bytes !== source.bytes || hash.digest('hex') !== source.sha256) {
      throw new IwtError('damaged', 'what it unpacks to lacks the SHA-256 of its source');
    }
  }
  return { source, pieces: pieces() };
}

/** Unpacks to nowhere. */
export async function checkUnpacking({ source, pieces }: Unpacking): Promise<SourceFile> {
  for await (const _ of pieces);
  return source;
}

export async function identify(file: Seekable): Promise<SourceFile> {
  const hash = createHash('sha256');
  for (const piece of piecesOf(file)) {
    hash.update(piece);
    await breathe();
  }
  return { bytes: file.size, sha256: hash.digest('hex') };
}

export async function unpacksTo(packed: Seekable, file: Seekable, options?: UnpackOptions): Promise<boolean> {
  const unpacking = await unpackFile(packed, options);
  const isItsSource = isDeepStrictEqual(unpacking.source, await identify(file));
  if (isItsSource) await checkUnpacking(unpacking);
  return isItsSource;
}
