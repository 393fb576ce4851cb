// The mixing model's first try at a pixel: "is it this colour?", for the colours that have earned most trust.
import { COUNTER_BYTES, chanceIn, count } from './bits';
import { canvas, changes, idAt, isPixel, NO_ID } from './canvas';
import { CONTEXT_BYTES, FEATURES, hashContext, prepareContexts, setMatchIds } from './contexts';
import { bitLength, job } from './job';
import { best, gradeOf, next } from './matches';
import { addCell, addWeights, answer, openQuestion, startMixer } from './mixer';
import {
  aimTally,
  countIn,
  latestLane,
  levelOf,
  MAX_TALLIES,
  narrowTallies,
  openTallies,
  recordTallies,
  startTallies,
  TALLY_BYTES,
  tallyCount,
  totalOf,
  valueIn,
  voteTallies,
} from './tallies';

/** Laid out as `gatherNeighborIds` and `setMatchIds` leave the features. `balanced` uses the first few. */
const CONTEXTS: StaticArray<u32> = [
  0b00000000_00000000_00001000_00000001, 0b00000000_00001000_00011100_00000011,
  0b00000000_00000000_00000000_10000001, 0b00001000_00111110_00111110_00000111,
  0b00000000_00000000_00011100_00000001, 0b00000000_00000000_00000000_00000001,
  0b00000000_00000000_00001000_00000000, 0b01111111_11111111_11111111_00111111,
  0b00000000_00000000_00000000_00001111, 0b00001000_00001000_00001000_00000000,
  0b00000000_00000000_00001000_11000000, 0b00000000_00011100_00011110_00000011,
  0b00000000_00000100_00001110_00000000, 0b00000000_00000000_00011000_00000001,
];
/** The two matches propose colours too. */
const MAX_SOURCES = 2 + MAX_TALLIES;
const MAX_REFUSALS = 6;
/** Below this, spelling the colour out is cheaper, since the forecast then has a say. */
const LEAST_TRUST: f32 = 0.6;

const TALLIES = memory.data(TALLY_BYTES * MAX_TALLIES, 16);
/** For each source, situation and state: how often its proposal was right. */
const TRUST_COUNTERS = memory.data(COUNTER_BYTES * MAX_SOURCES * 8 * 64, 16);
/** Each proposal made for this pixel: its id and its counter. */
const PROPOSALS = memory.data(8 * MAX_SOURCES * MAX_REFUSALS, 16);
/** The ids that this pixel is known not to be. */
export const REFUSED = memory.data(16, 16);

/** The guessing at the pixel in hand. */
@unmanaged
class Round {
  bestId: i32;
  nextId: i32;
  /** The misses at west, north, north-east and one further, a bit each. */
  missPattern: i32;
  proposalCount: i32;
  refusedCount: i32;
  /** The most trusted proposal. After the last question it is still a hint for spelling. */
  favorite: i32;
  trust: f32;
  firstFavorite: i32;
}

export const round = changetype<Round>(memory.data(offsetof<Round>()));

@unmanaged
class CandidateModel {
  contexts: usize;
  talliesEnd: usize;
  /** For each column: whether the first favourite was wrong the last time. */
  misses: usize;
}

const model = changetype<CandidateModel>(memory.data(offsetof<CandidateModel>()));

export function startCandidates(): void {
  model.contexts = prepareContexts(CONTEXTS);
  model.talliesEnd = TALLIES + TALLY_BYTES * tallyCount();
  model.misses = heap.alloc(job.width + 3) + 1;
  startTallies();
  // Every question of this model has four masses beside the tallies.
  startMixer(tallyCount() + 4);
}

/** Returns the pixel's id, or `NO_ID` if no candidate has its colour. */
export function codeCandidates(position: i32, x: i32, refusedId: i32): i32 {
  openPixel(position, x);
  if (refusedId !== NO_ID) refuse(refusedId);
  chooseFavorite();
  round.firstFavorite = round.favorite;
  while (round.trust >= LEAST_TRUST) {
    describeFavorite(position, refusedId !== NO_ID);
    if (answer(isPixel(round.favorite))) return round.favorite;
    refuse(round.favorite);
    if (round.refusedCount === MAX_REFUSALS) break;
    chooseFavorite();
  }
  return NO_ID;
}

