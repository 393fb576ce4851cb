// A tally holds the last seven values that followed a hashed context, most recent first, with a count for
// each. It can vote on any question of the form "is the value in this range?".
import { byStrength, tableBits } from './job';
import { addCell } from './mixer';
import { sumLanes } from './vectors';

/** Seven values and a check of the hash, then seven counts and a zero. */
const SLOT_BYTES = 32;
const MAX_COUNT: i16 = 255;
const PRIOR_WEIGHT: f32 = 1.5;
const PRIOR_BASE: f32 = 0.3;

/** A tally in use: its values, the counts of those still possible, their total, its slot and its base. */
export const TALLY_BYTES = 64;
const COUNTS = 16;
const TOTAL = 32;
const SLOT = 36;
const BASE = 40;
const CHECK = 44;

const LEVELS = memory.data(7 * 255 + 1);
const LEVEL_STARTS: StaticArray<i32> = [1, 2, 3, 5, 9, 24, 100];
/** For each lane, the shuffle that brings it to the front. */
const TO_FRONT = memory.data(16 * 7, 16);

let slots: usize = 0;
let slotShift: u32 = 0;

export function startTallies(): void {
  const bits = tableBits(byStrength(0, 2, 4), byStrength(18, 20, 22));
  slots = (heap.alloc((SLOT_BYTES << bits) + SLOT_BYTES) + SLOT_BYTES - 1) & -SLOT_BYTES;
  slotShift = 32 - bits;
  for (let level = 0; level < LEVEL_STARTS.length; level++) {
    const start = unchecked(LEVEL_STARTS[level]);
    memory.fill(LEVELS + start, u8(level + 1), 7 * MAX_COUNT + 1 - start);
  }
  for (let moved = 0; moved < 7; moved++) {
    for (let lane = 0; lane < 8; lane++) {
      const source = lane === 0 ? moved : lane <= moved ? lane - 1 : lane;
      store<u16>(TO_FRONT + 16 * moved + 2 * lane, 0x0100 + 0x0202 * source);
    }
  }
}

/** A count on a scale of 0 to 7. @inline */
export function levelOf(count: i32): i32 {
  return load<u8>(LEVELS + count);
}

/** The slot's counts, or none if it belongs to another context. @inline */
function countsIn(slot: usize, check: i32): v128 {
  return v128.and(v128.load(slot, 16), i32x4.splat(-i32(load<u16>(slot, 14) === check)));
}

/** Looks a context up. Its slot holds values less `base`, modulo 2^16. @inline */
export function openTally(tally: usize, hash: u32, base: i32): void {
  const slot = slots + SLOT_BYTES * (hash >> slotShift);
  const check = i32(hash & 0xffff);
  const counts = countsIn(slot, check);
  v128.store(tally, i16x8.add(v128.load(slot), i16x8.splat(i16(base))));
  v128.store(tally, counts, COUNTS);
  store<i32>(tally, sumLanes(counts), TOTAL);
  store<usize>(tally, slot, SLOT);
  store<i32>(tally, base, BASE);
  store<i32>(tally, check, CHECK);
}

/** @inline */
export function totalOf(tally: usize): i32 {
  return load<i32>(tally, TOTAL);
}

/** The lane of the most recent value that is still possible; the tally must have one. @inline */
export function latestLane(tally: usize): i32 {
  return ctz(i16x8.bitmask(i16x8.gt_s(v128.load(tally, COUNTS), i16x8.splat(0))));
}

/** @inline */
export function valueIn(tally: usize, lane: i32): i32 {
  return load<u16>(tally + 2 * lane);
}

/** @inline */
export function countIn(tally: usize, lane: i32): i32 {
  return load<u16>(tally + 2 * lane, COUNTS);
}

/** @inline */
function lanesWithin(tally: usize, low: i32, high: i32): v128 {
  return i16x8.le_u(i16x8.sub(v128.load(tally), i16x8.splat(i16(low))), i16x8.splat(i16(high - low)));
}

/** Adds the tally's input to the open question, and returns 0 for no opinion, 1 no, 2 yes, 3 both. @inline */
export function vote(tally: usize, low: i32, high: i32, context: i32): i32 {
  const counts = v128.and(v128.load(tally, COUNTS), lanesWithin(tally, low, high));
  const yes = sumLanes(counts);
  const no = totalOf(tally) - yes;
  const isLatest = i32(i16x8.extract_lane_u(counts, 0) > 0);
  const share = PRIOR_WEIGHT / (f32(yes + no) + 2 * PRIOR_BASE);
  const state = (context << 7) | (isLatest << 6) | (levelOf(yes) << 3) | levelOf(no);
  addCell(state, (f32(yes) + PRIOR_BASE) * share, (f32(no) + PRIOR_BASE) * share);
  return 2 * i32(yes > 0) + i32(no > 0);
}

/** Forgets, for now, the values that an answer about [low, high] has ruled out. @inline */
export function narrow(tally: usize, low: i32, high: i32, inside: bool): void {
  const possible = v128.xor(lanesWithin(tally, low, high), i32x4.splat(i32(inside) - 1));
  const counts = v128.and(v128.load(tally, COUNTS), possible);
  v128.store(tally, counts, COUNTS);
  store<i32>(tally, sumLanes(counts), TOTAL);
}

/** Moves `value` to the front of the slot and counts it; the other counts fade. @inline */
export function record(tally: usize, value: i32): void {
  const slot = load<usize>(tally, SLOT);
  const check = load<i32>(tally, CHECK);
  const stored = i16(value - load<i32>(tally, BASE));
  const values = v128.load(slot);
  const counts = countsIn(slot, check);
  const same = i16x8.eq(values, i16x8.splat(stored));
  const toFront = v128.load(TO_FRONT + 16 * ctz(i16x8.bitmask(same) | 0x40));
  const own = v128.swizzle(v128.and(counts, same), toFront);
  const faded = v128.swizzle(i16x8.sub(counts, i16x8.shr_u(counts, 3)), toFront);
  const count = min(i16x8.extract_lane_s(own, 0) + 1, MAX_COUNT);
  v128.store(
    slot,
    i16x8.replace_lane(i16x8.replace_lane(v128.swizzle(values, toFront), 0, stored), 7, i16(check)),
  );
  v128.store(slot, i16x8.replace_lane(faded, 0, count), 16);
}
