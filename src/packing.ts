import { allocateSamples, type Samples } from './image.js';

// PNG, PNM, TIFF and the stored mode pack rows alike: high bits first, each row padded to a whole byte.

export function packedRowBytes(rowSamples: number, depth: number): number {
  return Math.ceil((rowSamples * depth) / 8);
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
