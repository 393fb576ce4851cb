// The BLOCK values among which the memory deals the mixture's probability out anew.
import { LANES } from '../../subbands/layout';
import { allocate, create } from './heap';
import { storeTransposed } from './matrix';
import { BLOCK, findBoosts, learnValues, Memory } from './memory';
import { CENTER, COMPONENT, Mixture, SLOPE, WEIGHT } from './mixture';
import { ROW, Run, VECTOR } from './run';
import {
  add,
  addProduct,
  clampMagnitude,
  divide,
  exp2,
  multiply,
  roundToInteger,
  splat,
  subtract,
  sumOfLanes,
  toFloats,
  toInts,
} from './vector';

@unmanaged
export class Block {
  // Rows.
  /** The block's first value. */
  first: usize;
  /** One for each value: its probability under the mixture, and the same multiplied. Their sums follow. */
  plain: usize;
  boosted: usize;
  /** The total frequency below each value, and below the next block. */
  below: usize;

  /** A vector for each value or edge, for the lanes in hand. */
  boosts: usize;
  chances: usize;
  /** A vector for each lane. */
  errors: usize;
}

export function createBlock(): Block {
  const block = create<Block>();
  block.first = allocate(ROW);
  block.plain = allocate((BLOCK + 1) * ROW);
  block.boosted = allocate((BLOCK + 1) * ROW);
  block.below = allocate((BLOCK + 1) * ROW);
  block.boosts = allocate(BLOCK * VECTOR);
  block.chances = allocate((BLOCK + 1) * VECTOR);
  block.errors = allocate(LANES * VECTOR);
  return block;
}

/** The first value of the block that has the mean in its middle. The other blocks adjoin it. @inline */
export function middleBlock(run: Run, lane: usize): v128 {
  return subtract(f32x4.floor(v128.load(run.mean + lane)), splat(f32(BLOCK / 2 - 1)));
}

/** The first value of the block that holds `value`. @inline */
export function blockOf(run: Run, lane: usize, value: v128): v128 {
  const middle = middleBlock(run, lane);
  return addProduct(
    middle,
    f32x4.floor(multiply(subtract(value, middle), splat(1 / f32(BLOCK)))),
    splat(f32(BLOCK)),
  );
}

/** @inline */
function addChance(at: usize, weight: v128, odds: v128): void {
  v128.store(at, add(v128.load(at), divide(weight, add(odds, splat(1)))));
}

/** Nearly the chance of a value below each edge of the block: from the middle edge outwards, odds are geometric. */
function weighEdges(chances: usize, mixture: Mixture, lane: usize, first: v128): void {
  const middle = add(subtract(first, v128.load(mixture.origin + lane)), splat(f32(BLOCK / 2) - 0.5));
  const middleChance = chances + (BLOCK / 2) * VECTOR;
  for (let at = chances; at <= chances + BLOCK * VECTOR; at += VECTOR) v128.store(at, splat(0));
  for (let at = mixture.components + lane; at < mixture.componentsEnd; at += COMPONENT) {
    const weight = v128.load(at, WEIGHT);
    // These limits keep the odds within 2^-104 to 2^104.
    const slope = f32x4.pmin(splat(20), v128.load(at, SLOPE));
    let lower = exp2(clampMagnitude(multiply(subtract(v128.load(at, CENTER), middle), slope), 24));
    let upper = lower;
    const ratio = exp2(slope);
    const inverse = divide(splat(1), ratio);
    addChance(middleChance, weight, lower);
    for (let away = VECTOR; away <= VECTOR * (BLOCK / 2); away += VECTOR) {
      lower = multiply(lower, ratio);
      upper = multiply(upper, inverse);
      addChance(middleChance - away, weight, lower);
      addChance(middleChance + away, weight, upper);
    }
  }
}

