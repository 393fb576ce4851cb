// The linear prediction of a sample: the base, plus a fitted weight times each near tap less its centre.
#pragma once
#include "least-squares.h"
#include "taps.h"

/** Until the fit has seen this many samples, it sees them all. */
enum { EAGER_OBSERVATIONS = 1024 };

typedef struct {
  LeastSquares *fit;
  /** The fit observes one sample in this many. */
  int spacing;
  int nextObserved;
  /** Each centre's share of the prediction. Collecting it once spares every sample the subtractions. */
  float centerWeights[];
} MeanModel;

static MeanModel *createMeanModel(Heap *heap, const Taps *taps, LeastSquares *fit, int spacing) {
  MeanModel *model = allocate(heap, sizeof(MeanModel) + taps->centerCount * sizeof(float));
  model->fit = fit;
  model->spacing = spacing;
  model->centerWeights[0] = 1;
  return model;
}

INLINE void predictMean(const MeanModel *model, const Taps *taps, Run *run) {
  Floats sums[VECTORS] = {0};
  for (size_t i = 0; i < taps->centerCount; i++)
    EACH_VECTOR(v) sums[v] += model->centerWeights[i] * taps->centers[i].vector[v];
  for (size_t i = 0; i < model->fit->size; i++)
    EACH_VECTOR(v) sums[v] += model->fit->weights[i] * loadCells(run, taps->valueTaps[i], v);
  EACH_VECTOR(v) run->mean.vector[v] = clamp(sums[v], run->least.vector[v], run->greatest.vector[v]);
}

INLINE void weighCenters(MeanModel *model, const Taps *taps) {
  for (size_t i = 0; i < taps->centerCount; i++) model->centerWeights[i] = i == 0;
  for (size_t i = 0; i < model->fit->size; i++)
    model->centerWeights[taps->valueCenters[i]] -= model->fit->weights[i];
}

INLINE void observeLane(MeanModel *model, const Taps *taps, const Run *run, size_t lane) {
  const size_t size = model->fit->size;
  float *observation = nextObservation(model->fit);
  // Busy places count for less, or they would be all that the fit cares about.
  float importance = 1 / (run->scale.lane[lane] + 0.4f + 0.2f * run->activity.lane[lane]);
  for (size_t i = 0; i < size; i++)
    observation[i] = (cellsAt(run, taps->valueTaps[i])[lane] - centerOf(taps, i)->lane[lane]) * importance;
  observation[size] = (run->value.lane[lane] - taps->centers[0].lane[lane]) * importance;
  if (observe(model->fit)) weighCenters(model, taps);
}

APART void learnMean(MeanModel *model, const Taps *shared, const Run *run) {
  // No store can alias a copy.
  const Taps taps = *shared;
  int lane = model->nextObserved;
  while (lane < run->count) {
    observeLane(model, &taps, run, lane);
    lane += model->fit->observed < EAGER_OBSERVATIONS ? 1 : model->spacing;
  }
  model->nextObserved = lane - run->count;
}
