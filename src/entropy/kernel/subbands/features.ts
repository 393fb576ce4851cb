// What the network sees of a sample's surroundings.
import { SAMPLE_FEATURES } from '../../subbands/layout';
import { ACTIVATION_BITS } from './layer';
import { NARROW_ROW } from './matrix';
import { GROUP, laneNumbers, ROW, Run, VECTOR } from './run';
import { difference, Taps } from './taps';
import { add, addProduct, divide, fixedLog2, multiply, roundToInteger, splat, subtract } from './vector';

const ONE: i32 = 1 << ACTIVATION_BITS;

/** The network measures in units of the scale, with a floor for places where nothing varies. @inline */
export function unitOf(run: Run, lane: usize): v128 {
  return add(v128.load(run.scale + lane), splat(0.2));
}

/** sign(x) * log2(1 + |x|) of eight lanes: linear near zero, gentle on outliers. @inline */
export function compand(front: v128, back: v128): v128 {
  const magnitude = i16x8.narrow_i32x4_s(
    fixedLog2(add(f32x4.abs(front), splat(1)), ACTIVATION_BITS),
    fixedLog2(add(f32x4.abs(back), splat(1)), ACTIVATION_BITS),
  );
  const sign = i16x8.shr_s(i16x8.narrow_i32x4_s(front, back), 15);
  return i16x8.sub(v128.xor(magnitude, sign), sign);
}

/** Stores four 32-bit integers as input `index`. @inline */
function put(inputs: usize, index: usize, value: v128): void {
  v128.store64_lane(inputs + index * NARROW_ROW, i16x8.narrow_i32x4_s(value, value), 0);
}

/** @inline */
function companded(value: v128): v128 {
  return i32x4.extend_low_i16x8_s(compand(value, value));
}

/** Plus or minus a half, by one bit of each coordinate. @inline */
function parity(coordinates: v128, bit: i32): v128 {
  const set = i32x4.shl(v128.and(coordinates, i32x4.splat(1 << bit)), ACTIVATION_BITS - bit);
  return i32x4.sub(set, i32x4.splat(ONE / 2));
}

/** The inputs that describe the samples themselves, for four lanes. */
function describeSamples(inputs: usize, taps: Taps, run: Run, lane: usize, depth: i32, perUnit: f32): void {
  const unit = unitOf(run, lane);
  const gain = divide(splat(perUnit), unit);
  const mean = v128.load(run.mean + lane);
  const range = add(difference(run.greatest + lane, run.least + lane), splat(1));
  const brightness = divide(subtract(mean, v128.load(run.least + lane)), range);
  const index = laneNumbers(lane);
  const x = i32x4.sub(i32x4.splat(run.x), i32x4.shl(index, 1));
  const y = i32x4.add(i32x4.splat(run.y), index);
  put(inputs, 0, i32x4.splat(ONE));
  put(inputs, 1, i32x4.splat(min(depth, 2) * (ONE / 2)));
  put(inputs, 2, fixedLog2(unit, ACTIVATION_BITS - 1));
  put(inputs, 3, i32x4.shl(companded(multiply(v128.load(run.activity + lane), gain)), 1));
  put(inputs, 4, i32x4.shl(companded(multiply(subtract(mean, v128.load(taps.centers + lane)), gain)), 2));
  put(inputs, 5, roundToInteger(addProduct(splat(-f32(ONE)), brightness, splat(2 * f32(ONE)))));
  put(inputs, 6, companded(divide(subtract(mean, f32x4.nearest(mean)), unit)));
  put(inputs, 7, i32x4.shr_s(companded(multiply(mean, splat(0.125))), 2));
  // Earlier compression and scaling leave patterns that repeat every few pixels.
  put(inputs, 8, parity(x, 0));
  put(inputs, 9, parity(y, 0));
  put(inputs, 10, parity(x, 1));
  put(inputs, 11, parity(y, 1));
}

/** One input for each value tap, then for each residual tap, for a group of lanes. */
function describeTaps(inputs: usize, taps: Taps, run: Run, lane: usize, perUnit: f32): void {
  const front = divide(splat(perUnit), unitOf(run, lane));
  const back = divide(splat(perUnit), unitOf(run, lane + VECTOR));
  const position = run.position + lane;
  const centers = taps.centers + lane;
  const toCenter = taps.valueCenters - taps.valueTaps;
  let input = inputs;
  for (let tap = taps.valueTaps, end = taps.valueCenters; tap < end; tap += 4, input += NARROW_ROW) {
    const value = load<usize>(tap) + position;
    const center = load<usize>(tap + toCenter) * ROW + centers;
    const frontDifference = multiply(difference(value, center), front);
    v128.store(input, compand(frontDifference, multiply(difference(value + VECTOR, center + VECTOR), back)));
  }
  for (
    let tap = taps.residualTaps, end = tap + taps.residualCount * 4;
    tap < end;
    tap += 4, input += NARROW_ROW
  ) {
    const residual = load<usize>(tap) + position;
    v128.store(
      input,
      compand(multiply(v128.load(residual), front), multiply(v128.load(residual, VECTOR), back)),
    );
  }
}

/** Writes the first inputs of the network, as narrow rows, and returns the next. `depth` is 0 on the finest level. */
export function writeFeatures(inputs: usize, taps: Taps, run: Run, depth: i32, gain: f32): usize {
  for (let lane: usize = 0; lane < run.span; lane += VECTOR)
    describeSamples(inputs + (lane >> 1), taps, run, lane, depth, gain);
  for (let lane: usize = 0; lane < run.span; lane += GROUP) {
    describeTaps(inputs + SAMPLE_FEATURES * NARROW_ROW + (lane >> 1), taps, run, lane, gain);
  }
  return inputs + (SAMPLE_FEATURES + taps.valueCount + taps.residualCount) * NARROW_ROW;
}
