import type { Expanded } from './expanded.js';

const CLEAR = 256;
const END = 257;
const FIRST_FREE = 258;
const MIN_WIDTH = 9;
const MAX_WIDTH = 12;

// Every string of the table has been written before, so an entry is a place in the output and a length.
const starts = new Uint32Array(2 ** MAX_WIDTH);
const lengths = new Uint16Array(2 ** MAX_WIDTH);

/** Stops at the end code, at a code that cannot be, or when `capacity` bytes are out. */
export function expandLzw(input: Uint8Array, capacity: number): Expanded {
  // Before TIFF 6, codes were packed from the low bit and widened one code later. Both kinds begin with CLEAR.
  const isOld = input[0] === 0 && (input[1] & 1) === 1;
  const output = new Uint8Array(capacity);
  let [used, written, held, bits] = [0, 0, 0, 0];
  let [width, free, lastLength] = [MIN_WIDTH, FIRST_FREE, 0];
  while (written < capacity) {
    for (; bits < width && used < input.length; bits += 8) {
      held = isOld ? held | (input[used++] << bits) : (held << 8) | input[used++];
    }
    if (bits < width) break;
    bits -= width;
    const code = (isOld ? held : held >> bits) & ((1 << width) - 1);
    if (isOld) held >>= width;
    if (code === END) break;
    if (code === CLEAR) {
      [width, free, lastLength] = [MIN_WIDTH, FIRST_FREE, 0];
      continue;
    }
    if (lastLength > 0 && free < starts.length) {
      starts[free] = written - lastLength;
      lengths[free++] = lastLength + 1;
      if (free + (isOld ? 0 : 1) === 1 << width && width < MAX_WIDTH) width++;
    }
    if (code >= free) break;
    if (code < CLEAR) {
      output[written++] = code;
      lastLength = 1;
    } else {
      lastLength = Math.min(lengths[code], capacity - written);
      for (let from = starts[code], end = from + lastLength; from < end; ) output[written++] = output[from++];
    }
  }
  return { bytes: output.subarray(0, written), used };
}
