// Inputs that sum up more of a sample's surroundings than its nearest taps show.
#pragma once
#include "features.h"

/** Of the misses in units, and of how far their sizes passed the scale. */
enum { MISSES, EXCESSES, TREND_KINDS };
/** A trend moves this share of the way to each new sample. */
static const float TREND_RATE = 0.03f;
static const float MISS_LIMIT = 4;

typedef struct {
  /** Each pool is a list of pairs of taps, and gives their mean distance. */
  const TapLists *pools;
  /** Fading means along each row of the strip; the second half is for the junk lanes. */
  float rows[TREND_KINDS][2 * LANES];
  /** The same down each column, [kind][parity], from right to left, as the lanes of a run meet them. */
  float *columns;
  int columnPairs;
} Surroundings;

static Surroundings *createSurroundings(Heap *heap, const TapLists *pools) {
  Surroundings *surroundings = CREATE(heap, Surroundings);
  surroundings->pools = pools;
  return surroundings;
}

static void startColumns(Heap *heap, Surroundings *surroundings, int width) {
  surroundings->columnPairs = width / 2 + LANES;
  surroundings->columns = allocate(heap, TREND_KINDS * 2 * surroundings->columnPairs * sizeof(float));
}

static void startRows(Surroundings *surroundings) {
  memset(surroundings->rows, 0, sizeof surroundings->rows);
}

/** Trends 0 and 1 are the columns', 2 and 3 the rows'. */
INLINE float *trendOf(Surroundings *surroundings, const Run *run, int trend) {
  if (trend >= TREND_KINDS) return surroundings->rows[trend - TREND_KINDS] + (run->y & (LANES - 1));
  return surroundings->columns + (2 * trend + (run->x & 1) + 1) * surroundings->columnPairs - LANES -
         (run->x >> 1);
}

/** One input for each trend, then for each pool. */
static void describeSurroundings(NarrowRow *restrict inputs, Surroundings *surroundings, const Run *run) {
  UNROLLED
  for (int trend = 0; trend < 2 * TREND_KINDS; trend++, inputs++) {
    const float *means = trendOf(surroundings, run, trend);
    EACH_GROUP(g) {
      inputs->group[g] = compand(vectorOf(means, 2 * g) * 2.f, vectorOf(means, 2 * g + 1) * 2.f);
    }
  }
  Floats perUnit[VECTORS];
  EACH_VECTOR(v) perUnit[v] = 1.f / unitOf(run, v);
  const TapLists *pools = surroundings->pools;
  const Address *tap = pools->taps;
  for (size_t pool = 0; pool < pools->count; pool++, inputs++) {
    Floats sums[VECTORS] = {0};
    Ints logarithms[VECTORS];
    for (const Address *end = tap + pools->lengths[pool]; tap < end; tap += 2)
      EACH_VECTOR(v) sums[v] += magnitude(loadCells(run, tap[0], v) - loadCells(run, tap[1], v));
    float share = 2.f / (float)pools->lengths[pool];
    EACH_VECTOR(v) logarithms[v] = fixedLog2(0.25f + sums[v] * share * perUnit[v], ACTIVATION_BITS - 1);
    EACH_GROUP(g) inputs->group[g] = narrow(logarithms[2 * g], logarithms[2 * g + 1]);
  }
}

static void followTrends(Surroundings *surroundings, const Run *run) {
  float *trends[2 * TREND_KINDS];
  UNROLLED
  for (int trend = 0; trend < 2 * TREND_KINDS; trend++) trends[trend] = trendOf(surroundings, run, trend);
  EACH_LIVE_VECTOR(v, run) {
    Floats perUnit = 1.f / unitOf(run, v);
    Floats miss = clampMagnitude((run->value.vector[v] - run->mean.vector[v]) * perUnit, MISS_LIMIT);
    Floats news[TREND_KINDS] = {
        [MISSES] = miss, [EXCESSES] = magnitude(miss) - run->scale.vector[v] * perUnit};
    UNROLLED
    for (int trend = 0; trend < 2 * TREND_KINDS; trend++) {
      float *means = trends[trend] + v * WIDTH;
      Floats mean = loadFloats(means);
      // Adding and removing 1 keeps a fading mean from turning denormal.
      Floats moved = mean + 1.f + (news[trend % TREND_KINDS] - mean) * TREND_RATE - 1.f;
      storeFloats(means, choose(liveLanes(run, v), moved, mean));
    }
  }
}