/** @inline */
function openPixel(position: i32, x: i32): void {
  round.bestId = idAt(position - best.distance);
  round.nextId = idAt(position - next.distance);
  setMatchIds(round.bestId, round.nextId);
  for (let index = 0, tally = TALLIES; tally < model.talliesEnd; index++, tally += TALLY_BYTES) {
    aimTally(tally, hashContext(model.contexts + CONTEXT_BYTES * index, index), 0);
  }
  openTallies(TALLIES, model.talliesEnd);
  const around = load<u32>(model.misses + x - 1);
  round.missPattern = (around | (around >> 7) | (around >> 14) | (around >> 21)) & 15;
  round.proposalCount = 0;
  round.refusedCount = 0;
}

function refuse(id: i32): void {
  store<u16>(REFUSED + 2 * round.refusedCount++, id);
  narrowTallies(TALLIES, model.talliesEnd, id, id, false);
}

/** A bit for each of eight ids that equals `id`. @inline */
function lanesOf(id: i32, ids: usize): i32 {
  return i16x8.bitmask(i16x8.eq(v128.load(ids), i16x8.splat(i16(id))));
}

/** @inline */
function isRefused(id: i32): bool {
  return (lanesOf(id, REFUSED) & ((1 << round.refusedCount) - 1)) !== 0;
}

function chooseFavorite(): void {
  round.favorite = round.bestId;
  round.trust = 0;
  if (!isRefused(round.bestId))
    propose(round.bestId, 0, 8 * gradeOf(best.unlikeness) + min(bitLength(best.age), 7));
  if (!isRefused(round.nextId))
    propose(round.nextId, 1, 8 * gradeOf(next.unlikeness) + i32(round.nextId === round.bestId));
  for (let source = 2, tally = TALLIES; tally < model.talliesEnd; source++, tally += TALLY_BYTES) {
    if (totalOf(tally) === 0) continue;
    const lane = latestLane(tally);
    const own = countIn(tally, lane);
    propose(valueIn(tally, lane), source, 8 * levelOf(own) + levelOf(totalOf(tally) - own));
  }
}

/** @inline */
function propose(id: i32, source: i32, state: i32): void {
  const situation = 4 * i32(round.refusedCount > 0) + min(popcnt(round.missPattern), 3);
  const counter = TRUST_COUNTERS + COUNTER_BYTES * (64 * (8 * source + situation) + state);
  store<i32>(PROPOSALS + 8 * round.proposalCount, id);
  store<usize>(PROPOSALS + 8 * round.proposalCount++, counter, 4);
  const trust = chanceIn(counter);
  round.favorite = select(id, round.favorite, trust > round.trust);
  round.trust = select(trust, round.trust, trust > round.trust);
}

/** 0 if a match's id is refused, 1 if it is the favourite, 2 otherwise. @inline */
function standing(id: i32): i32 {
  return id === round.favorite ? 1 : isRefused(id) ? 0 : 2;
}

/** Opens the question whether the pixel is the favourite, and gives the mixer all that bears on it. @inline */
function describeFavorite(position: i32, brokeSpan: bool): void {
  openQuestion(brokeSpan ? 2 : min(round.refusedCount, 1));
  const votes = voteTallies(TALLIES, model.talliesEnd, round.favorite, round.favorite);
  const left = lanesOf(round.favorite, FEATURES + 48) >> 5;
  const above = (lanesOf(round.favorite, FEATURES + 32) >> 2) & 31;
  const twoAbove = (lanesOf(round.favorite, FEATURES + 16) >> 3) & 7;
  const matches = 3 * standing(round.bestId) + standing(round.nextId);
  const misfits = changes(position - canvas.stride - 1, best.distance) & 7;
  const doubt = min(bitLength(i32((f32(1) - round.trust) * 256)), 7);
  addCell(2048, 256 * left + 8 * above + twoAbove);
  addCell(2048, 128 * matches + 16 * gradeOf(best.unlikeness) + bitLength(best.age));
  addCell(2048, 128 * matches + 16 * doubt + round.missPattern);
  addCell(2048, 128 * matches + 16 * gradeOf(next.unlikeness) + 2 * misfits + i32(best.age > 0));
  addWeights(0);
  addWeights(votes);
  addWeights(8 * matches + gradeOf(best.unlikeness));
  addWeights(32 * (left >> 2) + 4 * (above & 4) + round.missPattern);
}

/** Teaches the tallies and the trust counters what the pixel was. */
export function learnCandidates(x: i32, id: i32): void {
  recordTallies(TALLIES, model.talliesEnd, id);
  for (let at = PROPOSALS; at < PROPOSALS + 8 * round.proposalCount; at += 8) {
    count(load<usize>(at, 4), load<i32>(at) === id);
  }
  store<u8>(model.misses + x, id !== round.firstFavorite);
}

/** @inline */
export function clearMisses(start: i32, length: i32): void {
  for (let x = start; x < start + length; x++) store<u8>(model.misses + x, 0);
}
