// The `fast` model. A residual becomes a token and raw low bits; the scale and the mean's fraction pick the
// token's histogram. A run's tokens come first, each in its lane's coder. Then come its low bits, in chunks:
// the first in the first lane's coder, the second in the second's, and so on.
import { Coder, decodeRawBits, encodeRawBits } from '../range-coder';
import { allocate, create } from './heap';
import { decodeToken, encodeToken, HISTOGRAM_BITS, seedHistogram, TOKENS } from './histogram';
import { ROW, Run, VECTOR } from './run';
import { coderOf, Stream } from './stream';
import {
  clamp,
  fixedLog2,
  multiply,
  roundToInteger,
  splat,
  subtract,
  sumOfInts,
  toFloats,
  toInts,
} from './vector';

/** The last token stands for all that are larger. */
const ESCAPE: u32 = TOKENS - 1;

/** Scales are classed in quarter octaves from 2^-4 up. */
const LOWEST_OCTAVE: i32 = -4;
/** From 2^2 up, each octave sheds one more raw bit, so that its tokens span what those of 2^1 do. */
const LAST_UNSHIFTED_OCTAVE: i32 = 1;
const SCALE_CLASSES: i32 = 4 * 10;
const FRACTION_CLASSES: i32 = 4;

/** Low bits pass through the range coder this many at a time. No shift is larger. */
const CHUNK_BITS: u32 = 24;

// Rows of integers.
const ROUNDED: usize = 0;
/** -1 where the mean lies below its rounding, so that the likelier neighbour always comes first. */
const FLIP: usize = ROW;
const SHIFT: usize = 2 * ROW;
const HISTOGRAM: usize = 3 * ROW;
/** Residuals of 0, 1, -1, 2, -2 ... towards the mean are folded to 0, 1, 2, 3, 4 ... */
const FOLDED: usize = 4 * ROW;

@unmanaged
export class TokenModel {
  histograms: usize;
  rows: usize;
}

export function createTokenModel(): TokenModel {
  const model = create<TokenModel>();
  model.rows = allocate(FOLDED + ROW);
  model.histograms = allocate((SCALE_CLASSES * FRACTION_CLASSES) << HISTOGRAM_BITS);
  for (let i = 0; i < SCALE_CLASSES * FRACTION_CLASSES; i++) {
    // The prior is about a Laplacian of the class's scale, folded.
    const scaleClass = i / FRACTION_CLASSES;
    const doublings = min(scaleClass >> 2, LAST_UNSHIFTED_OCTAVE - LOWEST_OCTAVE);
    const scale = f32((9 + 2 * (scaleClass & 3)) << doublings) / f32(8 << -LOWEST_OCTAVE);
    seedHistogram(model.histograms + (i << HISTOGRAM_BITS), scale / (scale + 0.5));
  }
  return model;
}

/** Fills all rows but FOLDED, and returns the number of raw low bits in the run. */
function classify(model: TokenModel, run: Run): u32 {
  const histograms = i32x4.splat(i32(model.histograms));
  const zero = i32x4.splat(0);
  let rawBits = zero;
  for (let lane: usize = 0, rows = model.rows; lane < run.span; lane += VECTOR, rows += VECTOR) {
    const mean = v128.load(run.mean + lane);
    const rounded = f32x4.nearest(mean);
    const fraction = subtract(mean, rounded);
    const quarterOctave = fixedLog2(v128.load(run.scale + lane), 2);
    const excess = i32x4.sub(i32x4.shr_s(quarterOctave, 2), i32x4.splat(LAST_UNSHIFTED_OCTAVE));
    const shift = i32x4.max_s(excess, zero);
    const unbounded = i32x4.max_s(i32x4.sub(quarterOctave, i32x4.splat(4 * LOWEST_OCTAVE)), zero);
    const inLastOctave = v128.or(v128.and(unbounded, i32x4.splat(3)), i32x4.splat(SCALE_CLASSES - 4));
    const scaleClass = i32x4.min_s(unbounded, inLastOctave);
    // At larger scales the fraction no longer shows in the token.
    const eighths = roundToInteger(f32x4.floor(multiply(f32x4.abs(fraction), splat(7.99))));
    const index = i32x4.add(i32x4.shl(scaleClass, 2), v128.and(eighths, i32x4.lt_s(excess, zero)));
    v128.store(rows, toInts(rounded), ROUNDED);
    v128.store(rows, f32x4.lt(fraction, zero), FLIP);
    v128.store(rows, shift, SHIFT);
    v128.store(rows, i32x4.add(histograms, i32x4.shl(index, HISTOGRAM_BITS)), HISTOGRAM);
    rawBits = i32x4.add(rawBits, v128.and(shift, v128.load(run.mask + lane)));
  }
  return sumOfInts(rawBits);
}

