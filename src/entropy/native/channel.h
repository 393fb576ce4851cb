// One channel of a level: its samples in the host's grid, and the planes in which the models see them.
// kernel/subbands/channel.ts draws the layout of a plane.
#pragma once
#include "heap.h"
#include "run.h"

enum { DIAGONAL = LANES + 2 * MARGIN };

typedef struct {
  /** Of the level, with its four bands interleaved. */
  int width, height;
  /** 0 on the finest level. */
  int depth;
  /** All bands hold samples of the image, so the low band can stand in for what lies outside the others. */
  bool interpolating;
  /** A plane holds the last `ringStrips` strips, of `stripBytes` each. */
  int ringStrips;
  size_t stripBytes;
  /** The grid's samples have 1 or 2 bytes, unsigned, or 4, signed. Steps are in bytes. */
  int sampleBytes;
  ptrdiff_t columnStep, rowStep;
} Level;

typedef struct Channel {
  const Level *level;
  uint8_t *samples;
  /** The planes hold this channel less the reference, which may be null. */
  const struct Channel *reference;
  /** The bounds of the samples in the grid. */
  float least, greatest;
  /** The planes of the four phases' values follow each other, `planeBytes` apart, then those of the
   * residuals. */
  Address planes;
  size_t planeBytes;
} Channel;

/** Where sample (x, y) of a strip lies; both may reach into the margins. */
INLINE int cellOf(int x, int y) { return (x + 2 * y) * DIAGONAL + y; }

INLINE int bandWidth(const Level *level, int phase) { return (level->width + 1 - (phase & 1)) >> 1; }
INLINE int bandHeight(const Level *level, int phase) { return (level->height + 1 - (phase >> 1)) >> 1; }

INLINE Address valuesOf(const Channel *channel, int phase) {
  return (Address)(channel->planes + phase * channel->planeBytes);
}
INLINE Address residualsOf(const Channel *channel, int phase) { return valuesOf(channel, 3 + phase); }

INLINE size_t stripOffset(const Level *level, int strip) {
  return strip % level->ringStrips * level->stripBytes;
}

/** The offset in the grid of sample (x, y) of a band. */
INLINE ptrdiff_t gridOffset(const Level *level, int phase, int x, int y) {
  return (2 * x + (phase & 1)) * level->columnStep + (2 * y + (phase >> 1)) * level->rowStep;
}

/** Reads `count` samples that lie `step` bytes apart. */
INLINE void readSamples(int32_t *restrict values, const uint8_t *at, ptrdiff_t step, int count, int bytes) {
  if (bytes == 1)
    for (int i = 0; i < count; i++) values[i] = at[i * step];
  else if (bytes == 2)
    for (int i = 0; i < count; i++) values[i] = *(const uint16_t *)(at + i * step);
  else
    for (int i = 0; i < count; i++) values[i] = *(const int32_t *)(at + i * step);
}

INLINE void writeSamples(const int32_t *restrict values, uint8_t *at, ptrdiff_t step, int count, int bytes) {
  if (bytes == 1)
    for (int i = 0; i < count; i++) at[i * step] = (uint8_t)values[i];
  else if (bytes == 2)
    for (int i = 0; i < count; i++) *(uint16_t *)(at + i * step) = (uint16_t)values[i];
  else
    for (int i = 0; i < count; i++) *(int32_t *)(at + i * step) = values[i];
}

/** Writes the least and the greatest of `count` samples to `bounds`. */
static void boundSamples(int32_t bounds[2], const uint8_t *at, ptrdiff_t step, int count, int bytes) {
  int32_t least = INT32_MAX, greatest = INT32_MIN;
  for (int i = 0; i < count; i++) {
    int32_t sample;
    readSamples(&sample, at + i * step, 0, 1, bytes);
    least = sample < least ? sample : least;
    greatest = sample > greatest ? sample : greatest;
  }
  bounds[0] = least;
  bounds[1] = greatest;
}

/** From one lane of a run to the next, in the grid. */
INLINE ptrdiff_t laneStep(const Level *level) { return gridOffset(level, 0, -2, 1); }

/** The lanes lie in too many rows for the processor to follow, so they take turns at fetching ahead. */
INLINE void prefetchSamples(const Level *level, const uint8_t *first, int diagonal) {
  enum { TURNS = 8, RUNS_AHEAD = 24 };
  const uint8_t *at = first + 2 * RUNS_AHEAD * level->columnStep + diagonal % TURNS * laneStep(level);
  UNROLLED
  for (int lane = 0; lane < LANES; lane += TURNS) __builtin_prefetch(at + lane * laneStep(level));
}

/** The low band's sample at (x, y), or the nearest to it, less the reference's. */
static float lowSample(const Channel *channel, int x, int y) {
  const Level *level = channel->level;
  int lastX = bandWidth(level, 0) - 1, lastY = bandHeight(level, 0) - 1;
  ptrdiff_t at = gridOffset(level, 0, lesser(greater(x, 0), lastX), lesser(greater(y, 0), lastY));
  int32_t sample, reference = 0;
  readSamples(&sample, channel->samples + at, 0, 1, level->sampleBytes);
  if (channel->reference) readSamples(&reference, channel->reference->samples + at, 0, 1, level->sampleBytes);
  return (float)(sample - reference);
}

/** Fills a strip of the low band's plane, margins too. The reference's strip must be there. */
static void loadLowBand(const Heap *heap, const Channel *channel, int strip) {
  const Level level = *channel->level;
  const int width = bandWidth(&level, 0), top = strip * LANES - MARGIN;
  const int rowsLeft = bandHeight(&level, 0) - top, rows = lesser(rowsLeft + MARGIN, DIAGONAL);
  uint8_t *position = heap->memory + stripOffset(&level, strip) + cellOf(0, -MARGIN) * (int)sizeof(float);
  float *cells = (float *)(position + valuesOf(channel, 0));
  const float *reference = channel->reference ? (float *)(position + valuesOf(channel->reference, 0)) : NULL;
  for (int x = -MARGIN; x < width + MARGIN + 2 * (rows - 1); x++) {
    float *diagonal = cells + x * DIAGONAL;
    // Its cell i is (x - 2i, top + i). Those from `inside` to before `outside` lie within the band.
    const int first = greater(0, (x - width - MARGIN + 2) >> 1), end = lesser(rows, (x + MARGIN + 2) >> 1);
    const int inside = lesser(end, greater(greater(0, -top), (x - width + 2) >> 1));
    const int outside = greater(inside, lesser(lesser(rows, rowsLeft), (x + 2) >> 1));
    for (int i = first; i < inside; i++) diagonal[i] = lowSample(channel, x - 2 * i, top + i);
    for (int i = outside; i < end; i++) diagonal[i] = lowSample(channel, x - 2 * i, top + i);
    int32_t samples[DIAGONAL];
    const uint8_t *at = channel->samples + gridOffset(&level, 0, x - 2 * inside, top + inside);
    readSamples(samples + inside, at, laneStep(&level), outside - inside, level.sampleBytes);
    for (ptrdiff_t i = inside; i < outside; i++)
      diagonal[i] = (float)samples[i] - (reference ? reference[x * DIAGONAL + i] : 0);
  }
}
