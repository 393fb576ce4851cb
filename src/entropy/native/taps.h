// The coded samples that a band's model looks at. A tap is the address of the neighbour of sample (0, 0).
#pragma once
#include "heap.h"
#include "run.h"

typedef struct {
  size_t centerCount, valueCount, residualCount;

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

static Taps *createTaps(Heap *heap, size_t centerCount, size_t valueCount, size_t residualCount) {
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
  const Address *corners = taps->centerTaps;
  for (Row *center = taps->centers, *end = center + taps->centerCount; center < end; center++, corners += 4) {
    const float *cells[4];
    UNROLLED
    for (int i = 0; i < 4; i++) cells[i] = cellsAt(run, corners[i]);
    EACH_VECTOR(v) {
      Floats front = vectorOf(cells[0], v) + vectorOf(cells[1], v);
      center->vector[v] = (front + (vectorOf(cells[2], v) + vectorOf(cells[3], v))) * 0.25f;
    }
  }
}

INLINE const Row *centerOf(const Taps *taps, size_t index) {
  return &taps->centers[taps->valueCenters[index]];
}

/** Lists of taps, of any lengths. The host fills the lengths once, and the taps, which follow, for each
 * level. */
typedef struct {
  size_t count;
  uint32_t *lengths;
  Address *taps;
} TapLists;

static TapLists *createTapLists(Heap *heap, size_t count, size_t tapCount) {
  TapLists *lists = CREATE(heap, TapLists);
  lists->count = count;
  lists->lengths = allocate(heap, (count + tapCount) * sizeof(Address));
  lists->taps = lists->lengths + count;
  return lists;
}
