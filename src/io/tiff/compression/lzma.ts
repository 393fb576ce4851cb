import { xz } from '@napi-rs/lzma';
import { crc32 } from '../../../platform/index.js';
import { tooManySamples } from '../errors.js';
import { packUnsigned, readUnsigned } from '../numbers.js';
import type { Expanded } from './expanded.js';

const STREAM_HEADER_BYTES = 12;
/** How libtiff's block header begins: its size, two filters, and first the delta filter with one byte of settings. */
const LIBTIFF_BLOCK = [2, 1, 3, 1];

export function expandLzma(input: Uint8Array, capacity: number): Expanded {
  if (statedSize(input) > capacity) throw tooManySamples();
  if (!LIBTIFF_BLOCK.every((byte, index) => input[STREAM_HEADER_BYTES + index] === byte)) {
    return { bytes: xz.decompressSync(input) };
  }
  // The package lacks the delta filter. So the block is made to name LZMA2 alone, and the filter is undone here.
  const stream = new Uint8Array(input);
  const header = stream.subarray(STREAM_HEADER_BYTES);
  const distance = header[4] + 1;
  header.set([LIBTIFF_BLOCK[0], 0, ...header.subarray(5, 8), 0, 0, 0], 0);
  header.set(packUnsigned([crc32(header.subarray(0, 8))], 4, true), 8);
  const bytes = xz.decompressSync(stream);
  for (let index = distance; index < bytes.length; index++) bytes[index] += bytes[index - distance];
  return { bytes };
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
