// One fully connected layer that learns. Products are taken in 16-bit fixed point, steps in floats.
#pragma once
#include "heap.h"
#include "matrix.h"

/** Fraction bits of activations, weights and errors (the loss's derivative by a layer's sums). */
enum { ACTIVATION_BITS = 10, WEIGHT_BITS = 12, ERROR_BITS = 10 };

static const float ENERGY_RETENTION = 0.998f;
/** The square of a gradient of 0.03. Below that steps shrink, so that weights rest where nothing happens. */
static const float ENERGY_FLOOR = 1e9f;

/** A negative sum passes an eighth of itself. */
enum { LEAK_SHIFT = 3 };
/** An eighth of 2^15, plus 1 so that ties round away from zero: idle weights would follow any bias. */
enum { LEAK_FACTOR = 4097 };

enum { MOST_UNITS = 128 };
/** Inputs whose gradients stay in registers together. */
enum { STEPPED_INPUTS = 8 };

/** Both sizes are multiples of 8. There are no biases; one of the network's inputs is constant instead. */
typedef struct Layer {
  int inputCount, outputCount;
  /** The outputs, rounded up to whole vectors. The spare ones have no error, so their weights stay 0. */
  int stride;
  /** The layer that feeds this one. */
  struct Layer *previous;

  /** [input][output], in units of 2^-WEIGHT_BITS. */
  float *weights;
  /** The fading sum of each weight's squared gradient. */
  float *energies;
  /** [pair of inputs][output] */
  int32_t *weightsByInputPair;
  /** [pair of inputs][pair of outputs][which input] */
  int32_t *weightsByOutputPair;

  NarrowRow *inputs, *errors;
} Layer;

static Layer *createLayer(Heap *heap, Layer *previous, int inputCount, int outputCount) {
  Layer *layer = CREATE(heap, Layer);
  layer->previous = previous;
  layer->inputCount = inputCount;
  layer->outputCount = outputCount;
  layer->stride = (int)roundUp(outputCount, WIDTH);
  size_t size = (size_t)inputCount * layer->stride;
  layer->weights = allocate(heap, size * sizeof(float));
  layer->energies = allocate(heap, size * sizeof(float));
  layer->weightsByInputPair = allocate(heap, size * sizeof(int16_t));
  layer->weightsByOutputPair = allocate(heap, size * sizeof(int16_t));
  layer->inputs = allocate(heap, inputCount * sizeof(NarrowRow));
  layer->errors = allocate(heap, layer->stride * sizeof(NarrowRow));
  return layer;
}

/** Brings the fixed-point copies up to date with a vector of weights of inputs i and i + 1. */
INLINE void publishWeights(const Layer *layer, int i, int j, Floats even, Floats odd) {
  Shorts both = narrow(roundToInteger(even), roundToInteger(odd));
  int at = i / 2 * layer->stride + j;
  *(Ints *)(layer->weightsByInputPair + at) = interleaveShorts(both);
  if (layer->previous) *(Ints *)(layer->weightsByOutputPair + at) = interleavePairs(both);
}

/** From floats, [input][output]. */
static void importWeights(const Layer *layer, const float *source) {
  const int outputs = layer->outputCount, stride = layer->stride;
  for (int i = 0; i < layer->inputCount; i++)
    memcpy(layer->weights + i * stride, source + i * outputs, outputs * sizeof(float));
  for (int i = 0; i < layer->inputCount; i += 2) {
    const float *even = layer->weights + i * stride;
    for (int j = 0; j < stride; j += WIDTH)
      publishWeights(layer, i, j, loadFloats(even + j), loadFloats(even + stride + j));
  }
}

static void exportWeights(const Layer *layer, float *target) {
  const int outputs = layer->outputCount;
  for (int i = 0; i < layer->inputCount; i++)
    memcpy(target + i * outputs, layer->weights + i * layer->stride, outputs * sizeof(float));
}

