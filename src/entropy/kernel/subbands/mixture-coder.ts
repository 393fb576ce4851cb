// Range coding under a mixture, and under the memory if one is given.
import { decodeSlice, decodeTarget, encodeSlice } from '../range-coder';
import { Block, blockOf, recall } from './block';
import { BLOCK, Memory } from './memory';
import { frequencyBelow, Mixture, TOTAL_BITS } from './mixture';
import { laneNumbers, ROW, Run, VECTOR } from './run';
import { findBlocks, foundBlock, Search } from './search';
import { coderOf, Stream } from './stream';
import { add, splat, subtract, toFloats, toInts } from './vector';

/** Sets four lanes' slices to those of the values that lie `digits` into their blocks. @inline */
function takeSlices(mixture: Mixture, block: Block, lane: usize, digits: v128): void {
  v128.store(mixture.sliceStart + lane, digits);
  for (let at = lane; at < lane + VECTOR; at += 4) {
    const below = block.below + (load<usize>(mixture.sliceStart + at) & (BLOCK - 1)) * ROW + at;
    store<i32>(mixture.sliceStart + at, load<i32>(below));
    store<i32>(mixture.sliceEnd + at, load<i32>(below, ROW));
  }
}

/** Replaces the mixture's slices of the known values by the memory's. */
function recallValues(block: Block, memory: Memory, mixture: Mixture, run: Run): void {
  for (let lane: usize = 0, end = usize(run.count) * 4; lane < end; lane += VECTOR) {
    const value = v128.load(run.value + lane);
    const first = blockOf(run, lane, value);
    const lowest = f32x4.pmax(v128.load(run.least + lane), first);
    const beyond = f32x4.pmin(add(v128.load(run.greatest + lane), splat(1)), add(first, splat(f32(BLOCK))));
    const start = frequencyBelow(mixture, run, lane, lowest);
    recall(block, memory, mixture, run, lane, first, start, frequencyBelow(mixture, run, lane, beyond));
    takeSlices(mixture, block, lane, toInts(subtract(value, first)));
  }
}

/** `weighValues` must have run. */
export function encodeValues(
  mixture: Mixture,
  memory: Memory | null,
  block: Block,
  run: Run,
  stream: Stream,
): void {
  if (memory) recallValues(block, memory, mixture, run);
  for (let lane = 0; lane < run.count; lane++) {
    const start = load<u32>(mixture.sliceStart + lane * 4);
    encodeSlice(
      coderOf(stream, run.y + lane),
      start,
      load<u32>(mixture.sliceEnd + lane * 4) - start,
      TOTAL_BITS,
    );
  }
}

/** The value in the block whose slice holds the target; only a damaged stream points past the greatest. @inline */
function searchBlock(mixture: Mixture, block: Block, run: Run, lane: usize, target: v128): v128 {
  const first = v128.load(block.first + lane);
  let digits = i32x4.splat(BLOCK - 1);
  for (let at = block.below + lane + ROW; at < block.below + BLOCK * ROW; at += ROW)
    digits = i32x4.add(digits, i32x4.gt_s(v128.load(at), target));
  const value = f32x4.pmin(v128.load(run.greatest + lane), add(first, toFloats(digits)));
  takeSlices(mixture, block, lane, toInts(subtract(value, first)));
  return value;
}

/** Lanes that have a coder each are decoded side by side. */
export function decodeValues(
  mixture: Mixture,
  memory: Memory | null,
  block: Block,
  search: Search,
  run: Run,
  stream: Stream,
): void {
  const size: f32 = memory ? f32(BLOCK) : 1;
  for (let first = 0; first < run.count; first += stream.coderCount) {
    const end = min(first + stream.coderCount, run.count);
    for (let lane = first; lane < end; lane++)
      store<u32>(search.target + lane * 4, decodeTarget(coderOf(stream, run.y + lane), TOTAL_BITS));
    findBlocks(search, mixture, run, first, end, size);
    for (let lane = (usize(first) * 4) & ~(VECTOR - 1); lane < usize(end) * 4; lane += VECTOR) {
      const decoded = i32x4.lt_s(laneNumbers(lane), i32x4.splat(first));
      let value = v128.bitselect(v128.load(run.value + lane), foundBlock(search, lane, size), decoded);
      if (memory) {
        const start = v128.load(mixture.sliceStart + lane);
        recall(
          block,
          memory,
          mixture,
          run,
          lane,
          blockOf(run, lane, value),
          start,
          v128.load(mixture.sliceEnd + lane),
        );
        value = v128.bitselect(
          value,
          searchBlock(mixture, block, run, lane, v128.load(search.target + lane)),
          decoded,
        );
      }
      v128.store(run.value + lane, value);
    }
    for (let lane = first; lane < end; lane++) {
      const start = load<u32>(mixture.sliceStart + lane * 4);
      decodeSlice(
        coderOf(stream, run.y + lane),
        start,
        load<u32>(mixture.sliceEnd + lane * 4) - start,
        TOTAL_BITS,
      );
    }
  }
}
