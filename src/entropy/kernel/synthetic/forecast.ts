// The numeric forecast of a sample: a mixture of four logistic distributions, shaped by the network.
import { idAt, sampleOf, stride } from './canvas';
import { byStrength, channels, MAX_CHANNELS, maxValue, width } from './job';
import { bestDistance, bestUnlikeness, nextDistance, nextUnlikeness } from './matches';
import { evaluate, OUTPUTS, startNetworks, train, UNITS } from './network';
import { clamp, exp2, log2, multiplyAdd, splat, squash, sum, total } from './vectors';

/** The pixels that the forecast looks at, as (origin, dx, dy); origin 0 is here, 1 and 2 the matches. */
const NEIGHBORS: StaticArray<i8> = [
  0, -1, 0, 0, 0, -1, 0, -1, -1, 0, 1, -1, 0, -2, 0, 0, 0, -2, 0, 1, -2, 0, -2, -1, 1, 0, 0, 1, -1, 0, 1, 0,
  -1, 2, 0, 0, 0, 2, -1, 0, -1, -2, 2, -1, 0, 2, 0, -1, 1, -1, -1, 1, 1, -1, 1, 1, 0, 1, 0, 1, 0, -3, 0, 0, 0,
  -3, 0, 2, -2, 0, -2, -2, 0, 3, -1, 0, -3, -1, 0, 1, -3, 0, -1, -3,
];
const ROW_BYTES = 4 * 32;
const SLOPE_PRIOR: f32 = 40;
const LEAST_SPREAD: f32 = 0.4;
const INPUT_LIMIT: f32 = 3;
const MEAN_PULL: f32 = 1;
const MEAN_LIMIT: f32 = 2;
const SCALE_PULL: f32 = 1;
const SHARE_PULL: f32 = 2;

/** For each channel: the neighbours' samples. */
const SAMPLES = memory.data(ROW_BYTES * MAX_CHANNELS, 16);
/** For each channel: the neighbours' samples, moved along the local slope against channel 0. */
const GUESSES = memory.data(ROW_BYTES * MAX_CHANNELS, 16);
/** For each channel: this pixel's sample, once it is coded. */
const CODED = memory.data(4 * MAX_CHANNELS, 16);
const ORIGINS = memory.data(4 * 3);

let neighborCount = 0;
/** For each column and channel: how far the centre was off when it was last forecast. */
let errors: usize = 0;
let lastError: f32 = 0;

let means = splat(0);
let sharpness = splat(0);
let shares = splat(0);
let spread: f32 = 0;
/** The likeliest value, and the scale of the component that it comes from. */
export let center = 0;
export let centerScale: f32 = 0;

export function startForecast(): void {
  neighborCount = byStrength(12, 20, 28);
  startNetworks(neighborCount + byStrength(12, 20, 20));
  errors = heap.alloc(4 * (width + 4) * MAX_CHANNELS);
}

export function gatherNeighborSamples(position: i32): void {
  store<i32>(ORIGINS, position);
  store<i32>(ORIGINS, position - bestDistance, 4);
  store<i32>(ORIGINS, position - nextDistance, 8);
  for (let index = 0; index < neighborCount; index++) {
    const entry = changetype<usize>(NEIGHBORS) + 3 * index;
    const id = idAt(
      load<i32>(ORIGINS + 4 * load<u8>(entry)) + load<i8>(entry, 1) + stride * load<i8>(entry, 2),
    );
    for (let channel = 0; channel < channels; channel++) {
      store<f32>(SAMPLES + ROW_BYTES * channel + 4 * index, f32(sampleOf(id, channel)));
    }
  }
}

