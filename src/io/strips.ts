import type { Samples } from '../image.js';
import { packRows, unpackRows } from '../packing.js';
import { asBuffer } from './bytes.js';

const STRIP_BYTES = 2 ** 20;

/** Cuts `height` rows into strips of about a million samples, and gives the number of rows in each. */
export function* stripHeights(height: number, rowSamples: number): Generator<number> {
  const most = Math.max(1, Math.floor(STRIP_BYTES / rowSamples));
  for (let left = height; left > 0; left -= most) yield Math.min(most, left);
}

/** The same rows in strips of a handy size, without copying. */
export async function* boundedStrips(
  strips: AsyncIterable<Samples>,
  rowSamples: number,
): AsyncGenerator<Samples> {
  for await (const strip of strips) {
    let start = 0;
    for (const rows of stripHeights(strip.length / rowSamples, rowSamples)) {
      yield strip.subarray(start, start + rows * rowSamples);
      start += rows * rowSamples;
    }
  }
}

/** `unpackRows` for bytes that may be used up: 16-bit samples take their place. */
export function takeRows(bytes: Uint8Array, rowSamples: number, depth: number): Samples {
  if (depth !== 16) return unpackRows(bytes, rowSamples, depth);
  const { buffer, byteOffset } = asBuffer(
    bytes.byteOffset % 2 === 0 ? bytes : new Uint8Array(bytes),
  ).swap16();
  return new Uint16Array(buffer, byteOffset, bytes.length / 2);
}

/** `packRows`, with Node's quicker swap for 16 bits. */
export function storedRows(samples: Samples, rowSamples: number, depth: number): Uint8Array {
  if (depth !== 16) return packRows(samples, rowSamples, depth);
  return new Uint8Array(asBuffer(new Uint16Array(samples)).swap16().buffer);
}

/** Flips the bits of `mask` in every `step`th sample of a copy: black for white, or signed for offset. */
export function flipBits(samples: Samples, mask: number, step = 1): Samples {
  const flipped = samples instanceof Uint8Array ? new Uint8Array(samples) : new Uint16Array(samples);
  for (let index = 0; index < flipped.length; index += step) flipped[index] ^= mask;
  return flipped;
}
