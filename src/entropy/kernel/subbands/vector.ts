// Float arithmetic on four lanes. All of it is exact IEEE 754 or integer work, so every CPU agrees.

export const ONE_BITS: i32 = 0x3f800000;
export const MANTISSA_BITS: i32 = 23;

/** Adding 1.5 * 2^23 leaves the nearest integer in a float's low bits. */
const ROUNDER: f32 = 12582912;

/** @inline */
export function splat(value: f32): v128 {
  return f32x4.splat(value);
}

/** @inline */
export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

/** @inline */
export function subtract(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

/** @inline */
export function multiply(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

/** @inline */
export function divide(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

/** sum + a * b, rounded twice. @inline */
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return add(sum, multiply(a, b));
}

/** A NaN becomes `low`. @inline */
export function clamp(value: v128, low: v128, high: v128): v128 {
  return f32x4.pmin(high, f32x4.pmax(low, value));
}

/** @inline */
export function clampMagnitude(value: v128, limit: f32): v128 {
  return clamp(value, splat(-limit), splat(limit));
}

/** @inline */
export function sumOfLanes(value: v128): f32 {
  return (
    f32x4.extract_lane(value, 0) +
    f32x4.extract_lane(value, 1) +
    (f32x4.extract_lane(value, 2) + f32x4.extract_lane(value, 3))
  );
}

/** @inline */
export function sumOfInts(value: v128): i32 {
  const halves = i32x4.add(value, v128.shuffle<i32>(value, value, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

/** @inline */
export function toFloats(value: v128): v128 {
  return f32x4.convert_i32x4_s(value);
}

/** Towards zero. @inline */
export function toInts(value: v128): v128 {
  return i32x4.trunc_sat_f32x4_s(value);
}

/** The nearest integers, ties to even, for magnitudes below 2^22. @inline */
export function roundToInteger(value: v128): v128 {
  return i32x4.sub(add(value, splat(ROUNDER)), splat(ROUNDER));
}

/** 2^x within 0.02%, for |x| < 126. It never falls as x rises, which keeps distributions monotonic. @inline */
export function exp2(x: v128): v128 {
  const whole = f32x4.floor(x);
  const fraction = subtract(x, whole);
  let power = addProduct(splat(0.2262), fraction, splat(0.0782));
  power = addProduct(splat(0.6955), fraction, power);
  power = addProduct(splat(1), fraction, power);
  return i32x4.add(power, i32x4.shl(add(whole, splat(ROUNDER)), MANTISSA_BITS));
}

/** log2 of positive x, exact at powers of two and linear between, as integers with `fractionBits`. @inline */
export function fixedLog2(x: v128, fractionBits: i32): v128 {
  return i32x4.shr_s(i32x4.sub(x, i32x4.splat(ONE_BITS)), MANTISSA_BITS - fractionBits);
}

/** 1/sqrt(x) within 4%, from halving the exponent. @inline */
export function roughInverseRoot(x: v128): v128 {
  return i32x4.sub(i32x4.splat(0x5f37642f), i32x4.shr_u(x, 1));
}
