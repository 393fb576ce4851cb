// Turns nearby pixels into guesses at one channel of this one.
import { canvas, idAt, PIXEL, sampleOf } from './canvas';
import { byStrength, isColor, job, MAX_CHANNELS } from './job';
import { best, next } from './matches';
import { multiplyAdd, splat, sum, total } from './vectors';

/** Each neighbour is counted from this pixel (0), the best match (1) or the next (2). */
const ORIGINS: StaticArray<i8> = [0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 2, 0, 0, 2, 2, 1, 1, 1, 1];
const ACROSS: StaticArray<i8> = [-1, 0, -1, 1, -2, 0, 1, -2, 0, -1, 0, 0, 2, -1, -1, 0, -1, 1, 1, 0];
const DOWN: StaticArray<i8> = [0, -1, -1, -1, 0, -2, -2, -1, 0, 0, -1, 0, -1, -2, 0, -1, -1, -1, 0, 1];
export const MAX_GUESSES = 20;
/** The first twelve neighbours set the slope and the spread. */
export const NEAR_BYTES = 4 * 12;
const ROW_BYTES = 4 * MAX_GUESSES;
const SLOPE_PRIOR: f32 = 40;

const POSITIONS = memory.data(4 * 3);
/** For each channel, a row of the neighbours' samples and one of their guesses. */
const SAMPLES = memory.data(ROW_BYTES * MAX_CHANNELS, 16);
const GUESSES = memory.data(ROW_BYTES * MAX_CHANNELS, 16);

/** @inline */
export function guessCount(): i32 {
  return byStrength(0, 12, MAX_GUESSES);
}

export function gatherNeighborSamples(position: i32): void {
  store<i32>(POSITIONS, position);
  store<i32>(POSITIONS, position - best.distance, 4);
  store<i32>(POSITIONS, position - next.distance, 8);
  for (let index = 0; index < guessCount(); index++) {
    const origin = load<i32>(POSITIONS + 4 * unchecked(ORIGINS[index]));
    const id = idAt(origin + unchecked(ACROSS[index]) + canvas.stride * unchecked(DOWN[index]));
    for (let channel = 0; channel < job.channels; channel++) {
      store<f32>(SAMPLES + ROW_BYTES * channel + 4 * index, f32(sampleOf(id, channel)));
    }
  }
}

/** @inline */
export function guessesFor(channel: i32): usize {
  return GUESSES + ROW_BYTES * channel;
}

/** Each neighbour's sample, moved along the local slope by how far this pixel's first channel is from its own. */
export function makeGuesses(channel: i32): void {
  const slope = splat(channel > 0 ? localSlope(channel) : 0);
  const first = splat(channel > 0 ? f32(load<u16>(PIXEL)) : 0);
  for (let at = 0; at < 4 * guessCount(); at += 16) {
    const change = f32x4.sub(first, v128.load(SAMPLES + at));
    v128.store(
      guessesFor(channel) + at,
      multiplyAdd(slope, change, v128.load(SAMPLES + ROW_BYTES * channel + at)),
    );
  }
}

/** How a channel moves with the first nearby. Anti-aliasing blends two colours, so this is often exact. @inline */
function localSlope(channel: i32): f32 {
  const own = SAMPLES + ROW_BYTES * channel;
  const ownMean = meanOfEight(own);
  const firstMean = meanOfEight(SAMPLES);
  let covariance = splat(0);
  let variance = splat(0);
  for (let at = 0; at < NEAR_BYTES; at += 16) {
    const first = f32x4.sub(v128.load(SAMPLES + at), firstMean);
    covariance = multiplyAdd(first, f32x4.sub(v128.load(own + at), ownMean), covariance);
    variance = multiplyAdd(first, first, variance);
  }
  return (sum(covariance) + (isColor(channel) ? SLOPE_PRIOR : 0)) / (sum(variance) + SLOPE_PRIOR);
}

/** @inline */
function meanOfEight(row: usize): v128 {
  return f32x4.mul(total(f32x4.add(v128.load(row), v128.load(row, 16))), splat(0.125));
}
