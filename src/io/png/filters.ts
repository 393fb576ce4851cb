import { invalidPng } from './chunks.js';

// In both directions `step` is the bytes in a pixel (at least 1), and `above` the row over the first one.

const NONE = 0;
const SUB = 1;
const UP = 2;
const AVERAGE = 3;
const PAETH = 4;

/** Prime, so that the bytes on which a filter is chosen fall on every channel. */
const SAMPLING_STRIDE = 13;

/** Turns rows that each begin with their filter's number into plain rows. */
export function unfilterRows(filtered: Uint8Array, above: Uint8Array, step: number): Uint8Array {
  const length = above.length;
  const rows = new Uint8Array((filtered.length / (length + 1)) * length);
  for (let from = 0, to = 0, previous = above; to < rows.length; from += length + 1, to += length) {
    const row = rows.subarray(to, to + length);
    row.set(filtered.subarray(from + 1, from + 1 + length));
    unfilterRow(filtered[from], row, previous, step);
    previous = row;
  }
  return rows;
}

function unfilterRow(filter: number, row: Uint8Array, above: Uint8Array, step: number): void {
  const length = row.length;
  switch (filter) {
    case NONE:
      return;
    case SUB:
      for (let x = step; x < length; x++) row[x] += row[x - step];
      return;
    case UP:
      for (let x = 0; x < length; x++) row[x] += above[x];
      return;
    case AVERAGE:
      for (let x = 0; x < step; x++) row[x] += above[x] >> 1;
      for (let x = step; x < length; x++) row[x] += (row[x - step] + above[x]) >> 1;
      return;
    case PAETH:
      for (let x = 0; x < step; x++) row[x] += above[x];
      for (let x = step; x < length; x++) row[x] += paeth(row[x - step], above[x], above[x - step]);
      return;
    default:
      throw invalidPng(`a row has the unknown filter ${filter}`);
  }
}

/** Puts a filter's number before each row and applies it. Palettes and packed pixels do best unfiltered. */
export function filterRows(rows: Uint8Array, above: Uint8Array, step: number, predict: boolean): Uint8Array {
  const length = above.length;
  const filtered = new Uint8Array((rows.length / length) * (length + 1));
  for (let from = 0, to = 0, previous = above; from < rows.length; from += length, to += length + 1) {
    const row = rows.subarray(from, from + length);
    filtered[to] = predict ? chooseFilter(row, previous, step) : NONE;
    filterRow(filtered[to], row, previous, step, filtered.subarray(to + 1, to + 1 + length));
    previous = row;
  }
  return filtered;
}

function filterRow(filter: number, row: Uint8Array, above: Uint8Array, step: number, out: Uint8Array): void {
  const length = row.length;
  out.set(row);
  switch (filter) {
    case SUB:
      for (let x = step; x < length; x++) out[x] -= row[x - step];
      return;
    case UP:
      for (let x = 0; x < length; x++) out[x] -= above[x];
      return;
    case AVERAGE:
      for (let x = 0; x < step; x++) out[x] -= above[x] >> 1;
      for (let x = step; x < length; x++) out[x] -= (row[x - step] + above[x]) >> 1;
      return;
    case PAETH:
      for (let x = 0; x < step; x++) out[x] -= above[x];
      for (let x = step; x < length; x++) out[x] -= paeth(row[x - step], above[x], above[x - step]);
  }
}

/** The filter with the least absolute error on a sample of the row. */
function chooseFilter(row: Uint8Array, above: Uint8Array, step: number): number {
  let sub = 0;
  let up = 0;
  let average = 0;
  let nearest = 0;
  for (let x = step; x < row.length; x += SAMPLING_STRIDE) {
    const left = row[x - step];
    sub += wrappedSize(row[x] - left);
    up += wrappedSize(row[x] - above[x]);
    average += wrappedSize(row[x] - ((left + above[x]) >> 1));
    nearest += wrappedSize(row[x] - paeth(left, above[x], above[x - step]));
  }
  const least = Math.min(sub, up, average, nearest);
  return least === up ? UP : least === sub ? SUB : least === nearest ? PAETH : AVERAGE;
}

/** The magnitude of a difference as the filtered byte holds it, modulo 256. */
function wrappedSize(difference: number): number {
  const wrapped = (difference << 24) >> 24;
  return (wrapped ^ (wrapped >> 31)) - (wrapped >> 31);
}

/**
 * The neighbour nearest to left + up - corner. That is the corner if 3 corner - left - up lies between the
 * other two, and else the one on the far side. It selects by masks, as branches mispredict on photographs.
 */
function paeth(left: number, up: number, corner: number): number {
  const swap = (left - up) & ((left - up) >> 31);
  const low = up + swap;
  const high = left - swap;
  const threshold = 3 * corner - left - up;
  const lowOrCorner = low ^ ((low ^ corner) & ((threshold - high) >> 31));
  return high ^ ((high ^ lowOrCorner) & ((low - threshold) >> 31));
}
