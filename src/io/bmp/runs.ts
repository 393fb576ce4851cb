import { allocateSamples, type Samples } from '../../image.js';
import { type BmpHeader, invalidBmp } from './header.js';

/** What follows a count of zero; any other value counts literal pixels. */
const [END_OF_ROW, END_OF_IMAGE, MOVE] = [0, 1, 2];

/** Expands RLE4 or RLE8 to indices, and says how many bytes that took. Pixels that are passed over get 0. */
export function expandRuns(bytes: Uint8Array, header: BmpHeader): { indices: Samples; length: number } {
  const { width, height, depth, topDown, rowBytes } = header;
  const indices = allocateSamples(255, width * height);
  let [at, x, row] = [0, 0, 0];
  const take = (count: number): number => {
    if (at + count > bytes.length) throw invalidBmp('the file is cut short');
    at += count;
    return at - count;
  };
  /** With a `step` of 0, the one byte at `from` is repeated. */
  const put = (count: number, from: number, step: number): void => {
    // Some writers code a row's padding too.
    if (row >= height || x + count > (8 * rowBytes) / depth) throw invalidBmp('a run lies outside the image');
    const start = (topDown ? row : height - 1 - row) * width + x;
    for (let index = 0; index < Math.min(count, width - x); index++) {
      const byte = bytes[from + step * ((index * depth) >> 3)];
      indices[start + index] = depth === 8 ? byte : index & 1 ? byte & 15 : byte >> 4;
    }
    x += count;
  };
  while (at < bytes.length || row + Number(x >= width) < height) {
    const [count, code] = [bytes[take(1)], bytes[take(1)]];
    if (count > 0) put(count, at - 1, 0);
    else if (code === END_OF_IMAGE) break;
    else if (code === END_OF_ROW) [x, row] = [0, row + 1];
    else if (code === MOVE) [x, row] = [x + bytes[take(1)], row + bytes[take(1)]];
    else put(code, take(2 * Math.ceil((code * depth) / 16)), 1);
  }
  return { indices, length: at };
}
