// An adaptive histogram of 32 tokens. Counting is cheap, so the coder's table is only refreshed now and then.
import { Coder, decodeSlice, decodeTarget, encodeSlice } from '../range-coder';
import { VECTOR } from './run';

export const TOKENS: u32 = 32;
export const HISTOGRAM_BITS: i32 = 8;

const TOTAL_BITS: u32 = 15;
/** Counts are in sixteenths of a sample, so that a prior can be finer than one. */
const COUNT_STEP: u32 = 16;
const PRIOR_COUNT: f32 = 24 * 16;
const COUNT_LIMIT: u32 = 4096 * 16;
const LONGEST_REFRESH: u32 = 256;

// In its 256 bytes: 33 cumulative frequencies of 16 bits, a countdown to their refresh, and 32 counts.
const COUNTDOWN: usize = 68;
const COUNTS: usize = 128;

function refresh(histogram: usize): void {
  let total: u32 = 0;
  for (let token: u32 = 0; token < TOKENS; token++) total += load<u32>(histogram + token * 4, COUNTS);
  const share = (((1 << TOTAL_BITS) - TOKENS) << 16) / total;
  const halving = u32(total > COUNT_LIMIT);
  let counted: u32 = 0;
  for (let token: u32 = 0; token < TOKENS; token++) {
    store<u16>(histogram + token * 2, ((counted * share) >> 16) + token);
    const count = load<u32>(histogram + token * 4, COUNTS);
    store<u32>(histogram + token * 4, count >> halving, COUNTS);
    counted += count;
  }
  store<u16>(histogram + TOKENS * 2, 1 << u16(TOTAL_BITS));
  store<u32>(histogram, min(total / (8 * COUNT_STEP) + 1, LONGEST_REFRESH), COUNTDOWN);
}

/** Starts with a prior in which each token is `ratio` times as likely as the one before. */
export function seedHistogram(histogram: usize, ratio: f32): void {
  let count = PRIOR_COUNT * (1 - ratio);
  for (let token: u32 = 0; token < TOKENS; token++, count *= ratio) {
    store<u32>(histogram + token * 4, u32(count) + 1, COUNTS);
  }
  refresh(histogram);
}

/** @inline */
function count(histogram: usize, token: u32): void {
  store<u32>(histogram + token * 4, load<u32>(histogram + token * 4, COUNTS) + COUNT_STEP, COUNTS);
  const countdown = load<u32>(histogram, COUNTDOWN) - 1;
  store<u32>(histogram, countdown, COUNTDOWN);
  if (countdown === 0) refresh(histogram);
}

/** @inline */
export function encodeToken(coder: Coder, histogram: usize, token: u32): void {
  const below = u32(load<u16>(histogram + token * 2));
  encodeSlice(coder, below, u32(load<u16>(histogram + token * 2, 2)) - below, TOTAL_BITS);
  count(histogram, token);
}

/** One bit for each of 16 cumulative frequencies that lies above the target. @inline */
function above(frequencies: usize, target: v128): u32 {
  const front = i16x8.gt_s(v128.load(frequencies), target);
  const back = i16x8.gt_s(v128.load(frequencies, VECTOR), target);
  return i8x16.bitmask(i8x16.narrow_i16x8_s(front, back));
}

/** @inline */
export function decodeToken(coder: Coder, histogram: usize): u32 {
  const target = i16x8.splat(i16(decodeTarget(coder, TOTAL_BITS)));
  const token: u32 = ctz(above(histogram, target) | (above(histogram + 2 * VECTOR, target) << 16)) - 1;
  const below = u32(load<u16>(histogram + token * 2));
  decodeSlice(coder, below, u32(load<u16>(histogram + token * 2, 2)) - below, TOTAL_BITS);
  count(histogram, token);
  return token;
}
