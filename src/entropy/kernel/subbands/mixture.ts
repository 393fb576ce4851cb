// A mixture of logistic distributions over a sample's valid values, and its gradient.
import { unitOf } from './features';
import { allocate, create } from './heap';
import { ACTIVATION_BITS, ERROR_BITS, WEIGHT_BITS } from './layer';
import { NARROW_ROW } from './matrix';
import { ROW, Run, VECTOR } from './run';
import {
  add,
  addProduct,
  clamp,
  clampMagnitude,
  divide,
  exp2,
  multiply,
  roundToInteger,
  splat,
  subtract,
  toFloats,
  toInts,
} from './vector';

export const TOTAL_BITS: u32 = 30;
/** Kept back from the total, since rounding can lift the distribution's end a little above 1. */
const TOTAL_SLACK: i32 = 1024;

/** Limits on the network's outputs, which are base-2 logarithms. */
const LOGIT_LIMIT: f32 = 12;
const SHARPNESS_LIMIT: f32 = 7;
/** A logistic is taken as flat this many halvings from its centre. */
const TAIL_LIMIT: f32 = 40;
const LOST_PROBABILITY: f32 = 1e-10;
const ERROR_LIMIT: f32 = 4;
const FAR: f32 = 1e12;

// The rows of one component.
export const WEIGHT: usize = 0;
/** Relative to `origin`. */
export const CENTER: usize = ROW;
/** Halvings of the odds for each step in value. */
export const SLOPE: usize = 2 * ROW;
/** The component's probability of the coded value, and its derivatives. */
const MASS: usize = 3 * ROW;
const CENTER_PULL: usize = 4 * ROW;
const SLOPE_PULL: usize = 5 * ROW;
export const COMPONENT: usize = 6 * ROW;

/** Output 3k of the network is component k's shift, 3k + 1 its sharpness, 3k - 1 its logit (0 for the first). */
@unmanaged
export class Mixture {
  components: usize;
  componentsEnd: usize;

  // Rows.
  /** The linear mean, rounded: distances from it are small enough to keep their fractions. */
  origin: usize;
  /** The share of the total that the mixture deals out; the rest gives each valid value a frequency of 1. */
  budget: usize;
  /** The weights' sum, which is 1 but for rounding. */
  certainty: usize;
  /** Roughly the distance over which the odds double. */
  spread: usize;
  /** The coded value's slice of the total. */
  sliceStart: usize;
  sliceEnd: usize;
}

export function createMixture(componentCount: i32): Mixture {
  const mixture = create<Mixture>();
  mixture.components = allocate(componentCount * COMPONENT);
  mixture.componentsEnd = mixture.components + componentCount * COMPONENT;
  mixture.origin = allocate(ROW);
  mixture.budget = allocate(ROW);
  mixture.certainty = allocate(ROW);
  mixture.spread = allocate(ROW);
  mixture.sliceStart = allocate(ROW);
  mixture.sliceEnd = allocate(ROW);
  return mixture;
}

/** @inline */
function readOutput(at: usize): v128 {
  return multiply(toFloats(v128.load(at)), splat(1 / f32(1 << (ACTIVATION_BITS + WEIGHT_BITS))));
}