/** Deals the slice of the block at `first`, from `start` to `end`, out to its values. */
export function recall(
  block: Block,
  memory: Memory,
  mixture: Mixture,
  run: Run,
  lane: usize,
  first: v128,
  start: v128,
  end: v128,
): void {
  const boosts = block.boosts;
  const chances = block.chances;
  const plains = block.plain + lane;
  const boosteds = block.boosted + lane;
  const belows = block.below + lane;
  v128.store(block.first + lane, first);
  findBoosts(boosts, memory, lane, first);
  weighEdges(chances, mixture, lane, first);
  const least = v128.load(run.least + lane);
  const greatest = v128.load(run.greatest + lane);
  const certainty = v128.load(mixture.certainty + lane);
  let value = first;
  let chance = v128.and(v128.load(chances), f32x4.lt(least, value));
  let plainTotal = splat(0);
  let total = splat(0);
  let valid = start;
  for (let j: usize = 0; j < usize(BLOCK); j++) {
    const next = add(value, splat(1));
    const started = f32x4.lt(least, next);
    const isValid = v128.and(started, f32x4.le(value, greatest));
    // The outermost values take in the tails.
    const nextChance = v128.and(
      v128.bitselect(certainty, v128.load(chances + j * VECTOR, VECTOR), f32x4.lt(greatest, next)),
      started,
    );
    const plain = v128.and(f32x4.pmax(splat(1e-7), subtract(nextChance, chance)), isValid);
    const boosted = multiply(plain, v128.load(boosts + j * VECTOR));
    v128.store(plains + j * ROW, plain);
    v128.store(boosteds + j * ROW, boosted);
    v128.store(belows + j * ROW, valid);
    plainTotal = add(plainTotal, plain);
    total = add(total, boosted);
    valid = i32x4.sub(valid, isValid);
    value = next;
    chance = nextChance;
  }
  v128.store(plains, plainTotal, BLOCK * ROW);
  v128.store(boosteds, total, BLOCK * ROW);
  v128.store(belows, end, BLOCK * ROW);
  // Each valid value keeps a frequency of 1. A little of the rest is kept back, for rounding.
  const share = divide(multiply(toFloats(i32x4.sub(end, valid)), splat(0.999999)), total);
  let sum = splat(0);
  for (let at = ROW; at < ROW * BLOCK; at += ROW) {
    sum = add(sum, v128.load(boosteds + at - ROW));
    v128.store(belows + at, i32x4.add(v128.load(belows + at), toInts(multiply(sum, share))));
  }
}

/** Each value's error is 1 if it was coded, less its probability in the block. Returns what the memory saved. */
function findErrors(block: Block, run: Run, lane: usize): v128 {
  const errors = block.chances;
  const plains = block.plain + lane;
  const boosteds = block.boosted + lane;
  const share = divide(splat(1), v128.load(boosteds, BLOCK * ROW));
  let distance = subtract(v128.load(run.value + lane), v128.load(block.first + lane));
  let plain = splat(0);
  let boosted = splat(0);
  for (let j: usize = 0; j < usize(BLOCK); j++, distance = subtract(distance, splat(1))) {
    const isCoded = f32x4.eq(distance, splat(0));
    const chance = multiply(v128.load(boosteds + j * ROW), share);
    const error = subtract(v128.and(isCoded, splat(1)), chance);
    v128.store(errors + j * VECTOR, roundToInteger(multiply(error, splat(f32(i16.MAX_VALUE)))));
    plain = v128.or(plain, v128.and(isCoded, v128.load(plains + j * ROW)));
    boosted = v128.or(boosted, v128.and(isCoded, chance));
  }
  storeTransposed(
    block.errors + lane * 4,
    VECTOR,
    pairUp(errors),
    pairUp(errors + 2 * VECTOR),
    pairUp(errors + 4 * VECTOR),
    pairUp(errors + 6 * VECTOR),
  );
  // ln(a / b) is about 2 (a - b) / (a + b).
  boosted = multiply(boosted, v128.load(plains, BLOCK * ROW));
  return v128.and(divide(subtract(boosted, plain), add(boosted, plain)), v128.load(run.mask + lane));
}

/** Two vectors of small integers as one of 16-bit pairs. @inline */
function pairUp(at: usize): v128 {
  return v128.shuffle<i16>(v128.load(at), v128.load(at, VECTOR), 0, 8, 2, 10, 4, 12, 6, 14);
}

export function learnBlock(block: Block, memory: Memory, run: Run): void {
  let savings = splat(0);
  for (let lane: usize = 0, end = usize(run.count) * 4; lane < end; lane += VECTOR)
    savings = add(savings, findErrors(block, run, lane));
  learnValues(memory, run, block.errors, sumOfLanes(savings));
}
