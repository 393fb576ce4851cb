// A context is a choice among 32 features of 16 bits, written as a mask whose top bit is feature 0.
import { canvas, idsAt } from './canvas';
import { hashLanes } from './vectors';

export const FEATURES = memory.data(64, 16);

/** A multiplier for each feature, zero for those left out. */
export const CONTEXT_BYTES = 64;

/** Lays out the contexts for `hashContext`, one after another. */
export function prepareContexts(masks: StaticArray<u32>): usize {
  const contexts = heap.alloc(CONTEXT_BYTES * masks.length);
  let seed = 1;
  for (let index = 0; index < 32 * masks.length; index++) {
    seed = seed * 1664525 + 1013904223;
    const multiplier = (seed >> 16) | 1;
    if (i32(unchecked(masks[index >> 5]) << (index & 31)) < 0) store<i16>(contexts + 2 * index, multiplier);
  }
  return contexts;
}

/** @inline */
function weigh(context: usize, offset: usize): v128 {
  return i32x4.dot_i16x8_s(v128.load(FEATURES + offset), v128.load(context + offset));
}

/** `salt` keeps contexts that share a table apart. @inline */
export function hashContext(context: usize, salt: i32): u32 {
  const upper = i32x4.add(weigh(context, 0), weigh(context, 16));
  const lower = i32x4.add(weigh(context, 32), weigh(context, 48));
  return hashLanes(i32x4.add(i32x4.add(upper, lower), i32x4.splat(salt)));
}

/** Fills the features with the ids of columns x-4 to x+3 of three rows above, then x-8 to x-1 of this row. @inline */
export function gatherNeighborIds(position: i32): void {
  v128.store(FEATURES, idsAt(position - 3 * canvas.stride - 4));
  v128.store(FEATURES, idsAt(position - 2 * canvas.stride - 4), 16);
  v128.store(FEATURES, idsAt(position - canvas.stride - 4), 32);
  v128.store(FEATURES, idsAt(position - 8), 48);
}

/** Puts the two matches' ids in place of x-8 and x-7. @inline */
export function setMatchIds(bestId: i32, nextId: i32): void {
  store<u16>(FEATURES, bestId, 48);
  store<u16>(FEATURES, nextId, 50);
}
