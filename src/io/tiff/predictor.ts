import type { PieceShape } from './pieces.js';
import type { Words } from './words.js';

/** Replaces each sample by its difference from the one a pixel to the left. */
export function applyHorizontal(words: Words, { width, channels, bits }: PieceShape): void {
  if (bits < 64) {
    difference(words, width * channels, channels);
    return;
  }
  const wide = new BigUint64Array(words.buffer, words.byteOffset, words.length / 2);
  for (let start = 0; start < wide.length; start += width * channels) {
    for (let x = start + width * channels - 1; x >= start + channels; x--) wide[x] -= wide[x - channels];
  }
}

export function undoHorizontal(words: Words, { width, channels, bits }: PieceShape): void {
  if (bits < 64) {
    accumulate(words, width * channels, channels);
    return;
  }
  const wide = new BigUint64Array(words.buffer, words.byteOffset, words.length / 2);
  for (let start = 0; start < wide.length; start += width * channels) {
    for (let x = start + channels; x < start + width * channels; x++) wide[x] += wide[x - channels];
  }
}

/**
 * The float predictor sorts a row's bytes by significance, highest first, and differences those. Gives the rows
 * little-endian, whatever the order of the file.
 */
export function undoFloat(bytes: Uint8Array, { width, channels, bits, rowBytes }: PieceShape): Uint8Array {
  const sorted = new Uint8Array(bytes);
  accumulate(sorted, rowBytes, channels);
  const rows = new Uint8Array(bytes.length);
  const size = bits / 8;
  for (let start = 0, read = 0; start < rows.length; start += rowBytes) {
    for (let byte = size - 1; byte >= 0; byte--) {
      for (let sample = 0; sample < width * channels; sample++)
        rows[start + sample * size + byte] = sorted[read++];
    }
  }
  return rows;
}

/** The reverse of `undoFloat`. */
export function applyFloat(rows: Uint8Array, { width, channels, bits, rowBytes }: PieceShape): Uint8Array {
  const sorted = new Uint8Array(rows.length);
  const size = bits / 8;
  for (let start = 0, written = 0; start < rows.length; start += rowBytes) {
    for (let byte = size - 1; byte >= 0; byte--) {
      for (let sample = 0; sample < width * channels; sample++)
        sorted[written++] = rows[start + sample * size + byte];
    }
  }
  difference(sorted, rowBytes, channels);
  return sorted;
}

function difference(words: Words, rowLength: number, step: number): void {
  for (let start = 0; start < words.length; start += rowLength) {
    for (let x = start + rowLength - 1; x >= start + step; x--) words[x] -= words[x - step];
  }
}

function accumulate(words: Words, rowLength: number, step: number): void {
  for (let start = 0; start < words.length; start += rowLength) {
    for (let x = start + step; x < start + rowLength; x++) words[x] += words[x - step];
  }
}
