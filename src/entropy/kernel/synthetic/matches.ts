// Finds two earlier places whose surroundings look like this pixel's: the same glyph or widget.
// A match is a distance back in the canvas. Neighbours hand theirs on, and a hash table brings new ones.

import { canvas, idAt, positionOf, tonesAt } from './canvas';
import { CONTEXT_BYTES, hashContext, prepareContexts } from './contexts';
import { bitLength, byStrength, job } from './job';
import { entryIn, startTable, Table } from './table';
import { hashLanes, sumLanes } from './vectors';

/** Neighbourhoods to look up. The empty one stands for the outline. Few colours need the large one. */
const KEYS: StaticArray<u32> = [
  0b01111111_11111111_11111111_00111111, 0b00000000_00011100_00111110_00000011, 0,
  0b00000000_00000000_00011100_00000001,
];
const OUTLINE_KEY = 2;
const FEW_COLORS = 16;
const MAX_BUCKET = 8;
const MAX_AGE = 255;
/** An exact match this old needs no rival. */
const CONTENT_AGE = 4;
const NO_MATCH = 1 << 24;
const NEAR_WEIGHT = 16;

@unmanaged
class Match {
  distance: i32;
  /** A weighted sum of differences in tone. */
  unlikeness: i32;
  /** How many single pixels in a row it has foretold. */
  age: i32;
  cost: i32;
}

export const best = changetype<Match>(memory.data(offsetof<Match>()));
export const next = changetype<Match>(memory.data(offsetof<Match>()));

const BUCKETS_IN_USE = memory.data(4 * 4, 16);
const PLACES = memory.data(4 * 4 * MAX_BUCKET, 16);
const OFFERED = memory.data(4 * (4 + 4 * MAX_BUCKET), 16);

@unmanaged
class Search {
  keys: usize;
  firstKey: i32;
  keyCount: i32;
  bucketSize: i32;
  /** For each column: the distance and age of the best match when it was last looked for. */
  columns: usize;
  offerCount: i32;
}

const search = changetype<Search>(memory.data(offsetof<Search>()));

/** Of recent positions, the latest first. */
const buckets = changetype<Table>(memory.data(offsetof<Table>()));

export function startMatches(): void {
  best.distance = 1;
  next.distance = 1;
  search.keys = prepareContexts(KEYS);
  search.firstKey = i32(job.maxValue >= FEW_COLORS && job.strength < 2);
  search.keyCount = byStrength(1, 2, 4);
  search.bucketSize = byStrength(1, 1, MAX_BUCKET);
  startTable(buckets, 4 * search.bucketSize, 0, byStrength(16, 17, 19));
  search.columns = heap.alloc(8 * (job.width + 2));
}

/** Needs the neighbourhood's ids among the features. */
export function findMatches(position: i32, x: i32): void {
  visitBuckets(position);
  const column = search.columns + 8 * x;
  if (job.strength === 0) followMatches(position, column);
  else compareMatches(position, column);
}

/** Copies out the places that shared a key with this one, and puts this one among them. @inline */
function visitBuckets(position: i32): void {
  for (let index = 0, key = search.firstKey; index < search.keyCount; index++, key++) {
    const hash =
      key === OUTLINE_KEY ? hashOutline(position) : hashContext(search.keys + CONTEXT_BYTES * key, key);
    store<usize>(BUCKETS_IN_USE + 4 * index, entryIn(buckets, 4 * search.bucketSize, hash));
  }
  for (let index = 0, copy = PLACES; index < search.keyCount; index++) {
    const bucket = load<usize>(BUCKETS_IN_USE + 4 * index);
    for (let at = bucket, newer = position; at < bucket + 4 * search.bucketSize; at += 4, copy += 4) {
      const place = load<i32>(at);
      store<i32>(at, newer);
      store<i32>(copy, place);
      newer = place;
    }
  }
}

/** A hash of the top two bits of ten tones, which survives other anti-aliasing or a shaded ground. @inline */
function hashOutline(position: i32): u32 {
  const above = v128.shuffle<i64>(
    tonesAt(position - 2 * canvas.stride - 1),
    tonesAt(position - canvas.stride - 2),
    0,
    2,
  );
  const nearby = v128.shuffle<i8>(
    above,
    tonesAt(position - 2),
    0,
    1,
    2,
    0,
    8,
    9,
    10,
    11,
    12,
    0,
    0,
    0,
    16,
    17,
    0,
    0,
  );
  return hashLanes(v128.and(nearby, i32x4(0xc0c0c0, 0xc0c0c0c0, 0xc0, 0xc0c0)));
}

