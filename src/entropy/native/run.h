#pragma once
#include "kernel.h"
#include "vector.h"

// The build defines LANES and the other numbers of subbands/layout.ts.
enum { VECTORS = LANES / WIDTH };
/** A group is two vectors, which narrow to one. */
enum { GROUPS = VECTORS / 2 };

#define EACH_VECTOR(v)                                                                                       \
  UNROLLED                                                                                                   \
  for (int v = 0; v < VECTORS; v++)
#define EACH_GROUP(g)                                                                                        \
  UNROLLED                                                                                                   \
  for (int g = 0; g < GROUPS; g++)

/** A row holds one number for each lane. */
typedef union {
  Floats vector[VECTORS];
  float lane[LANES];
} Row;

typedef union {
  Ints vector[VECTORS];
  int32_t lane[LANES];
} IntRow;

/**
 * The samples of a strip that lie on one diagonal x + 2y. None is a neighbour of another,
 * so they are modelled side by side, one in each lane. Lane i holds (x - 2i, y + i).
 */
typedef struct {
  int x, y;
  /** The lanes from here on hold junk. */
  int count;
  /** The kernel's memory, moved on by the offset of lane 0 in any plane of the level. */
  uint8_t *position;

  /** The least and greatest value that each sample can have. */
  Row least, greatest;
  Row mean;
  /** The expected magnitude of value - mean. */
  Row scale;
  /** The mean distance of the nearest value taps from their centres. */
  Row activity;
  Row value;
} Run;

INLINE Ints laneNumbers(size_t v) { return LANE_NUMBERS + (int)v * WIDTH; }

/** The lanes that hold a sample. */
INLINE Mask liveLanes(const Run *run, size_t v) { return lessInts(laneNumbers(v), splatInt(run->count)); }

/** The same for a group: all bits are set in those lanes. */
INLINE Shorts liveShorts(const Run *run, size_t g) {
  return narrow(laneNumbers(2 * g), laneNumbers(2 * g + 1)) < splatShort((int16_t)run->count);
}

/** How many groups hold a sample. */
INLINE size_t liveGroups(const Run *run) { return (size_t)(run->count + 2 * WIDTH - 1) / (2 * WIDTH); }

/** For long bodies, which unrolling would only crowd out of the instruction cache. */
#define EACH_LIVE_VECTOR(v, run) for (size_t v = 0, live = 2 * liveGroups(run); v < live; v++)
#define EACH_LIVE_GROUP(g, run) for (size_t g = 0, live = liveGroups(run); g < live; g++)

/** The run's cells in the plane whose first sample lies at `plane`. */
INLINE float *cellsAt(const Run *run, Address plane) { return (float *)(run->position + plane); }

/** Vector `v` of cells that lie anywhere. */
INLINE Floats vectorOf(const float *cells, size_t v) { return loadFloats(cells + v * WIDTH); }

INLINE Floats loadCells(const Run *run, Address plane, size_t v) { return vectorOf(cellsAt(run, plane), v); }

/** Lanes 0, 4, 8 ... are added up, then 1, 5, 9 ... and so on, as four-lane vectors do it. */
INLINE float sumOfLanes(const Row *row) {
  __m128 sums = {0};
  UNROLLED
  for (int lane = 0; lane < LANES; lane += 4) sums += _mm_load_ps(&row->lane[lane]);
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}