/** Turns the network's outputs into each lane's distribution, whose mean replaces the linear one. */
export function shapeMixture(mixture: Mixture, run: Run, outputs: usize): void {
  const first = mixture.components;
  const end = mixture.componentsEnd;
  for (let lane: usize = 0; lane < run.span; lane += VECTOR) {
    const origin = f32x4.nearest(v128.load(run.mean + lane));
    const fraction = subtract(v128.load(run.mean + lane), origin);
    const unit = unitOf(run, lane);
    // Later components start out wider.
    let plainSlope = divide(splat(4), unit);
    let total = splat(0);
    for (let at = first + lane, output = outputs + lane; at < end; at += COMPONENT, output += 3 * ROW) {
      const weight =
        at < first + COMPONENT ? splat(1) : exp2(clampMagnitude(readOutput(output - ROW), LOGIT_LIMIT));
      total = add(total, weight);
      v128.store(at, weight, WEIGHT);
      v128.store(at, addProduct(fraction, unit, readOutput(output)), CENTER);
      v128.store(
        at,
        multiply(plainSlope, exp2(clampMagnitude(readOutput(output + ROW), SHARPNESS_LIMIT))),
        SLOPE,
      );
      plainSlope = multiply(plainSlope, splat(0.7));
    }
    const share = divide(splat(1), total);
    let certainty = splat(0);
    let mean = splat(0);
    let slope = splat(0);
    for (let at = first + lane; at < end; at += COMPONENT) {
      const weight = multiply(v128.load(at, WEIGHT), share);
      v128.store(at, weight, WEIGHT);
      certainty = add(certainty, weight);
      mean = addProduct(mean, weight, v128.load(at, CENTER));
      slope = addProduct(slope, weight, v128.load(at, SLOPE));
    }
    const least = v128.load(run.least + lane);
    const greatest = v128.load(run.greatest + lane);
    v128.store(mixture.origin + lane, origin);
    v128.store(
      mixture.budget + lane,
      subtract(splat(f32((1 << TOTAL_BITS) - TOTAL_SLACK)), subtract(greatest, least)),
    );
    v128.store(mixture.certainty + lane, certainty);
    v128.store(run.mean + lane, clamp(add(origin, mean), least, greatest));
    v128.store(mixture.spread + lane, divide(splat(1.1), slope));
  }
}

/** The lower edge of a value's bin, from the origin. The outermost bins take in the tails. @inline */
function edgeBelow(value: v128, origin: v128, least: v128, greatest: v128): v128 {
  const edge = subtract(subtract(value, origin), splat(0.5));
  return v128.bitselect(
    splat(-FAR),
    v128.bitselect(splat(FAR), edge, f32x4.gt(value, greatest)),
    f32x4.le(value, least),
  );
}

/** log2 of the odds that a component's sample lies above an edge. @inline */
function logOddsAbove(edge: v128, center: v128, slope: v128): v128 {
  return clampMagnitude(multiply(subtract(center, edge), slope), TAIL_LIMIT);
}

/** @inline */
function chanceBelow(oddsAbove: v128): v128 {
  return divide(splat(1), add(oddsAbove, splat(1)));
}

/** The total frequency of the values below `value`, which together have the probability `chance`. @inline */
export function toFrequency(mixture: Mixture, run: Run, lane: usize, value: v128, chance: v128): v128 {
  const dealt = multiply(chance, v128.load(mixture.budget + lane));
  return i32x4.add(toInts(dealt), toInts(subtract(value, v128.load(run.least + lane))));
}

/** The total frequency of the values below `value`, just as `weighValues` finds it. @inline */
export function frequencyBelow(mixture: Mixture, run: Run, lane: usize, value: v128): v128 {
  const origin = v128.load(mixture.origin + lane);
  const edge = edgeBelow(value, origin, v128.load(run.least + lane), v128.load(run.greatest + lane));
  let chance = splat(0);
  for (let at = mixture.components + lane, end = mixture.componentsEnd; at < end; at += COMPONENT) {
    const logOdds = logOddsAbove(edge, v128.load(at, CENTER), v128.load(at, SLOPE));
    chance = addProduct(chance, v128.load(at, WEIGHT), chanceBelow(exp2(logOdds)));
  }
  return toFrequency(mixture, run, lane, value, chance);
}

