// Range coding under a mixture. The decoder has to search for the value whose slice holds its target.
import { decodeSlice, decodeTarget, encodeSlice } from '../range-coder';
import { cumulativeFrequencies, Mixture, TOTAL_BITS } from './mixture';
import { Run } from './run';
import { add, splat } from './vector';

/** `weighValues` must have run. */
export function encodeWithMixture(mixture: Mixture, run: Run): void {
  for (let lane: usize = 0, end = usize(run.count) * 4; lane < end; lane += 4) {
    const start = load<u32>(mixture.sliceStart + lane);
    encodeSlice(start, load<u32>(mixture.sliceEnd + lane) - start, TOTAL_BITS);
  }
}

/** Where a single logistic of the mixture's mean and spread would put the target. @inline */
function guessValue(mixture: Mixture, run: Run, lane: usize, target: u32): f32 {
  const logOdds =
    reinterpret<i32>(f32(i32(target) + 1)) - reinterpret<i32>(f32((1 << TOTAL_BITS) - i32(target)));
  const distance = f32(logOdds) * (1 / f32(1 << 23)) * load<f32>(mixture.spread + lane);
  return nearest(load<f32>(run.mean + lane) + distance);
}

export function decodeWithMixture(mixture: Mixture, run: Run): void {
  const candidates = mixture.candidates;
  for (let lane: usize = 0, end = usize(run.count) * 4; lane < end; lane += 4) {
    const target = decodeTarget(TOTAL_BITS);
    // The value lies in low..high. Each try weighs three values; misses gallop, then bisect.
    let low = load<f32>(run.least + lane);
    let high = load<f32>(run.greatest + lane);
    let middle = guessValue(mixture, run, lane, target);
    let leap: f32 = 3;
    let passed: i32;
    while (true) {
      middle = middle < low ? low : middle > high ? high : middle;
      const frequencies = cumulativeFrequencies(mixture, run, lane, add(splat(middle), f32x4(-1, 0, 1, 2)));
      v128.store(candidates, frequencies);
      passed = 4 - popcnt(i32x4.bitmask(i32x4.gt_s(frequencies, i32x4.splat(target))));
      if (passed === 0) {
        high = middle - 2;
        middle = max(middle - leap, floor((low + high) * 0.5));
      } else if (passed === 4 && middle + 2 <= high) {
        low = middle + 2;
        middle = min(middle + leap, floor((low + high) * 0.5));
      } else break;
      leap *= 2;
    }
    let value = middle + f32(passed - 2);
    if (value > high) {
      // Only a damaged stream points past the last value.
      value = high;
      passed = i32(high - middle) + 2;
    }
    const start = load<u32>(candidates + passed * 4 - 4);
    decodeSlice(start, load<u32>(candidates + passed * 4) - start);
    store<f32>(run.value + lane, value);
  }
}
