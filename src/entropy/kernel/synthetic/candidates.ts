// The first try at a pixel: "is it this colour?", for the colours that contexts and matches trust most.
import { holds, idAt, idsAt, PIXEL, stride } from './canvas';
import { CONTEXT_BYTES, FEATURES, hashContext, prepareContexts } from './contexts';
import { bitLength, byStrength, width } from './job';
import { bestAge, bestDistance, bestUnlikeness, gradeOf, nextDistance, nextUnlikeness } from './matches';
import { addCell, addWeights, answer, openQuestion } from './mixer';
import {
  countIn,
  latestLane,
  levelOf,
  narrow,
  openTally,
  record,
  TALLY_BYTES,
  totalOf,
  valueIn,
  vote,
} from './tallies';

/**
 * A byte for each row from three above down to this one: columns x-4 to x+3 above, x-8 to x-1 here.
 * The two matches' ids take the place of x-8 and x-7. Weaker efforts use the first few.
 */
const CONTEXTS: StaticArray<u32> = [
  0b00000000_00000000_00001000_00000001, 0b00000000_00001000_00011100_00000011,
  0b00000000_00000000_00000000_10000001, 0b00001000_00111110_00111110_00000111,
  0b00000000_00000000_00011100_00000001, 0b00000000_00000000_00000000_00000001,
  0b00000000_00000000_00001000_00000000, 0b01111111_11111111_11111111_00111111,
  0b00000000_00000000_00000000_00001111, 0b00001000_00001000_00001000_00000000,
  0b00000000_00000000_00001000_11000000, 0b00000000_00011100_00011110_00000011,
  0b00000000_00000100_00001110_00000000, 0b00000000_00000000_00011000_00000001,
];
const MAX_SOURCES = 16;
export const MAX_TRIES = 6;
const FIRST_QUESTION = 1;
const LEAST_TRUST: f32 = 0.15;
const TRUST_DECAY: f32 = 0.995;

const TALLIES = memory.data(TALLY_BYTES * MAX_SOURCES, 16);
/** The ids that this pixel is known not to be. */
export const REFUSED = memory.data(2 * 8, 16);
export let refusedCount = 0;
/** Each proposal made for this pixel: its id and its record of hits and uses. */
const PROPOSALS = memory.data(8 * MAX_SOURCES * MAX_TRIES, 16);
let proposalCount = 0;
let favorite = 0;
let favoriteTrust: f32 = 0;
/** The favourite that was not trusted enough to ask about. */
export let runnerUp = 0;
let firstFavorite = 0;

let contexts: usize = 0;
let contextCount = 0;
let tries = 0;
let records: usize = 0;
/** For each column: whether the first favourite was wrong the last time. */
let misses: usize = 0;
let missPattern = 0;

export function startCandidates(): void {
  contexts = prepareContexts(CONTEXTS);
  contextCount = byStrength(3, 8, 14);
  tries = byStrength(2, 4, MAX_TRIES);
  records = heap.alloc(8 * 512 * MAX_SOURCES);
  misses = heap.alloc(width + 8) + 2;
}

/** @inline */
export function gatherNeighborIds(position: i32): void {
  v128.store(FEATURES, idsAt(position - 3 * stride - 4));
  v128.store(FEATURES, idsAt(position - 2 * stride - 4), 16);
  v128.store(FEATURES, idsAt(position - stride - 4), 32);
  v128.store(FEATURES, idsAt(position - 8), 48);
}

/**
 * Returns the pixel's id, or -1 if no candidate has its colour. A span that broke leaves `spanLeft` pixels,
 * of which at least one is not `spanId`.
 */
export function codeCandidates(position: i32, x: i32, spanId: i32, spanLeft: i32): i32 {
  const bestId = idAt(position - bestDistance);
  const nextId = idAt(position - nextDistance);
  store<u16>(FEATURES, bestId, 48);
  store<u16>(FEATURES, nextId, 50);
  for (let index = 0; index < contextCount; index++) {
    openTally(TALLIES + TALLY_BYTES * index, hashContext(contexts + CONTEXT_BYTES * index, index), 0);
  }
  const around = load<u32>(misses + x - 1);
  missPattern = (around | (around >> 7) | (around >> 14) | (around >> 21)) & 15;
  proposalCount = 0;
  refusedCount = 0;
  v128.store(REFUSED, i16x8.splat(-1));
  runnerUp = bestId;
  while (refusedCount < tries) {
    chooseFavorite(bestId, nextId);
    if (refusedCount === 0) firstFavorite = favorite;
    if (favoriteTrust < LEAST_TRUST) {
      if (favoriteTrust > 0) runnerUp = favorite;
      break;
    }
    describeFavorite(
      position,
      bestId,
      nextId,
      spanLeft > 0 ? 2 * min(spanLeft, 31) + i32(favorite === spanId) : 0,
    );
    if (answer(holds(favorite, v128.load(PIXEL)))) return favorite;
    store<u16>(REFUSED + 2 * refusedCount++, favorite);
    for (let index = 0; index < contextCount; index++) {
      narrow(TALLIES + TALLY_BYTES * index, favorite, favorite, false);
    }
  }
  return -1;
}