/** How this channel moves with channel 0 nearby. Anti-aliasing blends two colours, so this is often exact. */
function localSlope(channel: i32): f32 {
  const own = SAMPLES + ROW_BYTES * channel;
  const ownMean = meanOfEight(own);
  const firstMean = meanOfEight(SAMPLES);
  let covariance = splat(0);
  let variance = splat(0);
  for (let at = 0; at < 48; at += 16) {
    const first = f32x4.sub(v128.load(SAMPLES + at), firstMean);
    covariance = multiplyAdd(first, f32x4.sub(v128.load(own + at), ownMean), covariance);
    variance = multiplyAdd(first, first, variance);
  }
  const isColor = channels > 2 && channel < 3;
  return (sum(covariance) + (isColor ? SLOPE_PRIOR : 0)) / (sum(variance) + SLOPE_PRIOR);
}

/** @inline */
function meanOfEight(row: usize): v128 {
  return f32x4.mul(total(f32x4.add(v128.load(row), v128.load(row, 16))), splat(0.125));
}

/** @inline */
function makeGuesses(channel: i32): void {
  const slope = splat(channel > 0 ? localSlope(channel) : 0);
  for (let at = 0; at < 4 * neighborCount; at += 16) {
    const change = f32x4.sub(v128.load32_splat(CODED), v128.load(SAMPLES + at));
    const row = ROW_BYTES * channel + at;
    v128.store(GUESSES + row, multiplyAdd(slope, change, v128.load(SAMPLES + row)));
  }
}

/** @inline */
function errorsAt(x: i32, channel: i32): usize {
  return errors + 4 * ((width + 4) * channel + x + 1);
}

/** @inline */
function setInputs(at: usize, values: v128, origin: v128, scale: v128): void {
  v128.store(UNITS + at, clamp(f32x4.mul(f32x4.sub(values, origin), scale), INPUT_LIMIT));
}

/** `refused` is this channel of the first refused colour, and `doubt` how many were refused. */
export function forecast(channel: i32, x: i32, doubt: i32): void {
  makeGuesses(channel);
  const guesses = GUESSES + ROW_BYTES * channel;
  const west = load<f32>(guesses);
  const north = load<f32>(guesses, 4);
  const base = min(max(west + north - load<f32>(guesses, 8), min(west, north)), max(west, north));
  const origin = splat(base);
  const pastErrors = v128.load(errorsAt(x - 1, channel));
  let distances = splat(0);
  for (let at = 0; at < 48; at += 16)
    distances = f32x4.add(distances, f32x4.abs(f32x4.sub(v128.load(guesses + at), origin)));
  spread = sum(distances) * (1.0 / 12) + LEAST_SPREAD;
  const scale = splat(1 / spread);

  const end = 4 * neighborCount;
  for (let at = 0; at < end; at += 16) setInputs(at, v128.load(guesses + at), origin, scale);
  const sizes = f32x4(
    spread,
    f32(bestUnlikeness) / (64 * spread) + 0.125,
    f32(nextUnlikeness) / (64 * spread) + 0.125,
    channel > 0 ? lastError / spread + 0.25 : 1,
  );
  v128.store(UNITS + end, f32x4.mul(log2(sizes), splat(0.4)));
  const level = (base + base) / f32(maxValue) - 1;
  const errorLevel = f32x4.extract_lane(
    log2(multiplyAdd(total(pastErrors), f32x4.mul(scale, splat(0.25)), splat(0.125))),
    0,
  );
  v128.store(UNITS + end, f32x4(1, clampUnit(level), f32(min(doubt, 2)) * 0.5, errorLevel * 0.5), 16);
  const previous = max(channel - 1, 0);
  for (let group = 0; group < 3; group++) {
    const row = group === 2 ? 0 : previous;
    const values = channel > 0 ? v128.load(GUESSES + ROW_BYTES * row + (group === 1 ? 32 : 0)) : splat(0);
    const coded = channel > 0 ? v128.load32_splat(CODED + 4 * row) : splat(0);
    const size = multiplyAdd(total(f32x4.abs(f32x4.sub(values, coded))), splat(0.25), splat(spread));
    if (group === 0 || neighborCount > 12)
      setInputs(end + 32 + 16 * group, values, coded, f32x4.div(splat(1), size));
  }
  evaluate(channel);

  const anchors = f32x4(base, load<f32>(guesses, 32), west, north);
  means = multiplyAdd(v128.load(OUTPUTS), splat(spread), anchors);
  sharpness = f32x4.pmin(
    f32x4.mul(exp2(clamp(f32x4.add(v128.load(OUTPUTS, 16), f32x4(2, 2, 1, 0)), 10)), scale),
    splat(32),
  );
  const odds = exp2(clamp(v128.load(OUTPUTS, 32), 10));
  shares = f32x4.div(odds, total(odds));
  chooseCenter();
}

