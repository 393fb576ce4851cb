import { allocateSamples, type Samples } from '../image.js';

// PNG, PNM and TIFF pack rows alike: high bits first, each row padded to a whole byte.

const STRIP_BYTES = 2 ** 20;

export function packedRowBytes(rowSamples: number, depth: number): number {
  return Math.ceil((rowSamples * depth) / 8);
}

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

export function unpackRows(bytes: Uint8Array, rowSamples: number, depth: number): Samples {
  if (depth === 8) return bytes;
  const mask = 2 ** depth - 1;
  const samples = allocateSamples(mask, (bytes.length / packedRowBytes(rowSamples, depth)) * rowSamples);
  for (let index = 0, position = 0; index < samples.length; ) {
    for (let end = index + rowSamples, held = 0, bits = 0; index < end; index++) {
      for (; bits < depth; bits += 8) held = (held << 8) | bytes[position++];
      bits -= depth;
      samples[index] = (held >> bits) & mask;
    }
  }
  return samples;
}

export function packRows(samples: Samples, rowSamples: number, depth: number): Uint8Array {
  if (depth === 8 && samples instanceof Uint8Array) return samples;
  const bytes = new Uint8Array((samples.length / rowSamples) * packedRowBytes(rowSamples, depth));
  for (let index = 0, position = 0; index < samples.length; ) {
    let held = 0;
    let bits = 0;
    for (const end = index + rowSamples; index < end; index++) {
      held = (held << depth) | samples[index];
      for (bits += depth; bits >= 8; bits -= 8) bytes[position++] = held >> (bits - 8);
    }
    if (bits > 0) bytes[position++] = held << (8 - bits);
  }
  return bytes;
}

/** Flips the bits of `mask` in every `step`th sample of a copy: black for white, or signed for offset. */
export function flipBits(samples: Samples, mask: number, step = 1): Samples {
  const flipped = samples instanceof Uint8Array ? new Uint8Array(samples) : new Uint16Array(samples);
  for (let index = 0; index < flipped.length; index += step) flipped[index] ^= mask;
  return flipped;
}
