// The fast model for a single pixel: a few guesses, then a residual for each channel, all by plain counters.

import { answerByCounters, COUNTER_BYTES, chanceIn, codeRawBits, count } from './bits';
import { canvas, idAt, isPixel, NO_ID, PIXEL, sampleOf } from './canvas';
import { codeCompletion, finishSpelling, startCompletions } from './completions';
import { bitLength, isColor, job } from './job';
import { best, next } from './matches';
import { entryIn, startTable, Table } from './table';

const GUESS_COUNT = 4;
const FINE_STATES = 64;
/** A guess or a completion that is right less often than this is not worth a question. */
const LEAST_CHANCE: f32 = 0.12;

/** The questions about a residual. The last two kinds have one for each length in bits. */
const IS_ZERO = 0;
const IS_NEGATIVE = 1;
const IS_LONGER = 2;
const SECOND_BIT = 17;
const QUESTION_SET_BYTES = COUNTER_BYTES * 33;
const ACTIVITIES = 16;
const DETAILS = 16;

const GUESSES = memory.data(4 * GUESS_COUNT, 16);
/** The guesses that were too unlikely to ask about: a counter and an id each. */
const WITHHELD = memory.data(8 * GUESS_COUNT, 16);

@unmanaged
class QuickModel {
  /** In both tables each coarse state is followed by its fine ones. */
  guessCounters: usize;
  residualCounters: usize;
  /** The counters for the residual in hand. */
  coarseSet: usize;
  fineSet: usize;
  /** The latest pixels, a one for each that was spelt out. */
  history: i32;
  withheldCount: i32;
}

const model = changetype<QuickModel>(memory.data(offsetof<QuickModel>()));

/** The last id after each pair of west and north ids. */
const followers = changetype<Table>(memory.data(offsetof<Table>()));

export function startQuick(): void {
  startTable(followers, 2, 0, 16);
  model.guessCounters = heap.alloc(COUNTER_BYTES * 16 * (1 + FINE_STATES));
  model.residualCounters = heap.alloc(QUESTION_SET_BYTES * job.channels * ACTIVITIES * (1 + DETAILS));
  startCompletions(LEAST_CHANCE);
}

/** Codes `PIXEL` and returns its id. */
export function codeQuickly(position: i32, refusedId: i32): i32 {
  const west = idAt(position - 1);
  const pair = u32((west << 16) | idAt(position - canvas.stride));
  const follower = entryIn(followers, 2, pair * 0x9e3779b1);
  v128.store(
    GUESSES,
    i32x4(idAt(position - best.distance), idAt(position - next.distance), load<u16>(follower), west),
  );
  let id = codeGuesses(position, refusedId);
  model.history = (model.history << 1) | i32(id === NO_ID);
  if (id === NO_ID) id = spell(position);
  for (let at = WITHHELD; at < WITHHELD + 8 * model.withheldCount; at += 8) {
    count(load<usize>(at), load<i32>(at, 4) === id);
  }
  store<u16>(follower, id);
  return id;
}

/** @inline */
function codeGuesses(position: i32, refusedId: i32): i32 {
  const north = idAt(position - canvas.stride);
  const situation =
    16 * min(bitLength(best.age), 3) +
    4 * (model.history & 3) +
    2 * i32(north === idAt(position - canvas.stride - 1));
  model.withheldCount = 0;
  for (let rank = 0; rank < GUESS_COUNT; rank++) {
    const guess = load<i32>(GUESSES + 4 * rank);
    const agreeing = i32x4.bitmask(i32x4.eq(v128.load(GUESSES), i32x4.splat(guess)));
    if (ctz(agreeing) < rank || guess === refusedId) continue;
    const coarse = model.guessCounters + COUNTER_BYTES * (1 + FINE_STATES) * agreeing;
    const fine = coarse + COUNTER_BYTES * (1 + situation + i32(guess === north));
    if (chanceIn(fine) < LEAST_CHANCE) {
      store<usize>(WITHHELD + 8 * model.withheldCount, fine);
      store<i32>(WITHHELD + 8 * model.withheldCount++, guess, 4);
    } else if (answerByCounters(fine, coarse, isPixel(guess))) {
      return guess;
    }
  }
  return NO_ID;
}

/** Each channel is predicted by the median rule; the second and third colour less the one before. */
function spell(position: i32): i32 {
  let residual = 0;
  for (let channel = 0; channel < job.channels; channel++) {
    const isRelative = channel > 0 && isColor(channel);
    const west = levelAt(position - 1, channel, isRelative);
    const north = levelAt(position - canvas.stride, channel, isRelative);
    const corner = levelAt(position - canvas.stride - 1, channel, isRelative);
    const east = levelAt(position - canvas.stride + 1, channel, isRelative);
    const median = min(max(west + north - corner, min(west, north)), max(west, north));
    const center = min(max(median + (isRelative ? load<u16>(PIXEL + 2 * channel - 2) : 0), 0), job.maxValue);
    const activity = min(
      bitLength(abs(west - corner) + abs(north - corner) + abs(east - north)),
      ACTIVITIES - 1,
    );
    const detail =
      channel === 0
        ? 2 * ((8 * center) / (job.maxValue + 1)) + i32(north > west)
        : 2 * min(bitLength(abs(residual)), 7) + i32(residual < 0);
    model.coarseSet =
      model.residualCounters + QUESTION_SET_BYTES * (1 + DETAILS) * (ACTIVITIES * channel + activity);
    model.fineSet = model.coarseSet + QUESTION_SET_BYTES * (1 + detail);
    residual = codeResidual(load<u16>(PIXEL + 2 * channel) - center);
    store<u16>(PIXEL + 2 * channel, min(max(center + residual, 0), job.maxValue));
    const id = channel === 0 ? codeCompletion() : NO_ID;
    if (id !== NO_ID) return id;
  }
  return finishSpelling();
}

/** @inline */
function levelAt(position: i32, channel: i32, isRelative: bool): i32 {
  const id = idAt(position);
  return sampleOf(id, channel) - (isRelative ? sampleOf(id, channel - 1) : 0);
}

function codeResidual(truth: i32): i32 {
  if (ask(IS_ZERO, truth === 0)) return 0;
  const isNegative = ask(IS_NEGATIVE, truth < 0);
  const size = abs(truth);
  let lowBits = 0;
  while (lowBits < bitLength(job.maxValue) - 1 && ask(IS_LONGER + lowBits, size >> lowBits > 1)) lowBits++;
  let magnitude = 1;
  if (lowBits-- > 0) magnitude = 2 + i32(ask(SECOND_BIT + lowBits, ((size >> lowBits) & 1) !== 0));
  if (lowBits > 0) magnitude = (magnitude << lowBits) | codeRawBits(size & ((1 << lowBits) - 1), lowBits);
  return isNegative ? -magnitude : magnitude;
}

/** @inline */
function ask(question: i32, truth: bool): bool {
  return answerByCounters(
    model.fineSet + COUNTER_BYTES * question,
    model.coarseSet + COUNTER_BYTES * question,
    truth,
  );
}
