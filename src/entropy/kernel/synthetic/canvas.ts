// The pixels coded so far. Each is a 16-bit id into a table of colours, whatever the depth and channels,
// and an 8-bit tone for finding places that look alike.

import { job } from './job';
import { entryIn, startTable, Table } from './table';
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

@unmanaged
class Canvas {
  stride: i32;
  ids: usize;
  tones: usize;
}

export const canvas = changetype<Canvas>(memory.data(offsetof<Canvas>()));

/** What is known of each id. */
@unmanaged
class Colors {
  /** Eight 16-bit lanes, the samples and then zeros. Id 0 stays all zeros. */
  samples: usize;
  tones: usize;
  /** Whether it was painted since the hand last passed. */
  inUse: usize;
  hand: i32;
}

const colors = changetype<Colors>(memory.data(offsetof<Colors>()));

const idsByHash = changetype<Table>(memory.data(offsetof<Table>()));

export function startCanvas(): void {
  canvas.stride = job.width + 2 * SIDE_MARGIN;
  const area = canvas.stride * (TOP_MARGIN + job.height + BOTTOM_MARGIN);
  canvas.ids = heap.alloc(2 * area);
  canvas.tones = heap.alloc(area);
  colors.samples = heap.alloc(16 * ID_COUNT);
  colors.tones = heap.alloc(ID_COUNT);
  colors.inUse = heap.alloc(ID_COUNT);
  startTable(idsByHash, 2, 4, 18);
}

/** @inline */
export function positionOf(x: i32, y: i32): i32 {
  return (y + TOP_MARGIN) * canvas.stride + SIDE_MARGIN + x;
}

/** @inline */
export function idAt(position: i32): i32 {
  return load<u16>(canvas.ids + 2 * position);
}

/** Eight ids from `position` on. @inline */
export function idsAt(position: i32): v128 {
  return v128.load(canvas.ids + 2 * position);
}

/** A bit for each of eight pixels that differs from the one `distance` back. @inline */
export function changes(position: i32, distance: i32): i32 {
  return i16x8.bitmask(i16x8.ne(idsAt(position), idsAt(position - distance)));
}

/** Sixteen tones from `position` on. @inline */
export function tonesAt(position: i32): v128 {
  return v128.load(canvas.tones + position);
}

/** @inline */
export function colorOf(id: i32): v128 {
  return v128.load(colors.samples + 16 * id);
}

/** @inline */
export function sampleOf(id: i32, channel: i32): i32 {
  return load<u16>(colors.samples + 16 * id + 2 * channel);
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
  store<u16>(canvas.ids + 2 * position, id);
  store<u8>(canvas.tones + position, load<u8>(colors.tones + id));
  store<u8>(colors.inUse + id, 1);
}

/** Before row `y`: extends the row above to the right, and its first pixel to the left of this one. */
export function paintMargins(y: i32): void {
  const start = positionOf(0, y);
  const aboveEnd = start - canvas.stride + job.width;
  for (let step = 0; step < SIDE_MARGIN; step++) {
    paint(aboveEnd + step, idAt(aboveEnd - 1));
    paint(start - 1 - step, idAt(start - canvas.stride));
  }
}

/** Finds the id of `PIXEL`, or gives it one that has not been painted for a while. */
export function identifyPixel(): i32 {
  const color = v128.load(PIXEL);
  const entry = entryIn(idsByHash, 2, hashLanes(color));
  if (holds(load<u16>(entry), color)) return load<u16>(entry);
  while (true) {
    colors.hand = colors.hand === ID_COUNT - 1 ? 1 : colors.hand + 1;
    if (!load<bool>(colors.inUse + colors.hand)) break;
    store<u8>(colors.inUse + colors.hand, 0);
  }
  store<u16>(entry, colors.hand);
  v128.store(colors.samples + 16 * colors.hand, color);
  const shift = max(24 - clz(job.maxValue), 0);
  store<u8>(
    colors.tones + colors.hand,
    (sumLanes(i16x8.shr_u(color, shift)) * 255) / (job.channels * (job.maxValue >> shift)),
  );
  return colors.hand;
}
