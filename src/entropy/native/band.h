// The traversal of one band of one channel, shared by the encoder and the decoder.
#pragma once
#include "channel.h"
#include "mean.h"
#include "network.h"
#include "scale.h"
#include "tokens.h"

enum { SCALE_LEARNING_SPACING = 4 };

/** What has been learnt about a band, kept from level to level, and where the band now lies. */
typedef struct {
  int phase;
  Taps *taps;
  MeanModel *mean;
  ScaleModel *scale;
  /** Exactly one of these two is set. */
  TokenModel *tokens;
  Network *network;

  const Channel *channel;
  Stream *stream;
} Band;

static Band *createBand(Heap *heap, int phase, Taps *taps, MeanModel *mean, TokenModel *tokens,
                        Network *network) {
  Band *band = CREATE(heap, Band);
  *band = (Band){phase, taps, mean, createScaleModel(heap, taps), tokens, network, .channel = NULL};
  return band;
}

/** Moves the band to a new level. */
static void placeBand(Heap *heap, Band *band, const Channel *channel, Stream *stream) {
  band->channel = channel;
  band->stream = stream;
  if (band->network) startLevel(heap, band->network, bandWidth(channel->level, band->phase));
}

INLINE void codeRun(const Band *band, Run *run, int diagonal) {
  const Channel *channel = band->channel;
  const Level *level = channel->level;
  const Taps *taps = band->taps;
  const int phase = band->phase;
  const bool decoding = band->stream->decoding;
  uint8_t *grid = channel->samples + gridOffset(level, phase, run->x, run->y);
  const float *referenceCells = channel->reference ? cellsAt(run, valuesOf(channel->reference, phase)) : NULL;
  float *values = cellsAt(run, valuesOf(channel, phase));
  float *residuals = cellsAt(run, residualsOf(channel, phase));
  IntRow samples;
  Row reference;
  EACH_VECTOR(v) {
    samples.vector[v] = splatInt(0);
    reference.vector[v] = referenceCells ? vectorOf(referenceCells, v) : splat(0);
    run->least.vector[v] = channel->least - reference.vector[v];
    run->greatest.vector[v] = channel->greatest - reference.vector[v];
  }
  if (!decoding) readSamples(samples.lane, grid, laneStep(level), run->count, level->sampleBytes);
  prefetchSamples(level, grid, diagonal);

  findCenters(taps, run);
  predictMean(band->mean, taps, run);
  predictScale(band->scale, taps, run);
  EACH_VECTOR(v) run->value.vector[v] = toFloats(samples.vector[v]) - reference.vector[v];
  if (band->network)
    codeWithNetwork(band->network, taps, run, level->depth, band->stream);
  else if (decoding)
    decodeWithTokens(band->tokens, run, band->stream);
  else
    encodeWithTokens(band->tokens, run, band->stream);
  learnMean(band->mean, taps, run);
  if (diagonal % SCALE_LEARNING_SPACING == 0) learnScale(band->scale, taps, run);

  EACH_VECTOR(v) {
    Floats value = run->value.vector[v], residual = value - run->mean.vector[v];
    storeFloats(values + v * WIDTH, choose(liveLanes(run, v), value, vectorOf(values, v)));
    storeFloats(residuals + v * WIDTH, choose(liveLanes(run, v), residual, vectorOf(residuals, v)));
    samples.vector[v] = toInts(value + reference.vector[v]);
  }
  if (decoding) writeSamples(samples.lane, grid, laneStep(level), run->count, level->sampleBytes);
}

/** Sets the cells of a strip that lie outside the band: values to the low band's or to 0, residuals to 0. */
static void fillBorder(const Heap *heap, const Band *band, int strip) {
  const Channel *channel = band->channel;
  const Level *level = channel->level;
  uint8_t *position = heap->memory + stripOffset(level, strip);
  const float *low = (float *)(position + valuesOf(channel, 0));
  float *values = (float *)(position + valuesOf(channel, band->phase));
  float *residuals = (float *)(position + residualsOf(channel, band->phase));
  const int top = strip * LANES, end = bandWidth(level, 0) + MARGIN, rowsLeft = bandHeight(level, 0) - top;
  for (int y = -MARGIN; y < lesser(rowsLeft, LANES) + MARGIN; y++) {
    int ownWidth =
        top + y >= 0 && top + y < bandHeight(level, band->phase) ? bandWidth(level, band->phase) : 0;
    for (int x = -MARGIN; x < end; x++) {
      if (x == 0) x = ownWidth;
      values[cellOf(x, y)] = level->interpolating ? low[cellOf(x, y)] : 0;
      residuals[cellOf(x, y)] = 0;
    }
  }
}

/** Copies MARGIN rows, from `row` of strip `from` on, to the margin of the next or previous strip, `to`. */
static void shareRows(const Heap *heap, const Band *band, int from, int row, int to) {
  const Level *level = band->channel->level;
  const Address planes[] = {valuesOf(band->channel, band->phase), residualsOf(band->channel, band->phase)};
  for (int i = 0; i < 2; i++) {
    const float *source = (float *)(heap->memory + planes[i] + stripOffset(level, from)) + cellOf(0, row);
    float *target =
        (float *)(heap->memory + planes[i] + stripOffset(level, to)) + cellOf(0, row + (from - to) * LANES);
    for (int x = 0, end = bandWidth(level, band->phase) + 2 * (MARGIN - 1); x < end; x++)
      memcpy(target + x * DIAGONAL, source + x * DIAGONAL, MARGIN * sizeof(float));
  }
}

/** Codes one strip, diagonal by diagonal. Gives up once the stream has run out. */
static void codeStrip(const Heap *heap, const Band *band, int strip) {
  const Level *level = band->channel->level;
  const int width = bandWidth(level, band->phase), rowsLeft = bandHeight(level, band->phase) - strip * LANES;
  const int lastRow = lesser(rowsLeft, LANES) - 1;
  uint8_t *start = heap->memory + stripOffset(level, strip);
  fillBorder(heap, band, strip);
  if (strip > 0) shareRows(heap, band, strip - 1, LANES - MARGIN, strip);
  if (band->network) startStrip(band->network);
  Run run;
  for (int diagonal = 0; diagonal < 2 * lastRow + width; diagonal++) {
    int top = greater(0, (diagonal - width + 2) >> 1);
    int bottom = lesser(lastRow, diagonal >> 1);
    if (overran(coderOf(band->stream, 0))) return;
    if (top > bottom) continue;
    run.x = diagonal - 2 * top;
    run.y = strip * LANES + top;
    run.count = bottom - top + 1;
    run.position = start + cellOf(run.x, top) * sizeof(float);
    codeRun(band, &run, diagonal);
  }
  if (strip > 0) shareRows(heap, band, strip, 0, strip - 1);
}