/** Compares nothing: keeps a match until it fails, then takes the one from above or from the table. @inline */
function followMatches(position: i32, column: usize): void {
  const place = load<i32>(PLACES);
  next.distance = place > 0 ? position - place : canvas.stride;
  if (best.age === 0) best.distance = load<i32>(column, 4) > 1 ? load<i32>(column) : next.distance;
}

/** @inline */
function compareMatches(position: i32, column: usize): void {
  const secondDistance = next.distance;
  const secondAge = next.age;
  best.cost = NO_MATCH;
  next.cost = NO_MATCH;
  search.offerCount = 0;
  offer(position, best.distance, best.age);
  offer(position, load<i32>(column), load<i32>(column, 4));
  offer(position, load<i32>(column, 16), load<i32>(column, 20));
  offer(position, secondDistance, secondAge);
  if (best.unlikeness === 0 && best.age >= CONTENT_AGE) return;
  for (let index = 0; index < search.keyCount * search.bucketSize; index++) {
    offer(position, position - load<i32>(PLACES + 4 * index), 0);
  }
}

function offer(position: i32, distance: i32, age: i32): void {
  if (distance === 0 || position - distance < positionOf(0, 0)) return;
  for (let index = 0; index < search.offerCount; index++)
    if (load<i32>(OFFERED + 4 * index) === distance) return;
  store<i32>(OFFERED + 4 * search.offerCount++, distance);
  const unlikeness = compare(position, distance);
  const cost = unlikeness - bitLength(age);
  if (cost < best.cost) {
    setMatch(next, best.distance, best.unlikeness, best.age, best.cost);
    setMatch(best, distance, unlikeness, age, cost);
  } else if (cost < next.cost) {
    setMatch(next, distance, unlikeness, age, cost);
  }
}

/** @inline */
function setMatch(match: Match, distance: i32, unlikeness: i32, age: i32, cost: i32): void {
  match.distance = distance;
  match.unlikeness = unlikeness;
  match.age = age;
  match.cost = cost;
}

/** Sixteen pixels of this row and of each of four rows above; the nearest count most. @inline */
function compare(position: i32, distance: i32): i32 {
  const left = differences(position - 16, distance);
  const first = differences(position - canvas.stride - 8, distance);
  const second = differences(position - 2 * canvas.stride - 8, distance);
  const third = differences(position - 3 * canvas.stride - 8, distance);
  const fourth = differences(position - 4 * canvas.stride - 8, distance);
  const above = i16x8.add(i16x8.add(pairs(first), pairs(second)), i16x8.add(pairs(third), pairs(fourth)));
  const upper = v128.shuffle<i8>(first, second, 6, 7, 7, 8, 8, 8, 9, 9, 10, 23, 24, 25, 0, 0, 0, 0);
  const near = v128.shuffle<i8>(upper, left, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 30, 31, 31, 31);
  return sumLanes(i16x8.add(above, pairs(left))) + NEAR_WEIGHT * sumLanes(pairs(near));
}

/** @inline */
function differences(position: i32, distance: i32): v128 {
  const here = tonesAt(position);
  const there = tonesAt(position - distance);
  return v128.or(i8x16.sub_sat_u(here, there), i8x16.sub_sat_u(there, here));
}

/** @inline */
function pairs(bytes: v128): v128 {
  return i16x8.extadd_pairwise_i8x16_u(bytes);
}

/** An unlikeness on a scale of 0 to 7. @inline */
export function gradeOf(unlikeness: i32): i32 {
  return min((bitLength(unlikeness) + 1) >> 1, 7);
}

/** Ages the matches by the pixel just painted, and leaves the best for the row below. */
export function ageMatches(position: i32, x: i32): void {
  const id = idAt(position);
  best.age = idAt(position - best.distance) === id ? min(best.age + 1, MAX_AGE) : 0;
  next.age = idAt(position - next.distance) === id ? min(next.age + 1, MAX_AGE) : 0;
  store<i32>(search.columns + 8 * x, best.distance);
  store<i32>(search.columns + 8 * x, best.age, 4);
}
