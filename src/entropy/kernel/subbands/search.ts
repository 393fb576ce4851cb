// The decoder's search for the value, or block of values, whose slice holds each lane's target.
// Only one does, so the way that leads there is no part of the format.
import { middleBlock } from './block';
import { allocate, create } from './heap';
import { frequencyBelow, Mixture, TOTAL_BITS, toFrequency } from './mixture';
import { laneNumbers, ROW, Run, storeMasked, VECTOR } from './run';
import { add, addProduct, clamp, MANTISSA_BITS, multiply, splat, subtract, toFloats } from './vector';

/** Rows. Blocks are numbered from the one that starts at `anchor`. */
@unmanaged
export class Search {
  target: usize;
  anchor: usize;
  /** The target lies in a block from `low` to before `high`. Their slices together are the mixture's slice. */
  low: usize;
  high: usize;
  /** The block to try next. */
  probe: usize;
}

export function createSearch(): Search {
  const search = create<Search>();
  search.target = allocate(ROW);
  search.anchor = allocate(ROW);
  search.low = allocate(ROW);
  search.high = allocate(ROW);
  search.probe = allocate(ROW);
  return search;
}

/** Roughly log2 of the odds that a sample lies below a frequency. @inline */
function logOddsOf(frequency: v128): v128 {
  const below = toFloats(i32x4.add(frequency, i32x4.splat(1)));
  const above = toFloats(i32x4.sub(i32x4.splat(1 << TOTAL_BITS), frequency));
  return multiply(toFloats(i32x4.sub(below, above)), splat(1 / f32(1 << MANTISSA_BITS)));
}

/** @inline */
function blockNumber(value: v128, anchor: v128, size: f32): v128 {
  return f32x4.floor(multiply(subtract(value, anchor), splat(1 / size)));
}

/** Starts where a single logistic of the mixture's mean and spread would put the target. @inline */
function startSearch(search: Search, mixture: Mixture, run: Run, lane: usize, size: f32, wanted: v128): void {
  const anchor = middleBlock(run, lane);
  const greatest = v128.load(run.greatest + lane);
  const low = blockNumber(v128.load(run.least + lane), anchor, size);
  const logOdds = logOddsOf(v128.load(search.target + lane));
  const guess = addProduct(
    add(v128.load(run.mean + lane), splat(0.5)),
    logOdds,
    v128.load(mixture.spread + lane),
  );
  v128.store(search.anchor + lane, anchor);
  v128.store(search.low + lane, low);
  v128.store(
    search.high + lane,
    add(v128.bitselect(blockNumber(greatest, anchor, size), low, wanted), splat(1)),
  );
  v128.store(search.probe + lane, blockNumber(guess, anchor, size));
  v128.store(mixture.sliceStart + lane, i32x4.splat(0));
  v128.store(
    mixture.sliceEnd + lane,
    toFrequency(mixture, run, lane, add(greatest, splat(1)), v128.load(mixture.certainty + lane)),
  );
}

/**
 * Weighs one block's lower edge, unless all four lanes are done. The next probe is a Newton step away, but from `leap`
 * up to a bisection.
 * @inline
 */
function narrowSearch(search: Search, mixture: Mixture, run: Run, lane: usize, size: f32, leap: f32): bool {
  let low = v128.load(search.low + lane);
  let high = v128.load(search.high + lane);
  const open = f32x4.lt(add(low, splat(1)), high);
  if (!v128.any_true(open)) return false;
  const target = v128.load(search.target + lane);
  const probe = clamp(v128.load(search.probe + lane), add(low, splat(1)), subtract(high, splat(1)));
  const frequency = frequencyBelow(
    mixture,
    run,
    lane,
    addProduct(v128.load(search.anchor + lane), probe, splat(size)),
  );
  const above = i32x4.lt_s(target, frequency);
  high = v128.bitselect(probe, high, v128.and(open, above));
  low = v128.bitselect(probe, low, v128.andnot(open, above));
  storeMasked(mixture.sliceEnd + lane, frequency, v128.and(open, above));
  storeMasked(mixture.sliceStart + lane, frequency, v128.andnot(open, above));
  v128.store(search.high + lane, high);
  v128.store(search.low + lane, low);
  const perLogOdds = multiply(v128.load(mixture.spread + lane), splat(1 / size));
  const miss = f32x4.abs(multiply(subtract(logOddsOf(target), logOddsOf(frequency)), perLogOdds));
  const distance = clamp(miss, splat(leap), multiply(subtract(high, low), splat(0.5)));
  v128.store(
    search.probe + lane,
    f32x4.floor(v128.bitselect(subtract(probe, distance), add(probe, distance), above)),
  );
  return true;
}

/** Searches among blocks of `size` values, in the lanes from `first` to before `end`, whose targets must be set. */
export function findBlocks(
  search: Search,
  mixture: Mixture,
  run: Run,
  first: i32,
  end: i32,
  size: f32,
): void {
  const firstLane = (usize(first) * 4) & ~(VECTOR - 1);
  const endLane = usize(end) * 4;
  for (let lane = firstLane; lane < endLane; lane += VECTOR) {
    const numbers = laneNumbers(lane);
    const wanted = v128.and(i32x4.ge_s(numbers, i32x4.splat(first)), i32x4.lt_s(numbers, i32x4.splat(end)));
    startSearch(search, mixture, run, lane, size, wanted);
  }
  for (let leap: f32 = 0.25, open = true; open; leap *= 2) {
    open = false;
    for (let lane = firstLane; lane < endLane; lane += VECTOR)
      if (narrowSearch(search, mixture, run, lane, size, leap)) open = true;
  }
}

/** The first value of the block that was found. @inline */
export function foundBlock(search: Search, lane: usize, size: f32): v128 {
  return addProduct(v128.load(search.anchor + lane), v128.load(search.low + lane), splat(size));
}
