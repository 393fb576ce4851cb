// The numeric forecast of a sample: a mixture of four logistic distributions. Their means, sharpnesses and
// shares are linear in the guesses and a few summaries, with weights that learn from each sample spelt out.
import { PIXEL } from './canvas';
import { guessCount, guessesFor, MAX_GUESSES, makeGuesses, NEAR_BYTES } from './guesses';
import { job } from './job';
import { best, next } from './matches';
import { clamp, exp2, log2, multiplyAdd, splat, squash, sum, total } from './vectors';

const SUMMARY_INPUTS = 16;
/** Each input has four weights for the means, four for the sharpnesses and four for the shares. */
const WEIGHT_BYTES = 48;
const LEAST_SPREAD: f32 = 0.4;
const INPUT_LIMIT: f32 = 3;
const LATE_RATE: f32 = 0.001;
const FIRST_RATE: f32 = 0.004;
const FIRST_STEPS: f32 = 5000;
const MEAN_LIMIT: f32 = 1.5;

const INPUTS = memory.data(4 * (MAX_GUESSES + SUMMARY_INPUTS), 16);
const PEAKS = memory.data(48, 16);

@unmanaged
class Learner {
  inputsEnd: usize;
  /** For each channel: the count of steps, then the weights. */
  weights: usize;
  channelBytes: i32;
  /** For each channel and column: how far the centre was off when it was last forecast. */
  errors: usize;
  lastError: f32;
}

const learner = changetype<Learner>(memory.data(offsetof<Learner>()));

@unmanaged
class Forecast {
  means: v128;
  sharpness: v128;
  shares: v128;
  /** The mean distance of the near guesses from their median rule; the unit of all inputs and outputs. */
  spread: f32;
  /** The likeliest value, and the scale of the component that it comes from. */
  center: i32;
  centerScale: f32;
}

export const forecast = changetype<Forecast>(memory.data(offsetof<Forecast>()));

export function startForecast(): void {
  learner.inputsEnd = INPUTS + 4 * (guessCount() + SUMMARY_INPUTS);
  learner.channelBytes = 16 + WEIGHT_BYTES * (guessCount() + SUMMARY_INPUTS);
  learner.weights = heap.alloc(learner.channelBytes * job.channels);
  learner.errors = heap.alloc(4 * (job.width + 3) * job.channels);
}

/** Needs the neighbours' samples, and the earlier channels of `PIXEL`. */
export function makeForecast(channel: i32, x: i32, refusals: i32): void {
  makeGuesses(channel);
  const guesses = guessesFor(channel);
  const west = load<f32>(guesses);
  const north = load<f32>(guesses, 4);
  const median = min(max(west + north - load<f32>(guesses, 8), min(west, north)), max(west, north));
  setGuessInputs(guesses, median);
  setSummaryInputs(channel, x, refusals, median);
  evaluate(channel);
  forecast.means = multiplyAdd(
    forecast.means,
    splat(forecast.spread),
    f32x4(median, load<f32>(guesses, 32), west, north),
  );
  const octaves = clamp(f32x4.add(forecast.sharpness, f32x4(2, 2, 1, 0)), 10);
  forecast.sharpness = f32x4.pmin(f32x4.div(exp2(octaves), splat(forecast.spread)), splat(32));
  const odds = exp2(clamp(forecast.shares, 10));
  forecast.shares = f32x4.div(odds, total(odds));
  chooseCenter();
}

/** @inline */
function setGuessInputs(guesses: usize, median: f32): void {
  let distances = splat(0);
  for (let at = 0; at < NEAR_BYTES; at += 16) {
    distances = f32x4.add(distances, f32x4.abs(f32x4.sub(v128.load(guesses + at), splat(median))));
  }
  forecast.spread = sum(distances) / 12 + LEAST_SPREAD;
  const scale = splat(1 / forecast.spread);
  for (let at = 0; at < 4 * guessCount(); at += 16) {
    const deviations = f32x4.sub(v128.load(guesses + at), splat(median));
    v128.store(INPUTS + at, clamp(f32x4.mul(deviations, scale), INPUT_LIMIT));
  }
}

/** @inline */
function setSummaryInputs(channel: i32, x: i32, refusals: i32, median: f32): void {
  const summaries = INPUTS + 4 * guessCount();
  const pastError = sum(v128.load(errorAt(x - 1, channel))) * 0.25;
  const sizes = f32x4(
    f32(best.unlikeness) / 128,
    f32(next.unlikeness) / 128,
    pastError,
    channel > 0 ? learner.lastError : forecast.spread,
  );
  v128.store(
    summaries,
    f32x4.mul(log2(f32x4.add(f32x4.div(sizes, splat(forecast.spread)), splat(0.125))), splat(0.4)),
  );
  const size = f32x4.extract_lane(log2(splat(forecast.spread)), 0) * 0.4;
  const level = (median + median) / f32(job.maxValue) - 1;
  v128.store(summaries, clamp(f32x4(1, size, level, f32(min(refusals, 2)) * 0.5), INPUT_LIMIT), 16);
  v128.store(summaries, channel > 0 ? misguesses(channel - 1, 0) : splat(0), 32);
  v128.store(summaries, channel > 0 ? misguesses(channel - 1, 32) : splat(0), 48);
}

