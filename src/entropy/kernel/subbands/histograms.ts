// The `fast` model: the scale and the mean's fraction pick an adaptive histogram of residual tokens.
import { decodeRawBits, decodeSlice, decodeTarget, encodeRawBits, encodeSlice } from '../range-coder';
import { allocate, create } from './heap';
import { ROW, Run, VECTOR } from './run';
import { clamp, exp2, fixedLog2, multiply, roundToInteger, splat, subtract } from './vector';

const TOKENS: i32 = 32;
/** The last token stands for all that are larger. */
const ESCAPE: u32 = TOKENS - 1;
const TOTAL_BITS: u32 = 15;

/** Scales are classed in quarter octaves from 2^-4 up. */
const LOWEST_OCTAVE: i32 = -4;
/** From 2^2 up, each octave sheds one more raw bit, so that its tokens span what those of 2^1 do. */
const LAST_UNSHIFTED_OCTAVE: i32 = 1;
const SCALE_CLASSES: i32 = 4 * 12;
const FRACTION_CLASSES: i32 = 4;

/** Counts are in sixteenths of a sample, so that a prior can be finer than one. */
const COUNT_STEP: u32 = 16;
const PRIOR_COUNT: f32 = 24 * 16;
const COUNT_LIMIT: u32 = 4096 * 16;
const LONGEST_REFRESH: u32 = 256;

// A histogram: 33 cumulative frequencies of 16 bits, a countdown to their next refresh, 32 counts.
const COUNTDOWN: usize = 68;
const COUNTS: usize = 128;
const HISTOGRAM_BITS: i32 = 8;

@unmanaged
export class Histograms {
  table: usize;

  // Rows of integers.
  rounded: usize;
  /** -1 where the mean lies below its rounding, so that the likelier neighbour always comes first. */
  flip: usize;
  shift: usize;
  chosen: usize;
}

function refresh(histogram: usize): void {
  let total: u32 = 0;
  for (let token = 0; token < TOKENS; token++) total += load<u32>(histogram + token * 4, COUNTS);
  const share = (((1 << TOTAL_BITS) - TOKENS) << 16) / total;
  const halving = u32(total > COUNT_LIMIT);
  let counted: u32 = 0;
  for (let token = 0; token < TOKENS; token++) {
    store<u16>(histogram + token * 2, ((counted * share) >> 16) + token);
    const count = load<u32>(histogram + token * 4, COUNTS);
    store<u32>(histogram + token * 4, count >> halving, COUNTS);
    counted += count;
  }
  store<u16>(histogram + TOKENS * 2, 1 << u16(TOTAL_BITS));
  store<u32>(histogram, min(total / (8 * COUNT_STEP) + 1, LONGEST_REFRESH), COUNTDOWN);
}

/** A geometric prior: a Laplacian of the class's scale, folded onto the tokens. */
function seed(histogram: usize, scaleClass: i32): void {
  const octave = min((scaleClass >> 2) + LOWEST_OCTAVE, LAST_UNSHIFTED_OCTAVE);
  const scale = f32x4.extract_lane(exp2(splat(f32(octave))), 0) * (1.125 + f32(scaleClass & 3) * 0.25);
  const ratio = scale / (scale + 0.5);
  let count = PRIOR_COUNT * (1 - ratio);
  for (let token = 0; token < TOKENS; token++, count *= ratio) {
    store<u32>(histogram + token * 4, u32(count) + 1, COUNTS);
  }
  refresh(histogram);
}

export function createHistograms(): Histograms {
  const histograms = create<Histograms>();
  histograms.table = allocate((SCALE_CLASSES * FRACTION_CLASSES) << HISTOGRAM_BITS);
  for (let i = 0; i < SCALE_CLASSES * FRACTION_CLASSES; i++) {
    seed(histograms.table + (i << HISTOGRAM_BITS), i / FRACTION_CLASSES);
  }
  histograms.rounded = allocate(ROW);
  histograms.flip = allocate(ROW);
  histograms.shift = allocate(ROW);
  histograms.chosen = allocate(ROW);
  return histograms;
}

