// Between the bytes of a strip or tile and its samples. Samples are moved as unsigned words, whatever their type,
// which leaves every NaN as it is.
import { bytesOf } from '../../base/bytes.js';
import { packRows, unpackRows } from '../../packing.js';
import type { PageSamples } from '../../page.js';
import { swapBytes } from './numbers.js';
import type { Grid, PieceShape } from './pieces.js';

/** One to a sample, or two if it has 64 bits. */
export type Words = Uint8Array | Uint16Array | Uint32Array;

/** Some pixels in an array of words. All three numbers count words. */
export interface Window {
  words: Words;
  start: number;
  pixelStep: number;
  rowStep: number;
}

export function wordsOf(samples: PageSamples): Words {
  const { buffer, byteOffset, byteLength } = samples;
  return samples instanceof Float32Array || samples instanceof Float64Array
    ? new Uint32Array(buffer, byteOffset, byteLength / 4)
    : samples;
}

/** Fresh words from whole rows. */
export function unpackWords(
  bytes: Uint8Array,
  { width, channels, bits, rowBytes }: PieceShape,
  littleEndian: boolean,
): Words {
  if (bits < 16 && bits !== 8) return unpackRows(bytes, width * channels, bits);
  const copy = new Uint8Array(bytes);
  if (isWholeWords(bits)) {
    if (!littleEndian) swapBytes(copy, bits / 8);
    return bits === 8 ? copy : bits === 16 ? new Uint16Array(copy.buffer) : new Uint32Array(copy.buffer);
  }
  if (bits === 24 && littleEndian) swapBytes(copy, 3);
  const words = new Uint32Array((bytes.length / rowBytes) * width * channels);
  for (let index = 0, position = 0; index < words.length; ) {
    for (let end = index + width * channels, held = 0, count = 0; index < end; index++) {
      for (; count < bits; count += 8) held = held * 256 + copy[position++];
      count -= bits;
      words[index] = held / (1 << count);
      held %= 1 << count;
    }
  }
  return words;
}

/** The reverse of `unpackWords`. The words may be changed. */
export function packWords(
  words: Words,
  { width, channels, bits, rowBytes }: PieceShape,
  littleEndian: boolean,
): Uint8Array {
  if (isWholeWords(bits)) return littleEndian ? bytesOf(words) : swapBytes(bytesOf(words), bits / 8);
  if (!(words instanceof Uint32Array)) return packRows(words, width * channels, bits);
  const bytes = new Uint8Array((words.length / (width * channels)) * rowBytes);
  for (let index = 0, position = 0; index < words.length; ) {
    let [held, count] = [0, 0];
    for (const end = index + width * channels; index < end; index++) {
      held = (held % (1 << count)) * 2 ** bits + words[index];
      for (count += bits; count >= 8; count -= 8) bytes[position++] = held / 2 ** (count - 8);
    }
    if (count > 0) bytes[position++] = held * 2 ** (8 - count);
  }
  return bits === 24 && littleEndian ? swapBytes(bytes, 3) : bytes;
}

export function isWholeWords(bits: number): boolean {
  return bits === 8 || bits === 16 || bits === 32 || bits === 64;
}

export function wordsPerPixel({ channels, bits }: PieceShape): number {
  return channels * Math.ceil(bits / 32);
}

/** The same pixels in the rows of a piece, and in whole rows of its page. */
export function pieceWindows(grid: Grid, pieceWords: Words, pageWords: Words, plane: number, column: number) {
  const lanes = wordsPerPixel(grid.piece);
  const pixelStep = lanes * grid.planes;
  const left = column * grid.piece.width;
  const piece: Window = { words: pieceWords, start: 0, pixelStep: lanes, rowStep: lanes * grid.piece.width };
  const page: Window = {
    words: pageWords,
    start: left * pixelStep + plane * lanes,
    pixelStep,
    rowStep: pixelStep * grid.width,
  };
  return { piece, page, width: Math.min(grid.piece.width, grid.width - left), lanes };
}

/** Copies `lanes` words of each pixel of a rectangle. */
export function copyPixels(from: Window, to: Window, width: number, height: number, lanes: number): void {
  const [source, target] = [from.words, to.words];
  for (let y = 0; y < height; y++) {
    let [read, written] = [from.start + y * from.rowStep, to.start + y * to.rowStep];
    if (from.pixelStep === to.pixelStep) {
      target.set(source.subarray(read, read + width * lanes), written);
      continue;
    }
    for (let x = 0; x < width; x++, read += from.pixelStep, written += to.pixelStep) {
      for (let lane = 0; lane < lanes; lane++) target[written + lane] = source[read + lane];
    }
  }
}
