// The coded samples that a band's model looks at. A tap is the address of the neighbour of sample (0, 0).
import { allocate, create } from './heap';
import { GROUP, ROW, Run, storeGroup, VECTOR } from './run';
import { add, addProduct, multiply, splat, subtract } from './vector';

@unmanaged
export class Taps {
  centerCount: usize;
  valueCount: usize;
  residualCount: usize;

  // Tables, one after the other, which the host fills for each level.
  /** Four taps for each centre, which is their average. */
  centerTaps: usize;
  valueTaps: usize;
  /** For each value tap, the index of the centre that it is measured from. */
  valueCenters: usize;
  residualTaps: usize;

  /** A row for each centre. The first is the base, from which the sample is predicted. */
  centers: usize;
}

export function createTaps(centerCount: usize, valueCount: usize, residualCount: usize): Taps {
  const taps = create<Taps>();
  taps.centerCount = centerCount;
  taps.valueCount = valueCount;
  taps.residualCount = residualCount;
  taps.centerTaps = allocate((4 * centerCount + 2 * valueCount + residualCount) * 4);
  taps.valueTaps = taps.centerTaps + centerCount * 16;
  taps.valueCenters = taps.valueTaps + valueCount * 4;
  taps.residualTaps = taps.valueCenters + valueCount * 4;
  taps.centers = allocate(centerCount * ROW);
  return taps;
}

export function tapTables(taps: Taps): usize {
  return taps.centerTaps;
}

/** Lists of taps, of any lengths. The host fills the lengths once, and the taps, which follow, for each level. */
@unmanaged
export class TapLists {
  count: usize;
  lengths: usize;
  taps: usize;
}

export function createTapLists(count: usize, tapCount: usize): TapLists {
  const lists = create<TapLists>();
  lists.count = count;
  lists.lengths = allocate((count + tapCount) * 4);
  lists.taps = lists.lengths + count * 4;
  return lists;
}

export function listTables(lists: TapLists): usize {
  return lists.lengths;
}

export function findCenters(taps: Taps, run: Run): void {
  const position = run.position;
  const span = run.span;
  for (let i: usize = 0; i < taps.centerCount; i++) {
    const table = taps.centerTaps + i * 16;
    const first = load<usize>(table) + position;
    const second = load<usize>(table, 4) + position;
    const third = load<usize>(table, 8) + position;
    const fourth = load<usize>(table, 12) + position;
    const center = taps.centers + i * ROW;
    for (let lane: usize = 0; lane < span; lane += VECTOR) {
      const front = add(v128.load(first + lane), v128.load(second + lane));
      const back = add(v128.load(third + lane), v128.load(fourth + lane));
      v128.store(center + lane, multiply(add(front, back), splat(0.25)));
    }
  }
}

/** The row of the centre of value tap `index`. @inline */
export function centerOf(taps: Taps, index: usize): usize {
  return taps.centers + load<usize>(taps.valueCenters + index * 4) * ROW;
}

/** Where value tap `index` lies for the run's first lane. @inline */
export function placeOf(taps: Taps, index: usize, run: Run): usize {
  return load<usize>(taps.valueTaps + index * 4) + run.position;
}

/** @inline */
export function difference(minuend: usize, subtrahend: usize): v128 {
  return subtract(v128.load(minuend), v128.load(subtrahend));
}

/** @inline */
function sampleAt(at: usize, unsigned: bool): v128 {
  return unsigned ? v128.and(v128.load(at), i32x4.splat(i32.MAX_VALUE)) : v128.load(at);
}

/**
 * Adds weights[i] times the samples at table[i] + offset to a row of sums, for i below `count` in turn.
 * With `unsigned` it takes their magnitudes.
 * @inline
 */
export function addWeighted(
  sums: usize,
  span: usize,
  table: usize,
  offset: usize,
  weights: usize,
  count: usize,
  unsigned: bool,
): void {
  for (let lane: usize = 0; lane < span; lane += 2 * GROUP) {
    let first = v128.load(sums + lane);
    let second = v128.load(sums + lane, VECTOR);
    let third = v128.load(sums + lane, 2 * VECTOR);
    let fourth = v128.load(sums + lane, 3 * VECTOR);
    const start = offset + lane;
    for (let i: usize = 0; i < count * 4; i += 4) {
      const samples = load<usize>(table + i) + start;
      const weight = v128.load32_splat(weights + i);
      first = addProduct(first, weight, sampleAt(samples, unsigned));
      second = addProduct(second, weight, sampleAt(samples + VECTOR, unsigned));
      third = addProduct(third, weight, sampleAt(samples + 2 * VECTOR, unsigned));
      fourth = addProduct(fourth, weight, sampleAt(samples + 3 * VECTOR, unsigned));
    }
    storeGroup(sums + lane, first, second);
    storeGroup(sums + lane + GROUP, third, fourth);
  }
}