/** Finds the slice of each known value, and what each component had to do with it. */
export function weighValues(mixture: Mixture, run: Run): void {
  for (let lane: usize = 0; lane < run.span; lane += VECTOR) {
    const least = v128.load(run.least + lane);
    const greatest = v128.load(run.greatest + lane);
    const value = v128.load(run.value + lane);
    const next = add(value, splat(1));
    const lowerEdge = edgeBelow(value, v128.load(mixture.origin + lane), least, greatest);
    const upperEdge = edgeBelow(next, v128.load(mixture.origin + lane), least, greatest);
    let start = splat(0);
    let end = splat(0);
    for (let at = mixture.components + lane; at < mixture.componentsEnd; at += COMPONENT) {
      const weight = v128.load(at, WEIGHT);
      const slope = v128.load(at, SLOPE);
      const lowerLog = logOddsAbove(lowerEdge, v128.load(at, CENTER), slope);
      const upperLog = logOddsAbove(upperEdge, v128.load(at, CENTER), slope);
      const lowerOdds = exp2(lowerLog);
      const upperOdds = exp2(upperLog);
      const lower = chanceBelow(lowerOdds);
      const upper = chanceBelow(upperOdds);
      start = addProduct(start, weight, lower);
      end = addProduct(end, weight, upper);
      // weight * (upper - lower), in a form that does not cancel in the upper tail.
      const mass = multiply(multiply(weight, subtract(lowerOdds, upperOdds)), multiply(lower, upper));
      const lowerDensity = multiply(multiply(lowerOdds, lower), lower);
      const upperDensity = multiply(multiply(upperOdds, upper), upper);
      const stretch = subtract(multiply(upperLog, upperDensity), multiply(lowerLog, lowerDensity));
      v128.store(at, mass, MASS);
      // -d mass / d center, without its factor ln 2.
      v128.store(
        at,
        multiply(multiply(mass, slope), subtract(subtract(splat(1), lower), upper)),
        CENTER_PULL,
      );
      // -d mass / d ln(slope), likewise: each edge moves by its logarithm times the density there.
      v128.store(at, multiply(weight, stretch), SLOPE_PULL);
    }
    v128.store(mixture.sliceStart + lane, toFrequency(mixture, run, lane, value, start));
    v128.store(mixture.sliceEnd + lane, toFrequency(mixture, run, lane, next, end));
  }
}

/** @inline */
function storeError(at: usize, error: v128, mask: v128): void {
  const fixed = roundToInteger(multiply(clampMagnitude(error, ERROR_LIMIT), splat(f32(1 << ERROR_BITS))));
  const masked = v128.and(fixed, mask);
  v128.store64_lane(at, i16x8.narrow_i32x4_s(masked, masked), 0);
}

/** An output past its limit has no effect, so nothing else would ever draw it back. @inline */
function reinIn(error: v128, output: usize, limit: f32): v128 {
  const value = readOutput(output);
  return add(error, subtract(value, clampMagnitude(value, limit)));
}

/**
 * Writes the derivative of each sample's code length, -log2(p), by each output. With p the sum of the masses:
 *   by the shift       centerPull * unit / p
 *   by the sharpness   slopePull * ln 2 / p
 *   by the logit       weight - mass / p
 * `weighValues` must have run.
 */
export function writeErrors(mixture: Mixture, run: Run, outputs: usize, errors: usize): void {
  const first = mixture.components;
  const end = mixture.componentsEnd;
  for (let lane: usize = 0; lane < run.span; lane += VECTOR) {
    let probability = splat(1e-14);
    for (let at = first + lane; at < end; at += COMPONENT)
      probability = add(probability, v128.load(at, MASS));
    const inverse = divide(splat(1), probability);
    // A value out on the flat tails gives no gradient, so a mixture that grew too sharp would stay so.
    const lost = f32x4.lt(probability, splat(LOST_PROBABILITY));
    const perShift = multiply(inverse, unitOf(run, lane));
    const perSharpness = multiply(inverse, splat(Mathf.LN2));
    const mask = v128.load(run.mask + lane);
    let output = outputs + lane;
    let error = errors + (lane >> 1);
    for (let at = first + lane; at < end; at += COMPONENT, output += 3 * ROW, error += 3 * NARROW_ROW) {
      storeError(error, multiply(v128.load(at, CENTER_PULL), perShift), mask);
      const pull = multiply(v128.load(at, SLOPE_PULL), perSharpness);
      const sharpness = v128.bitselect(splat(ERROR_LIMIT), pull, lost);
      storeError(error + NARROW_ROW, reinIn(sharpness, output + ROW, SHARPNESS_LIMIT), mask);
      if (at < first + COMPONENT) continue;
      const logit = subtract(v128.load(at, WEIGHT), multiply(v128.load(at, MASS), inverse));
      storeError(error - NARROW_ROW, reinIn(logit, output - ROW, LOGIT_LIMIT), mask);
    }
  }
}
