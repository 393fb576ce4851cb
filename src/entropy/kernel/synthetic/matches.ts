// Finds two earlier places whose surroundings look like this pixel's: the same glyph or widget.
// A match is a distance back in the canvas. Neighbours hand theirs on, and a hash table brings new ones.
import { idAt, positionOf, stride, tonesAt } from './canvas';
import { CONTEXT_BYTES, hashContext, prepareContexts } from './contexts';
import { bitLength, byStrength, maxValue, strength, tableBits, width } from './job';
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

/** The best match and the next best. Unlikeness is a weighted sum of differences in tone. */
export let bestDistance = 1;
export let bestUnlikeness = 0;
/** How many single pixels in a row the best match has foretold. */
export let bestAge = 0;
export let nextDistance = 1;
export let nextUnlikeness = 0;
let nextAge = 0;
let bestCost = 0;
let nextCost = 0;

const BUCKETS_IN_USE = memory.data(4 * 4, 16);
const PLACES = memory.data(4 * 4 * MAX_BUCKET, 16);
const OFFERED = memory.data(4 * (4 + 4 * MAX_BUCKET), 16);
let offerCount = 0;

let keys: usize = 0;
let firstKey = 0;
let keyCount = 0;
/** Buckets of recent positions, the latest first. */
let buckets: usize = 0;
let bucketSize = 0;
let bucketShift: u32 = 0;
/** For each column: the distance and age of the best match when it was last looked for. */
let columns: usize = 0;

export function startMatches(): void {
  keys = prepareContexts(KEYS);
  firstKey = i32(maxValue >= FEW_COLORS && strength < 2);
  keyCount = byStrength(1, 2, 4);
  bucketSize = byStrength(1, 1, MAX_BUCKET);
  const bits = tableBits(0, byStrength(16, 17, 19));
  buckets = heap.alloc((4 * bucketSize) << bits);
  bucketShift = 32 - bits;
  columns = heap.alloc(8 * (width + 2));
}

/** Needs the neighbourhood's ids among the features. */
export function findMatches(position: i32, x: i32): void {
  visitBuckets(position);
  const column = columns + 8 * x;
  if (strength === 0) followMatches(position, column);
  else compareMatches(position, column);
}

/** Copies out the places that shared a key with this one, and puts this one among them. @inline */
function visitBuckets(position: i32): void {
  for (let index = 0, key = firstKey; index < keyCount; index++, key++) {
    const hash = key === OUTLINE_KEY ? hashOutline(position) : hashContext(keys + CONTEXT_BYTES * key, key);
    store<usize>(BUCKETS_IN_USE + 4 * index, buckets + 4 * bucketSize * (hash >> bucketShift));
  }
  for (let index = 0, copy = PLACES; index < keyCount; index++) {
    const bucket = load<usize>(BUCKETS_IN_USE + 4 * index);
    for (let at = bucket, newer = position; at < bucket + 4 * bucketSize; at += 4, copy += 4) {
      const place = load<i32>(at);
      store<i32>(at, newer);
      store<i32>(copy, place);
      newer = place;
    }
  }
}

/** A hash of the top two bits of ten tones, which survives other anti-aliasing or a shaded ground. @inline */
function hashOutline(position: i32): u32 {
  const above = v128.shuffle<i64>(tonesAt(position - 2 * stride - 1), tonesAt(position - stride - 2), 0, 2);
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
  nextDistance = place > 0 ? position - place : stride;
  if (bestAge === 0) bestDistance = load<i32>(column, 4) > 1 ? load<i32>(column) : nextDistance;
}

/** @inline */
function compareMatches(position: i32, column: usize): void {
  const secondDistance = nextDistance;
  const secondAge = nextAge;
  bestCost = NO_MATCH;
  nextCost = NO_MATCH;
  offerCount = 0;
  offer(position, bestDistance, bestAge);
  offer(position, load<i32>(column), load<i32>(column, 4));
  offer(position, load<i32>(column, 16), load<i32>(column, 20));
  offer(position, secondDistance, secondAge);
  if (bestUnlikeness === 0 && bestAge >= CONTENT_AGE) return;
  for (let index = 0; index < keyCount * bucketSize; index++) {
    offer(position, position - load<i32>(PLACES + 4 * index), 0);
  }
}

function offer(position: i32, distance: i32, age: i32): void {
  if (distance === 0 || position - distance < positionOf(0, 0)) return;
  for (let index = 0; index < offerCount; index++) if (load<i32>(OFFERED + 4 * index) === distance) return;
  store<i32>(OFFERED + 4 * offerCount++, distance);
  const unlikeness = compare(position, distance);
  const cost = unlikeness - bitLength(age);
  if (cost < bestCost) {
    setNext(bestDistance, bestUnlikeness, bestAge, bestCost);
    bestDistance = distance;
    bestUnlikeness = unlikeness;
    bestAge = age;
    bestCost = cost;
  } else if (cost < nextCost) {
    setNext(distance, unlikeness, age, cost);
  }
}

/** @inline */
function setNext(distance: i32, unlikeness: i32, age: i32, cost: i32): void {
  nextDistance = distance;
  nextUnlikeness = unlikeness;
  nextAge = age;
  nextCost = cost;
}

/** Sixteen pixels of this row and of each of four rows above; the nearest count most. @inline */
function compare(position: i32, distance: i32): i32 {
  const left = differences(position - 16, distance);
  const first = differences(position - stride - 8, distance);
  const second = differences(position - 2 * stride - 8, distance);
  const third = differences(position - 3 * stride - 8, distance);
  const fourth = differences(position - 4 * stride - 8, distance);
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
  bestAge = idAt(position - bestDistance) === id ? min(bestAge + 1, MAX_AGE) : 0;
  nextAge = idAt(position - nextDistance) === id ? min(nextAge + 1, MAX_AGE) : 0;
  store<i32>(columns + 8 * x, bestDistance);
  store<i32>(columns + 8 * x, bestAge, 4);
}
