// A recipe is a list of steps, each of which gives the next bytes of the file; docs/format/packed.md specifies them.
// A layer is a step that is followed by a list of its own, and gives that list's bytes compressed or filtered.
import { type ByteReader, ByteWriter } from '../base/bytes.js';
import { IwtError } from '../errors.js';
import type { Input } from '../io/input.js';
import type { Seekable, Spool } from '../io/seekable.js';

export const STEP = {
  end: 0,
  kept: 1,
  samples: 2,
  metadata: 3,
  deflate: 4,
  lzw: 5,
  packBits: 6,
  chunks: 7,
  filters: 8,
  differences: 9,
  floatDifferences: 10,
  reversedBits: 11,
  widened: 12,
} as const;

/** A layer that has been taken off the start of some bytes. */
export interface Peeled {
  step: number;
  fields: Uint8Array;
  /** How many of the outer bytes it takes. */
  used: number;
  inner: Seekable;
  /** For Deflate: the levels of zlib that may have written it, the likeliest first. */
  levels?: readonly number[];
}

/** Takes a layer off, or throws. What it has to hold goes into `scratch`. */
export type Peel = (outer: Seekable, scratch: Pick<Spool, 'collect'>) => Peeled | Promise<Peeled>;

/** Puts a layer back on all of `inner`. */
export type Wrap = (fields: ByteReader, inner: Input) => AsyncIterable<Uint8Array>;

export function varints(...values: readonly number[]): Uint8Array {
  const writer = new ByteWriter();
  for (const value of values) writer.varint(value);
  return writer.finish();
}

/** The source is not what its locator took it for. */
export function misfit(what: string): IwtError {
  return new IwtError('invalid-image', what);
}

export function badRecipe(what: string): IwtError {
  return new IwtError('damaged', `the recipe is wrong: ${what}`);
}