/** A group of sums, rounded to drop the weights' fraction bits, and saturated. */
INLINE Shorts narrowSums(const IntRow *sums, int g) {
  const int half = 1 << (WEIGHT_BITS - 1);
  return narrow((sums->vector[2 * g] + half) >> WEIGHT_BITS, (sums->vector[2 * g + 1] + half) >> WEIGHT_BITS);
}

/** Runs the network up to and including `layer`, and leaves the result in `sums`. */
static void forward(const Layer *layer, IntRow sums[MOST_UNITS]) {
  const int inputCount = layer->inputCount;
  NarrowRow *inputs = layer->inputs;
  if (layer->previous) {
    forward(layer->previous, sums);
    for (int i = 0; i < inputCount; i++) {
      EACH_GROUP(g) {
        Shorts sum = narrowSums(&sums[i], g);
        inputs[i].group[g] = maxShorts(sum, sum >> LEAK_SHIFT);
      }
    }
  }
  IntRow pairs[MOST_UNITS / 2];
  pairRows(pairs, inputs, inputCount);
  multiplyPairs(sums, layer->outputCount, layer->weightsByInputPair, 2, layer->stride, pairs, inputCount / 2);
}

static void passErrorsBack(const Layer *layer) {
  const int inputCount = layer->inputCount, outputCount = layer->outputCount;
  const NarrowRow *inputs = layer->inputs;
  NarrowRow *errors = layer->previous->errors;
  IntRow pairs[MOST_UNITS / 2], sums[MOST_UNITS];
  pairRows(pairs, layer->errors, outputCount);
  multiplyPairs(sums, inputCount, layer->weightsByOutputPair, layer->stride, 2, pairs, outputCount / 2);
  for (int i = 0; i < inputCount; i++) {
    EACH_GROUP(g) {
      Shorts blame = narrowSums(&sums[i], g), leaked = multiplyFractions(blame, splatShort(LEAK_FACTOR));
      errors[i].group[g] = chooseIfPositive(inputs[i].group[g], blame, leaked);
    }
  }
}

/** RMSProp: each weight moves by its gradient over the root of that gradient's fading sum of squares. */
INLINE Floats stepVector(const Layer *layer, int at, Ints sum, float rate) {
  Floats gradient = toFloats(sum);
  Floats energy = (ENERGY_FLOOR + gradient * gradient) + loadFloats(layer->energies + at) * ENERGY_RETENTION;
  Floats weight = loadFloats(layer->weights + at) - gradient * rate * roughInverseRoot(energy);
  storeFloats(layer->energies + at, energy);
  storeFloats(layer->weights + at, weight);
  return weight;
}

/** Finds the gradients, and uses each block of them while it is in registers. */
static void stepWeights(const Layer *shared, float rate) {
  // No store can alias a copy.
  const Layer layer = *shared;
  for (int j = 0; j < layer.stride; j += WIDTH) {
    Ints errors[LANES / 2];
    pairLanes(errors, layer.errors + j);
    for (int i = 0; i < layer.inputCount; i += STEPPED_INPUTS) {
      Ints sums[STEPPED_INPUTS] = {0};
      for (int pair = 0; pair < LANES / 2; pair++) {
        UNROLLED
        for (int k = 0; k < STEPPED_INPUTS; k++)
          sums[k] = addDot(sums[k], errors[pair], splatInt(layer.inputs[i + k].pair[pair]));
      }
      UNROLLED
      for (int k = 0; k < STEPPED_INPUTS; k += 2) {
        int at = (i + k) * layer.stride + j;
        Floats even = stepVector(&layer, at, sums[k], rate);
        publishWeights(&layer, i + k, j, even, stepVector(&layer, at + layer.stride, sums[k + 1], rate));
      }
    }
  }
}

/** One gradient step for `layer` and all before it, from `layer->errors`. */
static void backward(const Layer *layer, float rate) {
  if (layer->previous) {
    passErrorsBack(layer);
    backward(layer->previous, rate);
  }
  stepWeights(layer, rate);
}
