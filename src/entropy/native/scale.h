// How far a sample is expected to miss its mean: a learnt, non-negative sum of its neighbours' misses.
#pragma once
#include "taps.h"

static const float LEAST_SCALE = 0.06f, GREATEST_SCALE = 4194304;
enum { ACTIVITY_TAPS = 4 };
static const float SCALE_LEARNING_RATE = 0.0002f;
/** An outlier moves the weights no further than a miss of this many scales beyond the first. */
static const float SURPRISE_LIMIT = 4;

typedef struct {
  float constant, activityWeight;
  /** One for each residual tap. */
  float weights[];
} ScaleModel;

static ScaleModel *createScaleModel(Heap *heap, const Taps *taps) {
  ScaleModel *model = allocate(heap, sizeof(ScaleModel) + taps->residualCount * sizeof(float));
  model->constant = 0.2f;
  model->activityWeight = 0.1f;
  for (size_t i = 0; i < taps->residualCount; i++) model->weights[i] = i < 2 ? 0.15f : i < 6 ? 0.07f : 0.02f;
  return model;
}

INLINE void predictScale(const ScaleModel *model, const Taps *taps, Run *run) {
  Floats sums[VECTORS] = {0};
  UNROLLED
  for (int i = 0; i < ACTIVITY_TAPS; i++) {
    const float *values = cellsAt(run, taps->valueTaps[i]);
    EACH_VECTOR(v) sums[v] += magnitude(vectorOf(values, v) - centerOf(taps, i)->vector[v]);
  }
  EACH_VECTOR(v) {
    run->activity.vector[v] = sums[v] * (1.f / ACTIVITY_TAPS);
    sums[v] = model->constant + model->activityWeight * run->activity.vector[v];
  }
  for (size_t i = 0; i < taps->residualCount; i++)
    EACH_VECTOR(v) sums[v] += model->weights[i] * magnitude(loadCells(run, taps->residualTaps[i], v));
  EACH_VECTOR(v) run->scale.vector[v] = clamp(sums[v], splat(LEAST_SCALE), splat(GREATEST_SCALE));
}

INLINE float stepWeight(float weight, const Row *errors, const float *inputs, float damping) {
  Row terms;
  EACH_VECTOR(v) terms.vector[v] = errors->vector[v] * magnitude(vectorOf(inputs, v));
  return clamp(splat(weight + sumOfLanes(&terms) * damping), splat(0), splat(1))[0];
}

/** One gradient step on the likelihood of a Laplacian. */
APART void learnScale(ScaleModel *model, const Taps *taps, const Run *run) {
  Row errors;
  EACH_VECTOR(v) {
    Floats scale = run->scale.vector[v], miss = magnitude(run->value.vector[v] - run->mean.vector[v]);
    Floats surprise = atMost(miss / scale - 1.f, splat(SURPRISE_LIMIT));
    errors.vector[v] = choose(liveLanes(run, v), surprise * SCALE_LEARNING_RATE / (scale + 0.3f), splat(0));
  }
  for (size_t i = 0; i < taps->residualCount; i++)
    model->weights[i] = stepWeight(model->weights[i], &errors, cellsAt(run, taps->residualTaps[i]), 1);
  model->activityWeight = stepWeight(model->activityWeight, &errors, run->activity.lane, 0.2f);
  float constant = model->constant + sumOfLanes(&errors) * 0.5f;
  model->constant = constant > 0.03f ? constant : 0.03f;
}
