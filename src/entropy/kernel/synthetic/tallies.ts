// A tally holds the last seven values that followed a hashed context, the latest first, with a count for
// each. It can vote on any question of the form "is the value in this range?".

import { byStrength } from './job';
import { addCell } from './mixer';
import { entryIn, startTable, Table } from './table';
import { sumLanes } from './vectors';

export const MAX_TALLIES = 14;
/** Seven values and a check of the hash, then seven counts and a zero. */
const SLOT_BYTES = 32;
const MAX_COUNT: i16 = 255;
/** How many answers a tally's own counts are worth beside those seen in the same state. */
const PRIOR_WEIGHT: f32 = 8;
const PRIOR_COUNT: f32 = 0.3;

/** An open tally: its values, then at these offsets the counts of those still possible, their total, and so on. */
export const TALLY_BYTES = 48;
const COUNTS = 16;
const TOTAL = 32;
const SLOT = 36;
const BASE = 40;
const CHECK = 44;

const LEVEL_STARTS: StaticArray<i32> = [1, 2, 3, 5, 9, 24, 100];
const LEVELS = memory.data(7 * 255 + 1);
/** For each lane, the shuffle that brings it to the front. */
const TO_FRONT = memory.data(16 * 7, 16);

const slots = changetype<Table>(memory.data(offsetof<Table>()));

export function startTallies(): void {
  startTable(slots, SLOT_BYTES, 2, byStrength(0, 17, 21));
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

/** How many contexts are looked up for each colour or sample. */
export function tallyCount(): i32 {
  return byStrength(0, 4, MAX_TALLIES);
}

/** A count on a scale of 0 to 7. @inline */
export function levelOf(count: i32): i32 {
  return load<u8>(LEVELS + count);
}

/** Points a tally at a context's slot, which holds values less `base`, modulo 2^16. @inline */
export function aimTally(tally: usize, hash: u32, base: i32): void {
  store<usize>(tally, entryIn(slots, SLOT_BYTES, hash), SLOT);
  store<i32>(tally, base, BASE);
  store<i32>(tally, hash & 0xffff, CHECK);
}

/** Reads the slots of tallies [first, end). The first loop is short, so that its cache misses overlap. @inline */
export function openTallies(first: usize, end: usize): void {
  for (let tally = first; tally < end; tally += TALLY_BYTES)
    v128.store(tally, v128.load(load<usize>(tally, SLOT)));
  for (let tally = first; tally < end; tally += TALLY_BYTES) {
    v128.store(tally, i16x8.add(v128.load(tally), v128.load16_splat(tally, BASE)));
    setCounts(tally, storedCounts(tally));
  }
}

/** The counts in the tally's slot, or none if another context has it. @inline */
function storedCounts(tally: usize): v128 {
  const slot = load<usize>(tally, SLOT);
  return v128.and(v128.load(slot, 16), i32x4.splat(-i32(load<u16>(slot, 14) === load<i32>(tally, CHECK))));
}

/** @inline */
function setCounts(tally: usize, counts: v128): void {
  v128.store(tally, counts, COUNTS);
  store<i32>(tally, sumLanes(counts), TOTAL);
}

/** @inline */
export function totalOf(tally: usize): i32 {
  return load<i32>(tally, TOTAL);
}

/** The lane of the latest value that is still possible; the tally must have one. @inline */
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

/**
 * Adds each tally's cell to the open question about [low, high]. Returns two bits for each of the first four:
 * whether it has counts inside, and outside. @inline
 */
export function voteTallies(first: usize, end: usize, low: i32, high: i32): i32 {
  let votes = 0;
  for (let tally = first, shift = 0; tally < end; tally += TALLY_BYTES, shift += 2) {
    const counts = v128.and(v128.load(tally, COUNTS), lanesWithin(tally, low, high));
    const yes = sumLanes(counts);
    const no = totalOf(tally) - yes;
    const state = 64 * i32(i16x8.extract_lane_u(counts, 0) > 0) + 8 * levelOf(yes) + levelOf(no);
    const share = PRIOR_WEIGHT / (f32(yes + no) + 2 * PRIOR_COUNT);
    addCell(128, state, (f32(yes) + PRIOR_COUNT) * share, (f32(no) + PRIOR_COUNT) * share);
    votes |= (2 * i32(yes > 0) + i32(no > 0)) << shift;
  }
  return votes & 0xff;
}

/** Drops, for this value only, the counts that an answer about [low, high] has ruled out. @inline */
export function narrowTallies(first: usize, end: usize, low: i32, high: i32, inside: bool): void {
  for (let tally = first; tally < end; tally += TALLY_BYTES) {
    const possible = v128.xor(lanesWithin(tally, low, high), i32x4.splat(i32(inside) - 1));
    setCounts(tally, v128.and(v128.load(tally, COUNTS), possible));
  }
}

/** Moves `value` to the front of each slot and counts it; the other counts fade. */
export function recordTallies(first: usize, end: usize, value: i32): void {
  for (let tally = first; tally < end; tally += TALLY_BYTES) {
    const slot = load<usize>(tally, SLOT);
    const stored = i16(value - load<i32>(tally, BASE));
    const counts = storedCounts(tally);
    const same = i16x8.eq(v128.load(slot), i16x8.splat(stored));
    const toFront = v128.load(TO_FRONT + 16 * ctz(i16x8.bitmask(same) | 0x40));
    const own = i16x8.extract_lane_s(v128.swizzle(v128.and(counts, same), toFront), 0);
    const faded = v128.swizzle(i16x8.sub(counts, i16x8.shr_u(counts, 3)), toFront);
    const values = i16x8.replace_lane(v128.swizzle(v128.load(slot), toFront), 0, stored);
    v128.store(slot, i16x8.replace_lane(values, 7, load<i16>(tally, CHECK)));
    v128.store(slot, i16x8.replace_lane(faded, 0, min(own + 1, MAX_COUNT)), 16);
  }
}