/** How far four of an earlier channel's guesses were off. @inline */
function misguesses(channel: i32, at: i32): v128 {
  const misses = f32x4.sub(v128.load(guessesFor(channel) + at), splat(f32(load<u16>(PIXEL + 2 * channel))));
  return f32x4.div(misses, multiplyAdd(total(f32x4.abs(misses)), splat(0.25), splat(forecast.spread)));
}

/** @inline */
function errorAt(x: i32, channel: i32): usize {
  return learner.errors + 4 * ((job.width + 3) * channel + x + 1);
}

/** Leaves the raw outputs in `means`, `sharpness` and `shares`. @inline */
function evaluate(channel: i32): void {
  let first = splat(0);
  let second = splat(0);
  let third = splat(0);
  let row = learner.weights + learner.channelBytes * channel + 16;
  for (let at = INPUTS, end = learner.inputsEnd; at < end; at += 4, row += WEIGHT_BYTES) {
    const input = v128.load32_splat(at);
    first = multiplyAdd(input, v128.load(row), first);
    second = multiplyAdd(input, v128.load(row, 16), second);
    third = multiplyAdd(input, v128.load(row, 32), third);
  }
  forecast.means = first;
  forecast.sharpness = second;
  forecast.shares = third;
}

/** @inline */
function chooseCenter(): void {
  v128.store(PEAKS, f32x4.mul(forecast.shares, f32x4.pmin(forecast.sharpness, splat(4))));
  v128.store(PEAKS, clamp(forecast.means, 65536), 16);
  v128.store(PEAKS, clamp(f32x4.div(splat(1), forecast.sharpness), 65536), 32);
  let peak = PEAKS;
  for (let at = PEAKS + 4; at < PEAKS + 16; at += 4) peak = select(at, peak, load<f32>(at) > load<f32>(peak));
  forecast.center = min(max(i32(nearest(load<f32>(peak, 16))), 0), job.maxValue);
  forecast.centerScale = load<f32>(peak, 32);
}

/** @inline */
function standardize(edge: i32): v128 {
  return f32x4.mul(f32x4.sub(splat(f32(edge) - 0.5), forecast.means), forecast.sharpness);
}

/** For each component, the mass of the values under `edge`. The two extreme values take the tails. @inline */
function massesBelow(edge: i32): v128 {
  if (edge <= 0) return splat(0);
  return edge > job.maxValue ? splat(1) : squash(standardize(edge));
}

/** @inline */
export function massOn(low: i32, high: i32): f32 {
  return sum(f32x4.mul(f32x4.sub(massesBelow(high + 1), massesBelow(low)), forecast.shares));
}

/** One step up the gradient of the log likelihood of `value`, each part bounded. */
export function learnForecast(channel: i32, x: i32, value: i32): void {
  learner.lastError = f32(abs(value - forecast.center));
  store<f32>(errorAt(x, channel), learner.lastError);

  const below = massesBelow(value);
  const upTo = massesBelow(value + 1);
  const above = f32x4.sub(splat(1), upTo);
  const joint = f32x4.mul(forecast.shares, f32x4.add(f32x4.abs(f32x4.sub(upTo, below)), splat(1e-7)));
  const blame = f32x4.div(joint, total(joint));
  const meanPull = f32x4.mul(
    f32x4.sub(below, above),
    f32x4.pmin(f32x4.mul(forecast.sharpness, splat(forecast.spread)), splat(MEAN_LIMIT)),
  );
  const tails = f32x4.sub(f32x4.mul(standardize(value + 1), above), f32x4.mul(standardize(value), below));
  // Near enough to w / (2^w - 1) for the bin's width w. An extreme value's bin has no far edge.
  const bin = f32x4.mul(
    exp2(f32x4.mul(forecast.sharpness, splat(-0.56))),
    splat(value > 0 && value < job.maxValue ? 1.44 : 0),
  );
  const sharpnessPull = clamp(f32x4.add(tails, bin), 4);
  step(
    channel,
    f32x4.mul(blame, meanPull),
    f32x4.mul(blame, sharpnessPull),
    f32x4.mul(f32x4.sub(blame, forecast.shares), splat(2)),
  );
}

/** @inline */
function step(channel: i32, meanPull: v128, sharpnessPull: v128, sharePull: v128): void {
  const start = learner.weights + learner.channelBytes * channel;
  const steps = load<f32>(start);
  store<f32>(start, steps + 1);
  const rate = splat(LATE_RATE + (FIRST_RATE * FIRST_STEPS) / (FIRST_STEPS + steps));
  for (let at = INPUTS, end = learner.inputsEnd, row = start + 16; at < end; at += 4, row += WEIGHT_BYTES) {
    const input = f32x4.mul(v128.load32_splat(at), rate);
    v128.store(row, multiplyAdd(input, meanPull, v128.load(row)));
    v128.store(row, multiplyAdd(input, sharpnessPull, v128.load(row, 16)), 16);
    v128.store(row, multiplyAdd(input, sharePull, v128.load(row, 32)), 32);
  }
}
