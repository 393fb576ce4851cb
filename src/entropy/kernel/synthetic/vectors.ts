// Arithmetic on four floats at once. Every operation is exactly specified, so all machines agree.

const ONE_BITS = 0x3f800000;
const MANTISSA_UNIT: f32 = 1.0 / 8388608.0;
/** Adding 1.5 * 2^23 leaves a small whole number in the low bits of a float. */
const INTEGER_BIAS: f32 = 12582912.0;
const FIRST_MULTIPLIER = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;
const SECOND_MULTIPLIER = (u64(0xd6e8feb8) << 32) | 0x6659fd93;

/** @inline */
export function splat(value: f32): v128 {
  return f32x4.splat(value);
}

/** @inline */
export function multiplyAdd(first: v128, second: v128, addend: v128): v128 {
  return f32x4.add(f32x4.mul(first, second), addend);
}

/** @inline */
export function clamp(values: v128, limit: f32): v128 {
  return f32x4.pmin(f32x4.pmax(values, splat(-limit)), splat(limit));
}

/** (a + c) + (b + d), in every lane. @inline */
export function total(values: v128): v128 {
  const halves = f32x4.add(values, v128.shuffle<f32>(values, values, 2, 3, 0, 1));
  return f32x4.add(halves, v128.shuffle<f32>(halves, halves, 1, 0, 3, 2));
}

/** @inline */
export function sum(values: v128): f32 {
  return f32x4.extract_lane(total(values), 0);
}

/** log2(above / below), linear between powers of two. Both must be positive. @inline */
export function logRatio(above: v128, below: v128): v128 {
  return f32x4.mul(f32x4.convert_i32x4_s(i32x4.sub(above, below)), splat(MANTISSA_UNIT));
}

/** @inline */
export function log2(values: v128): v128 {
  return logRatio(values, i32x4.splat(ONE_BITS));
}

/** 2^x by a cubic, for x clamped to +-24. @inline */
export function exp2(exponents: v128): v128 {
  const clamped = clamp(exponents, 24);
  const whole = f32x4.floor(clamped);
  const part = f32x4.sub(clamped, whole);
  const inner = multiplyAdd(part, multiplyAdd(part, splat(0.078125), splat(0.2265625)), splat(0.6953125));
  const scaling = i32x4.shl(f32x4.add(whole, splat(INTEGER_BIAS)), 23);
  return i32x4.add(multiplyAdd(part, inner, splat(1)), scaling);
}

/** 1 / (1 + 2^-x). @inline */
export function squash(logits: v128): v128 {
  return f32x4.div(splat(1), f32x4.add(splat(1), exp2(f32x4.neg(logits))));
}

/** The sum of eight 16-bit lanes, which must be under 2^16. @inline */
export function sumLanes(lanes: v128): i32 {
  const folded = i64x2.extract_lane(i16x8.add(lanes, v128.shuffle<i64>(lanes, lanes, 1, 0)), 0);
  return i32((u64(folded) * 0x0001000100010001) >> 48);
}

/** Folds four 32-bit lanes into a hash. @inline */
export function hashLanes(lanes: v128): u32 {
  const low = u64(i64x2.extract_lane(lanes, 0)) * FIRST_MULTIPLIER;
  return u32(((low ^ (low >> 32) ^ u64(i64x2.extract_lane(lanes, 1))) * SECOND_MULTIPLIER) >> 32);
}