function chooseHistograms(histograms: Histograms, run: Run): void {
  for (let lane: usize = 0; lane < run.span; lane += VECTOR) {
    const mean = v128.load(run.mean + lane);
    const rounded = f32x4.nearest(mean);
    const fraction = subtract(mean, rounded);
    const quarterOctave = fixedLog2(v128.load(run.scale + lane), 2);
    const excess = i32x4.sub(i32x4.shr_s(quarterOctave, 2), i32x4.splat(LAST_UNSHIFTED_OCTAVE));
    const shift = i32x4.max_s(excess, i32x4.splat(0));
    const unbounded = i32x4.max_s(i32x4.sub(quarterOctave, i32x4.splat(4 * LOWEST_OCTAVE)), i32x4.splat(0));
    const inLastOctave = v128.or(v128.and(unbounded, i32x4.splat(3)), i32x4.splat(SCALE_CLASSES - 4));
    const scaleClass = i32x4.min_s(unbounded, inLastOctave);
    // Once raw bits are shed, the fraction no longer shows in the token.
    const eighths = roundToInteger(f32x4.floor(multiply(f32x4.abs(fraction), splat(7.99))));
    const fractionClass = v128.and(eighths, i32x4.lt_s(excess, i32x4.splat(0)));
    const index = i32x4.add(i32x4.shl(scaleClass, 2), fractionClass);
    v128.store(histograms.rounded + lane, i32x4.trunc_sat_f32x4_s(rounded));
    v128.store(histograms.flip + lane, f32x4.lt(fraction, splat(0)));
    v128.store(histograms.shift + lane, shift);
    v128.store(
      histograms.chosen + lane,
      i32x4.add(i32x4.splat(i32(histograms.table)), i32x4.shl(index, HISTOGRAM_BITS)),
    );
  }
}

/** @inline */
function count(histogram: usize, token: u32): void {
  store<u32>(histogram + token * 4, load<u32>(histogram + token * 4, COUNTS) + COUNT_STEP, COUNTS);
  const countdown = load<u32>(histogram, COUNTDOWN) - 1;
  store<u32>(histogram, countdown, COUNTDOWN);
  if (countdown === 0) refresh(histogram);
}

/** Elias gamma: the length in unary, then the bits below the leading one. */
function encodeExcess(excess: u32): void {
  const length: u32 = 31 - clz(excess + 1);
  for (let i: u32 = 0; i < length; i++) encodeRawBits(1, 1);
  encodeRawBits(0, 1);
  encodeRawBits(excess + 1 - (1 << length), length);
}

function decodeExcess(): u32 {
  let length: u32 = 0;
  while (length < 30 && decodeRawBits(1) === 1) length++;
  return (1 << length) + decodeRawBits(length) - 1;
}

export function encodeWithHistograms(histograms: Histograms, run: Run): void {
  chooseHistograms(histograms, run);
  for (let lane: usize = 0, end = usize(run.count) * 4; lane < end; lane += 4) {
    const flip = load<i32>(histograms.flip + lane);
    const residual = i32(load<f32>(run.value + lane)) - load<i32>(histograms.rounded + lane);
    // 0, 1, -1, 2, -2 ... towards the mean become 0, 1, 2, 3, 4 ...
    const away = flip - (residual ^ flip);
    const folded = u32((away << 1) ^ (away >> 31));
    const shift = load<u32>(histograms.shift + lane);
    const histogram = load<usize>(histograms.chosen + lane);
    const token = min(folded >> shift, ESCAPE);
    const below = u32(load<u16>(histogram + token * 2));
    encodeSlice(below, u32(load<u16>(histogram + token * 2, 2)) - below, TOTAL_BITS);
    if (token === ESCAPE) encodeExcess((folded >> shift) - ESCAPE);
    if (shift > 0) encodeRawBits(folded & ((1 << shift) - 1), shift);
    count(histogram, token);
  }
}

/** One bit for each of 16 cumulative frequencies that lies above the target. @inline */
function above(frequencies: usize, target: v128): u32 {
  const front = i16x8.gt_s(v128.load(frequencies), target);
  const back = i16x8.gt_s(v128.load(frequencies, VECTOR), target);
  return i8x16.bitmask(i8x16.narrow_i16x8_s(front, back));
}

export function decodeWithHistograms(histograms: Histograms, run: Run): void {
  chooseHistograms(histograms, run);
  for (let lane: usize = 0, end = usize(run.count) * 4; lane < end; lane += 4) {
    const histogram = load<usize>(histograms.chosen + lane);
    const target = i16x8.splat(i16(decodeTarget(TOTAL_BITS)));
    const token = ctz(above(histogram, target) | (above(histogram + 2 * VECTOR, target) << 16)) - 1;
    const below = u32(load<u16>(histogram + token * 2));
    decodeSlice(below, u32(load<u16>(histogram + token * 2, 2)) - below);
    let folded = token === ESCAPE ? ESCAPE + decodeExcess() : token;
    const shift = load<u32>(histograms.shift + lane);
    if (shift > 0) folded = (folded << shift) | decodeRawBits(shift);
    count(histogram, token);
    const flip = load<i32>(histograms.flip + lane);
    const away = i32(folded >> 1) ^ -i32(folded & 1);
    store<i32>(run.value + lane, load<i32>(histograms.rounded + lane) + ((flip - away) ^ flip));
  }
  // A damaged stream can name any value.
  for (let lane: usize = 0; lane < run.span; lane += VECTOR) {
    const value = f32x4.convert_i32x4_s(v128.load(run.value + lane));
    v128.store(run.value + lane, clamp(value, v128.load(run.least + lane), v128.load(run.greatest + lane)));
  }
}