/** Elias gamma: the length in unary, then the bits below the leading one. */
function encodeExcess(coder: Coder, excess: u32): void {
  const length: u32 = 31 - clz(excess + 1);
  for (let i: u32 = 0; i < length; i++) encodeRawBits(coder, 1, 1);
  encodeRawBits(coder, 0, 1);
  encodeRawBits(coder, excess + 1 - (1 << length), length);
}

function decodeExcess(coder: Coder): u32 {
  let length: u32 = 0;
  while (length < 30 && decodeRawBits(coder, 1) === 1) length++;
  return (1 << length) + decodeRawBits(coder, length) - 1;
}

function encodeLowBits(stream: Stream, firstRow: i32, rows: usize, end: usize): void {
  let row = firstRow;
  let held: u64 = 0;
  let heldCount: u32 = 0;
  for (let at = rows; at < end; at += 4) {
    const shift = load<u32>(at, SHIFT);
    held |= u64(load<u32>(at, FOLDED) & ((1 << shift) - 1)) << u64(heldCount);
    heldCount += shift;
    if (heldCount < CHUNK_BITS) continue;
    encodeRawBits(coderOf(stream, row++), u32(held) & ((1 << CHUNK_BITS) - 1), CHUNK_BITS);
    held >>= u64(CHUNK_BITS);
    heldCount -= CHUNK_BITS;
  }
  if (heldCount > 0) encodeRawBits(coderOf(stream, row), u32(held), heldCount);
}

function decodeLowBits(stream: Stream, firstRow: i32, rows: usize, end: usize, rawBits: u32): void {
  let row = firstRow;
  let held: u64 = 0;
  let heldCount: u32 = 0;
  for (let at = rows, left = rawBits; at < end; at += 4) {
    const shift = load<u32>(at, SHIFT);
    if (heldCount < shift) {
      const taken = min(left, CHUNK_BITS);
      held |= u64(decodeRawBits(coderOf(stream, row++), taken)) << u64(heldCount);
      heldCount += taken;
      left -= taken;
    }
    store<u32>(at, (load<u32>(at, FOLDED) << shift) | (u32(held) & ((1 << shift) - 1)), FOLDED);
    held >>= u64(shift);
    heldCount -= shift;
  }
}

export function encodeWithTokens(model: TokenModel, run: Run, stream: Stream): void {
  const rawBits = classify(model, run);
  const rows = model.rows;
  const end = rows + usize(run.count) * 4;
  for (let lane: usize = 0; lane < run.span; lane += VECTOR) {
    const flip = v128.load(rows + lane, FLIP);
    const residual = i32x4.sub(toInts(v128.load(run.value + lane)), v128.load(rows + lane, ROUNDED));
    const away = i32x4.sub(flip, v128.xor(residual, flip));
    v128.store(rows + lane, v128.xor(i32x4.shl(away, 1), i32x4.shr_s(away, 31)), FOLDED);
  }
  for (let at = rows, row = run.y; at < end; at += 4, row++) {
    const coder = coderOf(stream, row);
    const high = load<u32>(at, FOLDED) >> load<u32>(at, SHIFT);
    encodeToken(coder, load<usize>(at, HISTOGRAM), min(high, ESCAPE));
    if (high >= ESCAPE) encodeExcess(coder, high - ESCAPE);
  }
  if (rawBits > 0) encodeLowBits(stream, run.y, rows, end);
}

export function decodeWithTokens(model: TokenModel, run: Run, stream: Stream): void {
  const rawBits = classify(model, run);
  const rows = model.rows;
  const end = rows + usize(run.count) * 4;
  for (let at = rows, row = run.y; at < end; at += 4, row++) {
    const coder = coderOf(stream, row);
    const token = decodeToken(coder, load<usize>(at, HISTOGRAM));
    store<u32>(at, token === ESCAPE ? ESCAPE + decodeExcess(coder) : token, FOLDED);
  }
  if (rawBits > 0) decodeLowBits(stream, run.y, rows, end, rawBits);
  for (let lane: usize = 0; lane < run.span; lane += VECTOR) {
    const folded = v128.load(rows + lane, FOLDED);
    const flip = v128.load(rows + lane, FLIP);
    const away = v128.xor(i32x4.shr_u(folded, 1), i32x4.shr_s(i32x4.shl(folded, 31), 31));
    const residual = v128.xor(i32x4.sub(flip, away), flip);
    const value = toFloats(i32x4.add(v128.load(rows + lane, ROUNDED), residual));
    // A damaged stream can name any value.
    v128.store(run.value + lane, clamp(value, v128.load(run.least + lane), v128.load(run.greatest + lane)));
  }
}
