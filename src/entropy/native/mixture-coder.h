// Range coding under a mixture, and under the memory if one is given.
#pragma once
#include "search.h"
#include "stream.h"

/** Replaces the mixture's slices of the known values by the memory's. */
static void recallValues(Block *block, const Memory *memory, Mixture *mixture, const Run *run) {
  EACH_LIVE_VECTOR(v, run) {
    Floats value = run->value.vector[v], first = blockOf(run, v, value);
    Ints start = frequencyBelow(mixture, run, v, atLeast(first, run->least.vector[v]));
    Ints end = frequencyBelow(mixture, run, v, atMost(first + (float)BLOCK, run->greatest.vector[v] + 1.f));
    recall(block, memory, mixture, run, v, first, start, end);
    UNROLLED
    for (int j = 0; j < BLOCK; j++) {
      Mask passed = less(value, first + (float)j);
      start = chooseInts(passed, start, block->below[j].vector[v]);
      end = chooseInts(passed, end, block->below[j + 1].vector[v]);
    }
    mixture->sliceStart.vector[v] = start;
    mixture->sliceEnd.vector[v] = end;
  }
}

/** `weighValues` must have run. */
static void encodeValues(Mixture *mixture, const Memory *memory, Block *block, const Run *run,
                         Stream *stream) {
  if (memory) recallValues(block, memory, mixture, run);
  for (int lane = 0, count = run->count; lane < count; lane++) {
    int32_t start = mixture->sliceStart.lane[lane];
    encodeSlice(coderOf(stream, run->y + lane), start, mixture->sliceEnd.lane[lane] - start, TOTAL_BITS);
  }
}

/** Narrows a search that has found its block to one value of it, and returns that value. */
INLINE Floats searchBlock(Search *search, const Block *block, const Run *run, size_t v) {
  Floats first = block->first.vector[v], value = first;
  search->end = block->below[1].vector[v];
  UNROLLED
  for (int j = 1; j < BLOCK; j++) {
    Ints below = block->below[j].vector[v];
    Mask passed = lessInts(search->target, below) | less(run->greatest.vector[v], first + (float)j);
    value = choose(passed, value, first + (float)j);
    search->start = chooseInts(passed, search->start, below);
    search->end = chooseInts(passed, search->end, block->below[j + 1].vector[v]);
  }
  return value;
}

/** Decodes the lanes from `first` to before `end`, which have a coder each. `memory` may be null. */
INLINE void decodeLanes(Mixture *mixture, const Memory *memory, Block *block, Run *run, Stream *stream,
                        int first, int end) {
  const int firstVector = first / WIDTH, endVector = (end - 1) / WIDTH + 1;
  const float size = memory ? BLOCK : 1;
  Search searches[VECTORS];
  IntRow targets;
  EACH_VECTOR(v) targets.vector[v] = splatInt(0);
  for (ptrdiff_t lane = first; lane < end; lane++)
    targets.lane[lane] = (int32_t)decodeTarget(coderOf(stream, run->y + lane), TOTAL_BITS);
  EACH_VECTOR(v) searches[v].target = targets.vector[v];
  findBlocks(searches, mixture, run, first, end, size);
  for (ptrdiff_t v = firstVector; v < endVector; v++) {
    Search *search = &searches[v];
    Mask decoded = lessInts(laneNumbers(v), splatInt(first));
    Floats value = choose(decoded, run->value.vector[v], search->anchor + search->low * size);
    if (memory) {
      recall(block, memory, mixture, run, v, blockOf(run, v, value), search->start, search->end);
      value = choose(decoded, value, searchBlock(search, block, run, v));
    }
    run->value.vector[v] = value;
    mixture->sliceStart.vector[v] = search->start;
    mixture->sliceEnd.vector[v] = search->end;
  }
  for (ptrdiff_t lane = first; lane < end; lane++) {
    int32_t start = mixture->sliceStart.lane[lane];
    decodeSlice(coderOf(stream, run->y + lane), start, mixture->sliceEnd.lane[lane] - start, TOTAL_BITS);
  }
}

static void decodeValues(Mixture *mixture, const Memory *memory, Block *block, Run *run, Stream *stream) {
  for (int first = 0; first < run->count; first += stream->coderCount) {
    int end = lesser(first + stream->coderCount, run->count);
    decodeLanes(mixture, memory, block, run, stream, first, end);
  }
}
