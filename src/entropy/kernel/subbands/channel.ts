// One channel of a level: its samples in the host's grid, and the planes of floats in which the models see them.
//
// A band is cut into strips of LANES rows, and a strip into diagonals of equal x + 2y. With four lanes:
//
//           x  0  1  2  3  4  5  6  7
//     y = 0    0  1  2  3  4  5 [6] 7      Each sample shows its diagonal. Those of diagonal 6 form a run: all
//     y = 1    2  3  4  5 [6] 7  8  9      that lies to their left, and above up to one column further right
//     y = 2    4  5 [6] 7  8  9 10 11      for each row, has a lower number and is known.
//     y = 3   [6] 7  8  9 10 11 12 13
//
// A plane holds a strip diagonal by diagonal, each with MARGIN rows of the strips above and below:
//
//     ... | above | y = 0 1 2 3 | below | above | y = 0 1 2 3 | below | ...
//         '---------- diagonal 6 -------'---------- diagonal 7 -------'
//
// So a run is contiguous, and so are its neighbours at any one offset.
import { LANES, MARGIN } from '../../subbands/layout';
import { create } from './heap';

/** Bytes in a diagonal. */
export const DIAGONAL: i32 = (LANES + 2 * MARGIN) * 4;

@unmanaged
export class Level {
  /** With the four bands interleaved. */
  width: i32;
  height: i32;
  /** 0 on the finest level. */
  depth: i32;
  /** All bands hold samples of the image, so the low band can stand in for what lies outside the others. */
  interpolating: bool;
  /** A plane holds the last `ringStrips` strips, of `stripBytes` each. */
  ringStrips: i32;
  stripBytes: usize;
  /** The grid's samples have 1 or 2 bytes, unsigned, or 4, signed. Steps are in bytes. */
  sampleBytes: i32;
  columnStep: i32;
  rowStep: i32;
}

@unmanaged
export class Channel {
  level: Level;
  samples: usize;
  /** The planes hold this channel less the reference. */
  reference: Channel | null;
  /** The bounds of the samples in the grid. */
  least: f32;
  greatest: f32;
  /** The planes of the four phases' values follow each other, `planeBytes` apart, then those of the residuals. */
  planes: usize;
  planeBytes: usize;
}

export function createLevel(
  width: i32,
  height: i32,
  depth: i32,
  interpolating: bool,
  ringStrips: i32,
  stripBytes: usize,
  sampleBytes: i32,
  columnStep: i32,
  rowStep: i32,
): Level {
  const level = create<Level>();
  level.width = width;
  level.height = height;
  level.depth = depth;
  level.interpolating = interpolating;
  level.ringStrips = ringStrips;
  level.stripBytes = stripBytes;
  level.sampleBytes = sampleBytes;
  level.columnStep = columnStep;
  level.rowStep = rowStep;
  return level;
}

export function createChannel(
  level: Level,
  samples: usize,
  reference: Channel | null,
  least: f32,
  greatest: f32,
  planes: usize,
  planeBytes: usize,
): Channel {
  const channel = create<Channel>();
  channel.level = level;
  channel.samples = samples;
  channel.reference = reference;
  channel.least = least;
  channel.greatest = greatest;
  channel.planes = planes;
  channel.planeBytes = planeBytes;
  return channel;
}

/** The offset of sample (x, y) in its strip; both may reach into the margins. @inline */
export function cellOf(x: i32, y: i32): i32 {
  return (x + 2 * y) * DIAGONAL + y * 4;
}

/** @inline */
export function bandWidth(level: Level, phase: i32): i32 {
  return (level.width + 1 - (phase & 1)) >> 1;
}

/** @inline */
export function bandHeight(level: Level, phase: i32): i32 {
  return (level.height + 1 - (phase >> 1)) >> 1;
}

/** @inline */
export function valuesOf(channel: Channel, phase: i32): usize {
  return channel.planes + phase * channel.planeBytes;
}

/** @inline */
export function residualsOf(channel: Channel, phase: i32): usize {
  return valuesOf(channel, 3 + phase);
}

/** @inline */
export function stripOffset(level: Level, strip: i32): usize {
  return (strip % level.ringStrips) * level.stripBytes;
}

/** The offset in the grid of sample (x, y) of a band. @inline */
export function gridOffset(level: Level, phase: i32, x: i32, y: i32): i32 {
  return (2 * x + (phase & 1)) * level.columnStep + (2 * y + (phase >> 1)) * level.rowStep;
}

/** @inline */
function readSample(at: usize, bytes: i32): i32 {
  return bytes === 1 ? i32(load<u8>(at)) : bytes === 2 ? i32(load<u16>(at)) : load<i32>(at);
}

/** Writes the least and the greatest of `count` samples, which lie `step` bytes apart, to `bounds`. */
export function boundSamples(bounds: usize, first: usize, step: i32, count: i32, bytes: i32): void {
  let least = i32.MAX_VALUE;
  let greatest = i32.MIN_VALUE;
  for (let at = first, left = count; left > 0; left--, at += step) {
    const sample = readSample(at, bytes);
    least = min(least, sample);
    greatest = max(greatest, sample);
  }
  store<i32>(bounds, least);
  store<i32>(bounds, greatest, 4);
}

/** Copies the samples of a diagonal, from `first` in the grid on, to a row of integers. */
export function readDiagonal(row: usize, level: Level, first: usize, count: i32): void {
  const step = gridOffset(level, 0, -2, 1);
  const bytes = level.sampleBytes;
  const end = row + count * 4;
  let at = first;
  if (bytes === 1) for (let to = row; to < end; to += 4, at += step) store<i32>(to, load<u8>(at));
  else for (let to = row; to < end; to += 4, at += step) store<i32>(to, readSample(at, bytes));
}

export function writeDiagonal(row: usize, level: Level, first: usize, count: i32): void {
  const step = gridOffset(level, 0, -2, 1);
  const bytes = level.sampleBytes;
  const end = row + count * 4;
  let at = first;
  let from = row;
  if (bytes === 1) for (; from < end; from += 4, at += step) store<u8>(at, load<i32>(from));
  else if (bytes === 2) for (; from < end; from += 4, at += step) store<u16>(at, load<i32>(from));
  else for (; from < end; from += 4, at += step) store<i32>(at, load<i32>(from));
}

/** Fills a strip of the low band's plane. Outside the band, the margins repeat its nearest sample. */
export function loadLowBand(channel: Channel, strip: i32): void {
  const level = channel.level;
  const reference = channel.reference;
  const toReference = reference ? reference.samples - channel.samples : 0;
  const lastX = bandWidth(level, 0) - 1;
  const lastY = bandHeight(level, 0) - 1;
  const top = strip * LANES;
  const bytes = level.sampleBytes;
  const step = 2 * level.columnStep;
  for (let y = -MARGIN; y <= min(LANES - 1, lastY - top) + MARGIN; y++) {
    let at = channel.samples + gridOffset(level, 0, 0, min(max(top + y, 0), lastY));
    let cell = valuesOf(channel, 0) + stripOffset(level, strip) + cellOf(-MARGIN, y);
    for (let x = -MARGIN; x <= lastX + MARGIN; x++, cell += DIAGONAL) {
      store<f32>(cell, f32(readSample(at, bytes) - (reference ? readSample(at + toReference, bytes) : 0)));
      if (u32(x) < u32(lastX)) at += step;
    }
  }
}
