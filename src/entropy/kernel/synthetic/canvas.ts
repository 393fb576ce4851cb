// The pixels coded so far. Each is a 16-bit id into a table of colours, whatever the depth and channels,
// and an 8-bit tone for finding places that look alike.
import { channels, height, maxValue, tableBits, width } from './job';
import { hashLanes, sumLanes } from './vectors';

/** Columns on each side and rows on top, so that no neighbourhood needs a bounds check. */
const SIDE_MARGIN = 16;
const TOP_MARGIN = 6;
/** Spans and matches read ahead of the last pixel. */
const BOTTOM_MARGIN = 3;
const ID_COUNT = 65536;
export const NO_ID = -1;

/** The pixel in hand, laid out as a colour. The decoder fills it in. */
export const PIXEL = memory.data(16, 16);

export let stride = 0;
let ids: usize = 0;
let tones: usize = 0;
/** For each id: eight 16-bit lanes, the samples and then zeros. Id 0 stays all zeros. */
let colors: usize = 0;
let colorTones: usize = 0;
/** For each id: whether it was painted since the hand last passed. */
let inUse: usize = 0;
let hand = 0;
let idsByHash: usize = 0;
let hashShift: u32 = 0;

export function startCanvas(): void {
  stride = width + 2 * SIDE_MARGIN;
  const area = stride * (TOP_MARGIN + height + BOTTOM_MARGIN);
  ids = heap.alloc(2 * area);
  tones = heap.alloc(area);
  colors = heap.alloc(16 * ID_COUNT);
  colorTones = heap.alloc(ID_COUNT);
  inUse = heap.alloc(ID_COUNT);
  const bits = tableBits(4, 18);
  idsByHash = heap.alloc(2 << bits);
  hashShift = 32 - bits;
}

/** @inline */
export function positionOf(x: i32, y: i32): i32 {
  return (y + TOP_MARGIN) * stride + SIDE_MARGIN + x;
}

/** @inline */
export function idAt(position: i32): i32 {
  return load<u16>(ids + 2 * position);
}

/** Eight ids from `position` on. @inline */
export function idsAt(position: i32): v128 {
  return v128.load(ids + 2 * position);
}

/** A bit for each of eight pixels that differs from the one `distance` back. @inline */
export function changes(position: i32, distance: i32): i32 {
  return i16x8.bitmask(i16x8.ne(idsAt(position), idsAt(position - distance)));
}

/** Sixteen tones from `position` on. @inline */
export function tonesAt(position: i32): v128 {
  return v128.load(tones + position);
}

/** @inline */
export function colorOf(id: i32): v128 {
  return v128.load(colors + 16 * id);
}

/** @inline */
export function sampleOf(id: i32, channel: i32): i32 {
  return load<u16>(colors + 16 * id + 2 * channel);
}

/** @inline */
export function holds(id: i32, color: v128): bool {
  return !v128.any_true(v128.xor(colorOf(id), color));
}

/** @inline */
export function isPixel(id: i32): bool {
  return holds(id, v128.load(PIXEL));
}

/** @inline */
export function paint(position: i32, id: i32): void {
  store<u16>(ids + 2 * position, id);
  store<u8>(tones + position, load<u8>(colorTones + id));
  store<u8>(inUse + id, 1);
}

/** Before row `y`: extends the row above to the right, and its first pixel to the left of this one. */
export function paintMargins(y: i32): void {
  const start = positionOf(0, y);
  const aboveEnd = start - stride + width;
  for (let step = 0; step < SIDE_MARGIN; step++) {
    paint(aboveEnd + step, idAt(aboveEnd - 1));
    paint(start - 1 - step, idAt(start - stride));
  }
}

/** Finds the id of `PIXEL`, or gives it one that has not been painted for a while. */
export function identifyPixel(): i32 {
  const color = v128.load(PIXEL);
  const entry = idsByHash + 2 * (hashLanes(color) >> hashShift);
  if (holds(load<u16>(entry), color)) return load<u16>(entry);
  while (true) {
    hand = hand === ID_COUNT - 1 ? 1 : hand + 1;
    if (!load<bool>(inUse + hand)) break;
    store<u8>(inUse + hand, 0);
  }
  store<u16>(entry, hand);
  v128.store(colors + 16 * hand, color);
  const shift = max(24 - clz(maxValue), 0);
  store<u8>(
    colorTones + hand,
    (sumLanes(i16x8.shr_u(color, shift)) * 255) / (channels * (maxValue >> shift)),
  );
  return hand;
}
