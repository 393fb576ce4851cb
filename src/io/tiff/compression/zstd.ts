import { Decompress } from 'fzstd';
import { tooManySamples } from '../errors.js';
import { readUnsigned } from '../numbers.js';
import type { Expanded } from './expanded.js';

const MAGIC = 0xfd2fb528;
const ONE_SEGMENT = 0x20;
const SMALLEST_WINDOW_BITS = 10;

export function expandZstd(input: Uint8Array, capacity: number): Expanded {
  if (readUnsigned(input, 0, 4, true) !== MAGIC) throw new Error('it is not Zstandard');
  const bytes = new Uint8Array(capacity);
  let written = 0;
  const decoder = new Decompress((block) => {
    if (written + block.length > capacity) throw tooManySamples();
    bytes.set(block, written);
    written += block.length;
  });
  decoder.push(withWindowFor(input, capacity), true);
  return { bytes: bytes.subarray(0, written) };
}

/** The decoder moves its whole window for each block, and writers ask for megabytes however small the strip. */
function withWindowFor(frame: Uint8Array, capacity: number): Uint8Array {
  const flags = frame[4];
  if (flags & ONE_SEGMENT) {
    // The window is the content, whose size follows the dictionary's id.
    const size = readUnsigned(frame, 5 + [0, 1, 2, 4][flags & 3], 2 ** (flags >> 6), true);
    if (size > capacity) throw tooManySamples();
    return frame;
  }
  const copy = new Uint8Array(frame);
  copy[5] = Math.min(frame[5], Math.max(0, Math.ceil(Math.log2(2 * capacity)) - SMALLEST_WINDOW_BITS) << 3);
  return copy;
}
