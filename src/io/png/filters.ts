import { invalidPng } from './chunks.js';

// In both directions `step` is the bytes in a pixel (at least 1), and `above` the row over the present one.
// Where no byte depends on the result for another, four are taken at once in a 32-bit word.

const NONE = 0;
const SUB = 1;
const UP = 2;
const AVERAGE = 3;
const PAETH = 4;

/** Prime, so that the bytes on which a filter is chosen fall on every channel. */
const SAMPLING_STRIDE = 29;
/** Paeth takes several times as long as the others, in both directions, so it has to be clearly better. */
const PAETH_HANDICAP = 1.03;

const HIGH_BITS = 0x80808080 | 0;

const wordsOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Undoes a filter in place. */
export function unfilterRow(filter: number, row: Uint8Array, above: Uint8Array, step: number): void {
  if (filter > PAETH) throw invalidPng(`a row has the unknown filter ${filter}`);
  if (filter === UP) addAbove(row, above);
  else if (filter !== NONE) {
    const undo = filter === SUB ? addLeft : filter === AVERAGE ? addAverage : addPaeth;
    for (let first = 0; first < step; first++) undo(row, first, step, above);
  }
}

function addAbove(row: Uint8Array, above: Uint8Array): void {
  const words = wordsOf(row);
  const upper = wordsOf(above);
  let x = 0;
  for (const last = row.length - 4; x <= last; x += 4) {
    const a = words.getInt32(x, true);
    const b = upper.getInt32(x, true);
    words.setInt32(x, ((a & ~HIGH_BITS) + (b & ~HIGH_BITS)) ^ ((a ^ b) & HIGH_BITS), true);
  }
  for (; x < row.length; x++) row[x] += above[x];
}

// These go along one byte of each pixel, so that the neighbours stay in registers.

function addLeft(row: Uint8Array, first: number, step: number): void {
  for (let x = first, left = 0, end = row.length; x < end; x += step) {
    left = (row[x] + left) & 255;
    row[x] = left;
  }
}

function addAverage(row: Uint8Array, first: number, step: number, above: Uint8Array): void {
  for (let x = first, left = 0, end = row.length; x < end; x += step) {
    left = (row[x] + ((left + above[x]) >> 1)) & 255;
    row[x] = left;
  }
}

function addPaeth(row: Uint8Array, first: number, step: number, above: Uint8Array): void {
  for (let x = first, left = 0, corner = 0, end = row.length; x < end; x += step) {
    const up = above[x];
    left = (row[x] + paeth(left, up, corner)) & 255;
    row[x] = left;
    corner = up;
  }
}

/** Writes a filter's number and the filtered row to `out`. Palettes and packed pixels do best unfiltered. */
export function filterRow(
  row: Uint8Array,
  above: Uint8Array,
  step: number,
  predict: boolean,
  out: Uint8Array,
): void {
  const isRepeat = predict && Buffer.compare(row, above) === 0;
  const filter = isRepeat ? UP : predict && row.length >= step + 4 ? chooseFilter(row, above, step) : NONE;
  out[0] = filter;
  if (isRepeat) out.fill(0, 1, 1 + row.length);
  else applyFilter(filter, row, above, step, out.subarray(1));
}

/** Unless the filter is None, the row is at least four bytes longer than `step`. */
export function applyFilter(
  filter: number,
  row: Uint8Array,
  above: Uint8Array,
  step: number,
  out: Uint8Array,
): void {
  if (filter === NONE) out.set(row);
  else if (filter === PAETH)
    for (let first = 0; first < step; first++) subtractPaeth(row, first, step, above, out);
  else subtractMean(row, above, step, filter, out);
}

/** Sub and Up predict by the mean of one neighbour and itself. */
function subtractMean(
  row: Uint8Array,
  above: Uint8Array,
  step: number,
  filter: number,
  out: Uint8Array,
): void {
  for (let x = 0; x < step; x++) out[x] = row[x] - (filter === SUB ? 0 : above[x] >> (filter === UP ? 0 : 1));
  const left = wordsOf(row);
  const up = wordsOf(above.subarray(step));
  subtractMeanOf(
    wordsOf(row.subarray(step)),
    filter === UP ? up : left,
    filter === SUB ? left : up,
    wordsOf(out.subarray(step)),
  );
}

/** The last word overlaps the one before it. */
function subtractMeanOf(values: DataView, first: DataView, second: DataView, out: DataView): void {
  for (let next = 0, last = values.byteLength - 4; next < last + 4; next += 4) {
    const x = Math.min(next, last);
    const a = first.getInt32(x, true);
    const b = second.getInt32(x, true);
    const mean = ((a & b) + (((a ^ b) >> 1) & ~HIGH_BITS)) | 0;
    const word = values.getInt32(x, true);
    out.setInt32(x, ((word | HIGH_BITS) - (mean & ~HIGH_BITS)) ^ ((word ^ ~mean) & HIGH_BITS), true);
  }
}

function subtractPaeth(
  row: Uint8Array,
  first: number,
  step: number,
  above: Uint8Array,
  out: Uint8Array,
): void {
  for (let x = first, left = 0, corner = 0, end = row.length; x < end; x += step) {
    const value = row[x];
    const up = above[x];
    out[x] = value - paeth(left, up, corner);
    left = value;
    corner = up;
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
  const least = Math.min(sub, up, average, PAETH_HANDICAP * nearest);
  return least === up ? UP : least === sub ? SUB : least === average ? AVERAGE : PAETH;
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
