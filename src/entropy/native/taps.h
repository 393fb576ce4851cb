// The coded samples that a band's model looks at. A tap is the address of the neighbour of sample (0, 0).
#pragma once
#include "heap.h"
#include "run.h"

typedef struct {
  int centerCount, valueCount, residualCount;

  // Tables, one after the other, which the host fills for each level.
  /** Four taps for each centre, which is their average. */
  Address *centerTaps;
  Address *valueTaps;
  /** For each value tap, the index of the centre that it is measured from. */
  uint32_t *valueCenters;
  Address *residualTaps;

  /** The first is the base, from which the sample is predicted. */
  Row *centers;
} Taps;

static Taps *createTaps(Heap *heap, int centerCount, int valueCount, int residualCount) {
  Taps *taps = CREATE(heap, Taps);
  taps->centerCount = centerCount;
  taps->valueCount = valueCount;
  taps->residualCount = residualCount;
  taps->centerTaps = allocate(heap, (4 * centerCount + 2 * valueCount + residualCount) * sizeof(Address));
  taps->valueTaps = taps->centerTaps + 4 * centerCount;
  taps->valueCenters = taps->valueTaps + valueCount;
  taps->residualTaps = taps->valueCenters + valueCount;
  taps->centers = allocate(heap, centerCount * sizeof(Row));
  return taps;
}

INLINE void findCenters(const Taps *taps, const Run *run) {
  for (int i = 0; i < taps->centerCount; i++) {
    const Address *corners = taps->centerTaps + 4 * i;
    EACH_VECTOR(v) {
      Floats front = loadCells(run, corners[0], v) + loadCells(run, corners[1], v);
      Floats back = loadCells(run, corners[2], v) + loadCells(run, corners[3], v);
      taps->centers[i].vector[v] = (front + back) * 0.25f;
    }
  }
}

INLINE const Row *centerOf(const Taps *taps, int index) { return &taps->centers[taps->valueCenters[index]]; }

/** Value tap `index` less its centre. */
INLINE Floats difference(const Taps *taps, const Run *run, int index, int v) {
  return loadCells(run, taps->valueTaps[index], v) - centerOf(taps, index)->vector[v];
}

/** Lists of taps, of any lengths. The host fills the lengths once, and the taps, which follow, for each
 * level. */
typedef struct {
  int count;
  uint32_t *lengths;
  Address *taps;
} TapLists;

static TapLists *createTapLists(Heap *heap, int count, int tapCount) {
  TapLists *lists = CREATE(heap, TapLists);
  lists->count = count;
  lists->lengths = allocate(heap, (count + tapCount) * sizeof(Address));
  lists->taps = lists->lengths + count;
  return lists;
}
