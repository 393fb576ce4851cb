import { LANES } from '../../subbands/layout';
import { allocate, create } from './heap';

/** A row holds one 32-bit number for each lane. */
export const ROW: usize = LANES * 4;
/** Bytes in a vector of four lanes. */
export const VECTOR: usize = 16;
/** Bytes in a group of eight lanes; most loops take a group at a time, to hide latency. */
export const GROUP: usize = 32;

/**
 * The samples of a strip that lie on one diagonal x + 2y. None is a neighbour of another,
 * so they are modelled side by side, one in each lane. Lane i holds (x - 2i, y + i).
 */
@unmanaged
export class Run {
  x: i32;
  y: i32;
  count: i32;
  /** Bytes of a row in use: `count`, rounded up to whole groups. The spare lanes hold junk. */
  span: usize;
  /** Offset of lane 0 in any plane of the level. */
  position: usize;

  // Rows.
  /** All bits set in the lanes that hold a sample. */
  mask: usize;
  /** The least and greatest value that each sample can have. */
  least: usize;
  greatest: usize;
  mean: usize;
  /** The expected magnitude of value - mean. */
  scale: usize;
  /** The mean distance of the nearest value taps from their centres. */
  activity: usize;
  value: usize;
}

export function createRun(): Run {
  const run = create<Run>();
  run.mask = allocate(ROW);
  run.least = allocate(ROW);
  run.greatest = allocate(ROW);
  run.mean = allocate(ROW);
  run.scale = allocate(ROW);
  run.activity = allocate(ROW);
  run.value = allocate(ROW);
  return run;
}

/** @inline */
export function storeGroup(at: usize, front: v128, back: v128): void {
  v128.store(at, front);
  v128.store(at, back, VECTOR);
}

/** @inline */
export function storeMasked(at: usize, vector: v128, mask: v128): void {
  v128.store(at, v128.bitselect(vector, v128.load(at), mask));
}

/** Of the vector that starts `lane` bytes into a row. @inline */
export function laneNumbers(lane: usize): v128 {
  return i32x4.add(i32x4.splat(i32(lane >> 2)), i32x4(0, 1, 2, 3));
}
