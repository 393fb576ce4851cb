import { xz } from '@napi-rs/lzma';
import { tooManySamples } from '../errors.js';
import { readUnsigned } from '../numbers.js';
import type { Expanded } from './expanded.js';

const STREAM_HEADER_BYTES = 12;

export function expandLzma(input: Uint8Array, capacity: number): Expanded {
  if (statedSize(input) > capacity) throw tooManySamples();
  return { bytes: xz.decompressSync(input) };
}

/** The sum of the sizes that the LZMA2 chunks of an .xz stream state, since the package takes no limit. */
function statedSize(stream: Uint8Array): number {
  const check = stream[7] & 15;
  const checkBytes = check === 0 ? 0 : 4 << Math.floor((check - 1) / 3);
  const short = (place: number): number => readUnsigned(stream, place, 2, false) + 1;
  let size = 0;
  // A block is a header, chunks, a zero, padding and a checksum. The index that follows the last begins with a zero.
  for (let at = STREAM_HEADER_BYTES; stream[at] > 0; at = 4 * Math.ceil((at + 1) / 4) + checkBytes) {
    for (at += 4 * (stream[at] + 1); stream[at] > 0; ) {
      const control = stream[at];
      const isStored = control < 0x80;
      size += (isStored ? 0 : (control & 0x1f) << 16) + short(at + 1);
      at += isStored ? 3 + short(at + 1) : (control >= 0xc0 ? 6 : 5) + short(at + 3);
    }
  }
  return size;
}
