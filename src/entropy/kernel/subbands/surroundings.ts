// Inputs that sum up more of a sample's surroundings than its nearest taps show.
import { LANES, TREND_FEATURES } from '../../subbands/layout';
import { compand, unitOf } from './features';
import { allocate, create } from './heap';
import { ACTIVATION_BITS } from './layer';
import { NARROW_ROW } from './matrix';
import { GROUP, ROW, Run, storeMasked, VECTOR } from './run';
import { difference, TapLists } from './taps';
import { add, addProduct, clampMagnitude, divide, fixedLog2, multiply, splat, subtract } from './vector';

/** Of the misses in units, and of how far their sizes passed the scale. */
const TREND_KINDS: i32 = 2;
/** A trend moves this share of the way to each new sample. */
const TREND_RATE: f32 = 0.03;
const MISS_LIMIT: f32 = 4;
/** One kind of trend for each row of a strip, and as many for the junk lanes. */
const ROW_TRENDS: usize = 2 * ROW;

@unmanaged
export class Surroundings {
  /** Each pool is a list of pairs of taps, and gives their mean distance. */
  pools: TapLists;
  /** Fading means along each row of the strip. */
  rows: usize;
  /** The same down each column, [kind][parity], from right to left, as the lanes of a run meet them. */
  columns: usize;
  columnPairs: i32;
}

export function createSurroundings(pools: TapLists): Surroundings {
  const surroundings = create<Surroundings>();
  surroundings.pools = pools;
  surroundings.rows = allocate(TREND_KINDS * ROW_TRENDS);
  return surroundings;
}

export function startColumns(surroundings: Surroundings, width: i32): void {
  surroundings.columnPairs = width / 2 + LANES;
  surroundings.columns = allocate(TREND_KINDS * 2 * surroundings.columnPairs * 4);
}

export function startRows(surroundings: Surroundings): void {
  memory.fill(surroundings.rows, 0, TREND_KINDS * ROW_TRENDS);
}

/** Trends 0 and 1 are the columns', 2 and 3 the rows'. @inline */
function trendOf(surroundings: Surroundings, run: Run, trend: i32): usize {
  if (trend >= TREND_KINDS)
    return surroundings.rows + (trend - TREND_KINDS) * ROW_TRENDS + (run.y & (LANES - 1)) * 4;
  return (
    surroundings.columns +
    ((2 * trend + (run.x & 1) + 1) * surroundings.columnPairs - LANES - (run.x >> 1)) * 4
  );
}

/** @inline */
function poolLogarithm(sum: v128, share: v128, perUnit: v128): v128 {
  return fixedLog2(addProduct(splat(0.25), multiply(sum, share), perUnit), ACTIVATION_BITS - 1);
}

/** One input for each pool, for a group of lanes. */
function describePools(inputs: usize, pools: TapLists, run: Run, lane: usize): void {
  const frontPerUnit = divide(splat(1), unitOf(run, lane));
  const backPerUnit = divide(splat(1), unitOf(run, lane + VECTOR));
  const position = run.position + lane;
  let tap = pools.taps;
  for (let pool: usize = 0; pool < pools.count; pool++) {
    const length = load<usize>(pools.lengths + pool * 4);
    let front = splat(0);
    let back = splat(0);
    for (const end = tap + length * 4; tap < end; tap += 8) {
      const first = load<usize>(tap) + position;
      const second = load<usize>(tap, 4) + position;
      front = add(front, f32x4.abs(difference(first, second)));
      back = add(back, f32x4.abs(difference(first + VECTOR, second + VECTOR)));
    }
    const share = splat(2 / f32(length));
    v128.store(
      inputs + pool * NARROW_ROW,
      i16x8.narrow_i32x4_s(
        poolLogarithm(front, share, frontPerUnit),
        poolLogarithm(back, share, backPerUnit),
      ),
    );
  }
}

/** One input for each trend, then for each pool. */
export function describeSurroundings(inputs: usize, surroundings: Surroundings, run: Run): void {
  for (let trend = 0; trend < TREND_FEATURES; trend++) {
    const means = trendOf(surroundings, run, trend);
    for (let lane: usize = 0; lane < run.span; lane += GROUP) {
      const front = multiply(v128.load(means + lane), splat(2));
      const back = multiply(v128.load(means + lane, VECTOR), splat(2));
      v128.store(inputs + trend * NARROW_ROW + (lane >> 1), compand(front, back));
    }
  }
  for (let lane: usize = 0; lane < run.span; lane += GROUP)
    describePools(inputs + TREND_FEATURES * NARROW_ROW + (lane >> 1), surroundings.pools, run, lane);
}

/** @inline */
function follow(means: usize, news: v128, mask: v128): void {
  const mean = v128.load(means);
  // Adding and removing 1 keeps a fading mean from turning denormal.
  const raised = addProduct(add(mean, splat(1)), subtract(news, mean), splat(TREND_RATE));
  storeMasked(means, subtract(raised, splat(1)), mask);
}

export function followTrends(surroundings: Surroundings, run: Run): void {
  const columnMisses = trendOf(surroundings, run, 0);
  const columnExcesses = trendOf(surroundings, run, 1);
  const rowMisses = trendOf(surroundings, run, 2);
  const rowExcesses = trendOf(surroundings, run, 3);
  for (let lane: usize = 0; lane < run.span; lane += VECTOR) {
    const mask = v128.load(run.mask + lane);
    const perUnit = divide(splat(1), unitOf(run, lane));
    const miss = clampMagnitude(multiply(difference(run.value + lane, run.mean + lane), perUnit), MISS_LIMIT);
    const excess = subtract(f32x4.abs(miss), multiply(v128.load(run.scale + lane), perUnit));
    follow(columnMisses + lane, miss, mask);
    follow(columnExcesses + lane, excess, mask);
    follow(rowMisses + lane, miss, mask);
    follow(rowExcesses + lane, excess, mask);
  }
}
