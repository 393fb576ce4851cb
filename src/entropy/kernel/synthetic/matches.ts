// Finds the two earlier places whose surroundings look most like this pixel's: the same glyph or widget.
// A match is a distance back in the canvas. Neighbours hand theirs on, and hash tables bring new ones.
import { idAt, positionOf, stride, tonesAt } from './canvas';
import { CONTEXT_BYTES, hashContext, prepareContexts } from './contexts';
import { bitLength, byStrength, tableBits, width } from './job';
import { hashLanes, sumLanes } from './vectors';

/** Neighbourhoods of ids to look up, laid out as in candidates.ts. */
const KEYS: StaticArray<u32> = [
  0b00000000_00011100_00111110_00000011, 0b01111111_11111111_11111111_00111111,
  0b00000000_00000000_00011100_00000001,
];
const MAX_AGE = 255;
const NO_MATCH = 1 << 24;
const MAX_OFFERS = 64;
const AGE_BONUS: i32 = 1;
const FAR_WEIGHT: i32 = 1;
const NEAR_WEIGHT: i32 = 6;
const TONE_MASK: i32 = 0xc0;

/** The best match and the next best. Unlikeness is a weighted sum of differences in tone. */
export let bestDistance = 1;
export let bestUnlikeness = 0;
/** How many pixels in a row the best match has foretold. */
export let bestAge = 0;
export let nextDistance = 1;
export let nextUnlikeness = 0;
let nextAge = 0;
let bestCost = 0;
let nextCost = 0;

const OFFERED = memory.data(4 * MAX_OFFERS, 16);
let offerCount = 0;

let keys: usize = 0;
let keyCount = 0;
/** Buckets of recent positions, latest first. */
let buckets: usize = 0;
let bucketSize = 0;
let bucketShift: u32 = 0;
/** For each column: the distance and age of the best match when it was last looked for. */
let columns: usize = 0;

export function startMatches(): void {
  keys = prepareContexts(KEYS);
  keyCount = byStrength(1, 2, 3);
  bucketSize = byStrength(1, 2, 8);
  const bits = tableBits(0, byStrength(18, 20, 20));
  buckets = heap.alloc((4 * bucketSize) << bits);
  bucketShift = 32 - bits;
  columns = heap.alloc(8 * (width + 4));
}

/** Needs the neighbourhood's ids in `FEATURES`. */
export function findMatches(position: i32, x: i32): void {
  const westDistance = bestDistance;
  const westAge = bestAge;
  const otherDistance = nextDistance;
  const otherAge = nextAge;
  bestCost = NO_MATCH;
  nextCost = NO_MATCH;
  offerCount = 0;
  const column = columns + 8 * x;
  offer(position, westDistance, westAge);
  offer(position, load<i32>(column), load<i32>(column, 4));
  offer(position, load<i32>(column, 16), load<i32>(column, 20));
  offer(position, otherDistance, otherAge);
  for (let index = 0; index < keyCount; index++) {
    searchBucket(position, hashContext(keys + CONTEXT_BYTES * index, index));
  }
  if (keyCount > 1) searchBucket(position, hashOutline(position));
}

/** A hash of the top bits of nearby tones, which survives other anti-aliasing or a shaded background. */
function hashOutline(position: i32): u32 {
  const upper = v128.shuffle<i32>(
    tonesAt(position - 2 * stride - 1),
    tonesAt(position - stride - 2),
    0,
    4,
    5,
    5,
  );
  const nearby = v128.shuffle<i32>(upper, tonesAt(position - 4), 0, 1, 2, 4);
  const mask = i32x4(0x00ffffff, -1, 0xff, 0xffff0000);
  return hashLanes(v128.and(v128.and(nearby, mask), i8x16.splat(i8(TONE_MASK))));
}

/** Offers the places in a bucket, and puts this one in. @inline */
function searchBucket(position: i32, hash: u32): void {
  const bucket = buckets + 4 * bucketSize * (hash >> bucketShift);
  let newer = position;
  for (let index = 0; index < bucketSize && newer !== 0; index++) {
    const place = load<i32>(bucket + 4 * index);
    store<i32>(bucket + 4 * index, newer);
    if (bestUnlikeness > 0 || bucketSize > 1) offer(position, position - place, 0);
    newer = place;
  }
}

function offer(position: i32, distance: i32, age: i32): void {
  if (distance === 0 || position - distance < positionOf(0, 0)) return;
  for (let index = 0; index < offerCount; index++) if (load<i32>(OFFERED + 4 * index) === distance) return;
  store<i32>(OFFERED + 4 * offerCount++, distance);
  const unlikeness = compare(position, distance);
  const cost = unlikeness - AGE_BONUS * bitLength(age);
  if (cost < bestCost) {
    nextDistance = bestDistance;
    nextUnlikeness = bestUnlikeness;
    nextAge = bestAge;
    nextCost = bestCost;
    bestDistance = distance;
    bestUnlikeness = unlikeness;
    bestAge = age;
    bestCost = cost;
  } else if (cost < nextCost) {
    nextDistance = distance;
    nextUnlikeness = unlikeness;
    nextAge = age;
    nextCost = cost;
  }
}

/** @inline */
function differences(position: i32, distance: i32): v128 {
  const here = tonesAt(position);
  const there = tonesAt(position - distance);
  return v128.or(i8x16.sub_sat_u(here, there), i8x16.sub_sat_u(there, here));
}

/** Sixteen pixels of this row and of each of four rows above; the nearest count most. @inline */
function compare(position: i32, distance: i32): i32 {
  const left = differences(position - 16, distance);
  const first = differences(position - stride - 8, distance);
  const second = differences(position - 2 * stride - 8, distance);
  const third = differences(position - 3 * stride - 8, distance);
  const fourth = differences(position - 4 * stride - 8, distance);
  const far = i16x8.add(
    i16x8.add(i16x8.add(pairs(left), pairs(first)), i16x8.add(pairs(second), pairs(third))),
    pairs(fourth),
  );
  const upper = v128.shuffle<i8>(first, second, 6, 7, 8, 9, 10, 7, 8, 8, 9, 23, 24, 25, 0, 0, 0, 0);
  const near = v128.shuffle<i8>(upper, left, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 30, 31, 31, 31);
  return FAR_WEIGHT * sumLanes(far) + NEAR_WEIGHT * sumLanes(pairs(near));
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
