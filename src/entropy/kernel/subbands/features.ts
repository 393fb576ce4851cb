// What the network sees of a sample's surroundings.
import { ACTIVATION_BITS } from './layer';
import { NARROW_ROW } from './matrix';
import { Predictor } from './predictor';
import { ROW, Run, VECTOR } from './run';
import { tune } from './tune';
import { add, addProduct, divide, fixedLog2, multiply, roundToInteger, splat, subtract } from './vector';

const ONE: i16 = 1 << i16(ACTIVATION_BITS);

/** The network measures in units of the scale plus this, so that it stays sane where nothing varies. */
export const UNIT_FLOOR: f32 = 0.2;

/** sign(x) * log2(1 + |x|) of eight lanes: linear near zero, gentle on outliers. @inline */
function compand(front: v128, back: v128): v128 {
  const magnitude = i16x8.narrow_i32x4_s(
    fixedLog2(add(f32x4.abs(front), splat(1)), ACTIVATION_BITS),
    fixedLog2(add(f32x4.abs(back), splat(1)), ACTIVATION_BITS),
  );
  const sign = i16x8.shr_s(i16x8.narrow_i32x4_s(front, back), 15);
  return i16x8.sub(v128.xor(magnitude, sign), sign);
}

/** A quarter of the logarithm. @inline */
function logarithm(front: v128, back: v128): v128 {
  return i16x8.narrow_i32x4_s(fixedLog2(front, ACTIVATION_BITS - 2), fixedLog2(back, ACTIVATION_BITS - 2));
}

/** Where the mean lies in the sample's range, from -1 to 1. @inline */
function brightness(run: Run, lane: usize): v128 {
  const least = v128.load(run.least + lane);
  const range = add(subtract(v128.load(run.greatest + lane), least), splat(1));
  const share = divide(subtract(v128.load(run.mean + lane), least), range);
  return roundToInteger(addProduct(splat(-f32(ONE)), share, splat(2 * f32(ONE))));
}

/** A half, signed by one bit of each coordinate. @inline */
function parity(coordinates: v128, bit: i32): v128 {
  const set = i16x8.shl(v128.and(coordinates, i16x8.splat(1 << i16(bit))), ACTIVATION_BITS - bit);
  return i16x8.sub(set, i16x8.splat(ONE / 2));
}

/** Writes the inputs of one group of lanes: 12 about the sample, then one for each value and residual tap. */
export function writeFeatures(inputs: usize, predictor: Predictor, run: Run, lane: usize, depth: i32): void {
  const frontUnit = add(v128.load(run.scale + lane), splat(UNIT_FLOOR));
  const backUnit = add(v128.load(run.scale + lane, VECTOR), splat(UNIT_FLOOR));
  let front = divide(splat(tune(8)), frontUnit);
  let back = divide(splat(tune(8)), backUnit);
  const frontMean = v128.load(run.mean + lane);
  const backMean = v128.load(run.mean + lane, VECTOR);
  const centers = predictor.centers + lane;
  const activity = predictor.activity + lane;
  const index = i16x8.add(i16x8.splat(i16(lane >> 2)), i16x8(0, 1, 2, 3, 4, 5, 6, 7));
  const x = i16x8.sub(i16x8.splat(i16(run.x)), i16x8.shl(index, 1));
  const y = i16x8.add(i16x8.splat(i16(run.y)), index);

  let input = inputs + (lane >> 1);
  v128.store(input, i16x8.splat(ONE));
  v128.store(input, i16x8.splat(depth === 0 ? 0 : depth === 1 ? ONE / 2 : ONE), NARROW_ROW);
  v128.store(input, logarithm(frontUnit, backUnit), 2 * NARROW_ROW);
  v128.store(
    input,
    compand(multiply(v128.load(activity), front), multiply(v128.load(activity, VECTOR), back)),
    3 * NARROW_ROW,
  );
  v128.store(
    input,
    compand(
      multiply(subtract(frontMean, v128.load(centers)), front),
      multiply(subtract(backMean, v128.load(centers, VECTOR)), back),
    ),
    4 * NARROW_ROW,
  );
  v128.store(
    input,
    i16x8.narrow_i32x4_s(brightness(run, lane), brightness(run, lane + VECTOR)),
    5 * NARROW_ROW,
  );
  v128.store(
    input,
    compand(
      divide(subtract(frontMean, f32x4.nearest(frontMean)), frontUnit),
      divide(subtract(backMean, f32x4.nearest(backMean)), backUnit),
    ),
    6 * NARROW_ROW,
  );
  v128.store(
    input,
    i16x8.shr_s(compand(multiply(frontMean, splat(0.125)), multiply(backMean, splat(0.125))), 2),
    7 * NARROW_ROW,
  );
  v128.store(input, parity(x, 0), 8 * NARROW_ROW);
  v128.store(input, parity(y, 0), 9 * NARROW_ROW);
  v128.store(input, parity(x, 1), 10 * NARROW_ROW);
  v128.store(input, parity(y, 1), 11 * NARROW_ROW);
  input += 12 * NARROW_ROW;

  const position = run.position + lane;
  const valuePlaces = predictor.valuePlaces;
  const valueCenters = predictor.valueCenters;
  for (let i: usize = 0, end = usize(predictor.valueCount) * 4; i < end; i += 4, input += NARROW_ROW) {
    const place = load<usize>(valuePlaces + i) + position;
    const center = load<usize>(valueCenters + i) * ROW + centers;
    const frontDifference = subtract(v128.load(place), v128.load(center));
    const backDifference = subtract(v128.load(place, VECTOR), v128.load(center, VECTOR));
    v128.store(input, compand(multiply(frontDifference, front), multiply(backDifference, back)));
  }
  front = multiply(front, splat(tune(9)));
  back = multiply(back, splat(tune(9)));
  const end = predictor.residualPlaces + predictor.residualCount * 4;
  for (let tap = predictor.residualPlaces; tap < end; tap += 4, input += NARROW_ROW) {
    const place = load<usize>(tap) + position;
    v128.store(input, compand(multiply(v128.load(place), front), multiply(v128.load(place, VECTOR), back)));
  }
}
