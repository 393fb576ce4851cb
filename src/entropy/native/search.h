// The decoder's search for the value, or block of values, whose slice holds each lane's target.
// Only one does, so the way that leads there is no part of the format.
#pragma once
#include "block.h"

/** A search in each lane, among blocks of `size` values that adjoin the one from `anchor`, block 0. */
typedef struct {
  Ints target;
  Floats anchor;
  /** The target lies in a block from `low` to before `high`, whose slices run from `start` to `end`. */
  Floats low, high;
  Ints start, end;
  /** The block to try next. */
  Floats probe;
} Search;

/** Roughly log2 of the odds that a sample lies below a frequency. */
INLINE Floats logOddsOf(Ints frequency) {
  Ints logarithm = (Ints)toFloats(frequency + 1) - (Ints)toFloats((1 << TOTAL_BITS) - frequency);
  return toFloats(logarithm) * (1.f / (1 << MANTISSA_BITS));
}

/** Starts where a single logistic of the mixture's mean and spread would put the target. */
INLINE void startSearch(Search *search, const Mixture *mixture, const Run *run, size_t v, float size) {
  Floats beyond = run->greatest.vector[v] + 1.f, anchor = search->anchor = middleBlock(run, v);
  Floats guess = run->mean.vector[v] + 0.5f + logOddsOf(search->target) * mixture->spread.vector[v];
  search->low = roundDown((run->least.vector[v] - anchor) * (1 / size));
  search->high = roundDown((run->greatest.vector[v] - anchor) * (1 / size)) + 1.f;
  search->start = splatInt(0);
  search->end = toFrequency(mixture, run, v, beyond, mixture->certainty.vector[v]);
  search->probe = roundDown((guess - anchor) * (1 / size));
}

INLINE Mask isOpen(const Search *search) { return less(search->low + 1.f, search->high); }

/** Weighs one block's lower edge. The next probe is a Newton step away, but from `leap` up to a bisection. */
INLINE void narrowSearch(Search *search, const Mixture *mixture, const Run *run, size_t v, float size,
                         float leap) {
  Floats probe = clamp(search->probe, search->low + 1.f, search->high - 1.f);
  Ints frequency = frequencyBelow(mixture, run, v, search->anchor + probe * size);
  Mask open = isOpen(search), above = lessInts(search->target, frequency);
  search->high = choose(open & above, probe, search->high);
  search->end = chooseInts(open & above, frequency, search->end);
  search->low = choose(open & ~above, probe, search->low);
  search->start = chooseInts(open & ~above, frequency, search->start);
  Floats miss = (logOddsOf(search->target) - logOddsOf(frequency)) * mixture->spread.vector[v] * (1 / size);
  Floats distance = atMost(atLeast(magnitude(miss), splat(leap)), (search->high - search->low) * 0.5f);
  search->probe = roundDown(choose(above, probe - distance, probe + distance));
}

/** Searches among blocks of `size` values, in the lanes from `first` to before `end`, whose targets must be
 * set. */
INLINE void findBlocks(Search searches[VECTORS], const Mixture *mixture, const Run *run, int first, int end,
                       float size) {
  const int firstVector = first / WIDTH, endVector = (end - 1) / WIDTH + 1;
  for (ptrdiff_t v = firstVector; v < endVector; v++) {
    Mask wanted = lessInts(laneNumbers(v), splatInt(end)) & ~lessInts(laneNumbers(v), splatInt(first));
    startSearch(&searches[v], mixture, run, v, size);
    searches[v].high = choose(wanted, searches[v].high, searches[v].low + 1.f);
  }
  bool open = true;
  for (float leap = 0.25f; open; leap *= 2) {
    open = false;
    for (ptrdiff_t v = firstVector; v < endVector; v++) {
      narrowSearch(&searches[v], mixture, run, v, size, leap);
      open |= any(isOpen(&searches[v]));
    }
  }
}