/** @inline */
function clampUnit(value: f32): f32 {
  return f32x4.extract_lane(clamp(splat(value), 1), 0);
}

/** @inline */
function chooseCenter(): void {
  v128.store(OUTPUTS, means);
  v128.store(OUTPUTS, sharpness, 16);
  v128.store(OUTPUTS, f32x4.mul(shares, f32x4.pmin(sharpness, splat(4))), 32);
  let peak = OUTPUTS;
  for (let at = OUTPUTS + 4; at < OUTPUTS + 16; at += 4) {
    peak = select(at, peak, load<f32>(at, 32) > load<f32>(peak, 32));
  }
  center = min(max(i32(nearest(load<f32>(peak))), 0), maxValue);
  centerScale = 1 / load<f32>(peak, 16);
}

/** @inline */
function standardize(edge: i32): v128 {
  return f32x4.mul(f32x4.sub(splat(f32(edge) - 0.5), means), sharpness);
}

/** For each component, the mass of the values under `edge`. The two extreme values take the tails. @inline */
function massBelow(edge: i32): v128 {
  if (edge <= 0) return splat(0);
  return edge > maxValue ? splat(1) : squash(standardize(edge));
}

/** For each component, its mass on [low, high]. @inline */
export function massesOn(low: i32, high: i32): v128 {
  return f32x4.sub(massBelow(high + 1), massBelow(low));
}

/** @inline */
export function mixture(masses: v128): f32 {
  return sum(f32x4.mul(masses, shares));
}

/** Moves the network towards a higher likelihood of `value`. */
export function learnForecast(channel: i32, x: i32, value: i32): void {
  store<f32>(CODED + 4 * channel, f32(value));
  lastError = f32(abs(value - center));
  store<f32>(errorsAt(x, channel), lastError);

  const below = massBelow(value);
  const upTo = massBelow(value + 1);
  const above = f32x4.sub(splat(1), upTo);
  const joint = f32x4.mul(shares, f32x4.add(f32x4.abs(f32x4.sub(upTo, below)), splat(1e-7)));
  const blame = f32x4.div(joint, total(joint));
  const meanPull = f32x4.mul(
    f32x4.sub(below, above),
    f32x4.pmin(f32x4.mul(sharpness, splat(spread * MEAN_PULL)), splat(MEAN_LIMIT)),
  );
  const tails = f32x4.sub(f32x4.mul(standardize(value + 1), above), f32x4.mul(standardize(value), below));
  // w / (2^w - 1) for the bin's width w, near enough; an extreme value's bin has no far edge.
  const inner = f32x4.mul(
    exp2(f32x4.mul(sharpness, splat(-0.56))),
    splat(value > 0 && value < maxValue ? 1.44 : 0),
  );
  v128.store(OUTPUTS, f32x4.mul(blame, meanPull));
  v128.store(OUTPUTS, f32x4.mul(blame, clamp(f32x4.mul(f32x4.add(tails, inner), splat(SCALE_PULL)), 4)), 16);
  v128.store(OUTPUTS, f32x4.mul(f32x4.sub(blame, shares), splat(SHARE_PULL)), 32);
  train(channel);
}