/** @inline */
function isRefused(id: i32): bool {
  return v128.any_true(i16x8.eq(v128.load(REFUSED), i16x8.splat(i16(id))));
}

/** @inline */
function chooseFavorite(bestId: i32, nextId: i32): void {
  favoriteTrust = 0;
  if (!isRefused(bestId)) propose(bestId, 0, 8 * gradeOf(bestUnlikeness) + min(bitLength(bestAge), 7));
  if (!isRefused(nextId)) propose(nextId, 1, 8 * gradeOf(nextUnlikeness) + i32(nextId === bestId));
  for (let index = 0; index < contextCount; index++) {
    const tally = TALLIES + TALLY_BYTES * index;
    if (totalOf(tally) === 0) continue;
    const lane = latestLane(tally);
    const count = countIn(tally, lane);
    propose(valueIn(tally, lane), 2 + index, 8 * levelOf(count) + levelOf(totalOf(tally) - count));
  }
}

/** A proposal is trusted as far as its source has been right in the same state. @inline */
function propose(id: i32, source: i32, state: i32): void {
  const situation = 4 * i32(refusedCount > 0) + min(popcnt(missPattern), 3);
  const past = records + 8 * ((8 * source + situation) * 64 + state);
  store<i32>(PROPOSALS + 8 * proposalCount, id);
  store<usize>(PROPOSALS + 8 * proposalCount++, past, 4);
  const trust = (load<f32>(past) + 0.5) / (load<f32>(past, 4) + 1);
  favorite = select(id, favorite, trust > favoriteTrust);
  favoriteTrust = select(trust, favoriteTrust, trust > favoriteTrust);
}

/** A bit for each of eight ids that is the favourite. @inline */
function favoriteAmong(ids: v128): i32 {
  return i16x8.bitmask(i16x8.eq(ids, i16x8.splat(i16(favorite))));
}

/** 0 if the match's id is refused, 1 if it is the favourite, 2 otherwise. @inline */
function standing(id: i32): i32 {
  return id === favorite ? 1 : isRefused(id) ? 0 : 2;
}

/** Opens the question whether the pixel is the favourite, and gives the mixer all that bears on it. @inline */
function describeFavorite(position: i32, bestId: i32, nextId: i32, spanState: i32): void {
  openQuestion(FIRST_QUESTION + min(refusedCount, 2));
  let votes = 0;
  const missCount = min(popcnt(missPattern), 3);
  for (let index = 0; index < contextCount; index++) {
    votes |= vote(TALLIES + TALLY_BYTES * index, favorite, favorite, missCount) << (2 * index);
  }
  const left = favoriteAmong(v128.load(FEATURES, 48)) >> 5;
  const above = (favoriteAmong(v128.load(FEATURES, 32)) >> 2) & 31;
  const twoAbove = (favoriteAmong(v128.load(FEATURES, 16)) >> 3) & 7;
  const matches = 3 * standing(bestId) + standing(nextId);
  const grade = gradeOf(bestUnlikeness);
  const trust = i32(favoriteTrust * 15.9);
  const agreement = i16x8.bitmask(
    i16x8.eq(idsAt(position - stride - 4), idsAt(position - stride - 4 - bestDistance)),
  );
  addCell((left << 8) | (above << 3) | twoAbove);
  addCell((matches << 8) | (grade << 4) | bitLength(bestAge));
  addCell((spanState << 5) | (matches << 1) | i32(grade === 0));
  addCell((trust << 8) | (missPattern << 4) | matches);
  addCell(
    (matches << 8) | (gradeOf(nextUnlikeness) << 5) | (((agreement >> 2) & 15) << 1) | i32(bestAge > 0),
  );
  addWeights(0);
  addWeights(votes & 255);
  addWeights((matches << 3) | grade);
  addWeights(
    (min(bitLength(spanState >> 1), 3) << 6) | ((left >> 2) << 5) | ((above & 4) << 2) | missPattern,
  );
}

/** Teaches the tallies and the records what the pixel was. */
export function learnCandidates(x: i32, id: i32): void {
  for (let index = 0; index < contextCount; index++) record(TALLIES + TALLY_BYTES * index, id);
  for (let index = 0; index < proposalCount; index++) {
    const past = load<usize>(PROPOSALS + 8 * index, 4);
    const hit = load<i32>(PROPOSALS + 8 * index) === id;
    store<f32>(past, load<f32>(past) * TRUST_DECAY + select<f32>(1, 0.00001, hit));
    store<f32>(past, load<f32>(past, 4) * TRUST_DECAY + 1, 4);
  }
  store<u8>(misses + x, id !== firstFavorite);
}

/** @inline */
export function clearMisses(x: i32, count: i32): void {
  memory.fill(misses + x, 0, count);
}
