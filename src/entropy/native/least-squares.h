// Fits a linear predictor to the samples coded so far. The decoder repeats the fit, so it costs no bits.
#pragma once
#include "heap.h"
#include "vector.h"
#include <math.h>

/** Observations join the covariance this many at a time. */
enum { BATCH = 8 };
/** Added to each pivot. They hold the weights near 0 until the evidence is in, and keep the solution stable.
 */
static const float RIDGE = 8, RELATIVE_RIDGE = 1e-5f;
static const float WEIGHT_LIMIT = 8;

typedef struct {
  size_t size;
  /** Numbers in a matrix row: the inputs, then the target, rounded up to whole vectors. */
  size_t stride;
  /** Observations between two solutions, once the fit has settled. */
  int interval;
  /** What is left of the covariance after each solution. */
  float retention;
  int observed, nextSolution;
  float *pending;
  /** Upper triangle, with the correlations of the target as a last column. */
  float *covariance;
  float *eliminated;
  float *inversePivots;
  float *weights;
} LeastSquares;

static LeastSquares *createLeastSquares(Heap *heap, size_t size, int interval, float retention) {
  LeastSquares *fit = CREATE(heap, LeastSquares);
  fit->size = size;
  fit->stride = roundUp(size + 1, WIDTH);
  fit->interval = interval;
  fit->retention = retention;
  fit->nextSolution = BATCH;
  size_t rowBytes = fit->stride * sizeof(float);
  fit->pending = allocate(heap, BATCH * rowBytes);
  fit->covariance = allocate(heap, size * rowBytes);
  fit->eliminated = allocate(heap, size * rowBytes);
  fit->inversePivots = allocate(heap, rowBytes);
  fit->weights = allocate(heap, rowBytes);
  return fit;
}

/** Where to write the next observation: `size` inputs, then the target. */
INLINE float *nextObservation(const LeastSquares *fit) {
  return fit->pending + (fit->observed & (BATCH - 1)) * fit->stride;
}

/** Adds the pending observations to the covariance, four at a time. */
APART void accumulate(const LeastSquares *fit) {
  const size_t size = fit->size, stride = fit->stride;
  const float *pending = fit->pending;
  for (size_t j = 0; j < stride; j += WIDTH) {
    Floats columns[BATCH];
    UNROLLED
    for (size_t k = 0; k < BATCH; k++) columns[k] = loadFloats(pending + k * stride + j);
    const size_t rows = size < j + WIDTH ? size : j + WIDTH;
    float *entries = fit->covariance + j;
    for (size_t i = 0; i < rows; i++, entries += stride) {
      Floats terms[BATCH], sum = loadFloats(entries);
      UNROLLED
      for (size_t k = 0; k < BATCH; k++) terms[k] = pending[k * stride + i] * columns[k];
      sum += (terms[0] + terms[1]) + (terms[2] + terms[3]);
      storeFloats(entries, sum + ((terms[4] + terms[5]) + (terms[6] + terms[7])));
    }
  }
}

/** Symmetric Gaussian elimination (LDL). Each finished row is taken from all below it, so they overlap. */
APART void eliminate(const LeastSquares *fit) {
  const size_t size = fit->size, stride = fit->stride;
  float *eliminated = memcpy(fit->eliminated, fit->covariance, size * stride * sizeof(float));
  for (size_t k = 0; k < size; k++) {
    const float *above = eliminated + k * stride;
    float ridge = RIDGE + RELATIVE_RIDGE * fit->covariance[k * stride + k];
    float inversePivot = fit->inversePivots[k] = 1 / ((above[k] > 0 ? above[k] : 0) + ridge);
    for (size_t i = k + 1; i < size; i++) {
      float factor = above[i] * inversePivot, *row = eliminated + i * stride;
      for (size_t j = i / WIDTH * WIDTH; j < stride; j += WIDTH)
        storeFloats(row + j, loadFloats(row + j) - factor * loadFloats(above + j));
    }
  }
}

static void substituteBack(const LeastSquares *fit) {
  const size_t size = fit->size;
  float *weights = fit->weights;
  for (size_t i = size; i-- > 0;) {
    const float *row = fit->eliminated + i * fit->stride;
    float rest = row[size];
    for (size_t j = size - 1; j > i; j--) rest -= row[j] * weights[j];
    float weight = rest * fit->inversePivots[i];
    // Also catches a NaN from a fit that broke down. The + 1 - 1 flushes tiny weights.
    weights[i] = fabsf(weight) < WEIGHT_LIMIT ? weight + 1 - 1 : 0;
  }
}

static void forget(const LeastSquares *fit) {
  const float retention = fit->retention;
  // Adding and removing 1 keeps fading entries from turning denormal.
  for (float *at = fit->covariance, *end = at + fit->size * fit->stride; at < end; at += WIDTH)
    storeFloats(at, 1.f + loadFloats(at) * retention - 1.f);
}

/** Takes in the observation just written. True if the weights have changed. */
INLINE bool observe(LeastSquares *fit) {
  if (++fit->observed % BATCH == 0) accumulate(fit);
  if (fit->observed < fit->nextSolution) return false;
  eliminate(fit);
  substituteBack(fit);
  if (fit->observed >= fit->interval) forget(fit);
  fit->nextSolution += fit->observed < fit->interval ? fit->observed : fit->interval;
  return true;
}
