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

/** What one input has learnt for a vector of outputs. */
typedef struct {
  /** In units of 2^-WEIGHT_BITS. */
  Floats weights;
  /** The fading sum of each weight's squared gradient. */
  Floats energies;
} Synapses;

/** Both sizes are multiples of 8. There are no biases; one of the network's inputs is constant instead. */
typedef struct Layer {
  size_t inputCount, outputCount;
  /** The outputs, rounded up to whole vectors. The spare ones have no error, so their weights stay 0. */
  size_t stride;
  /** The layer that feeds this one, and the one that it feeds. */
  struct Layer *previous, *next;

  /** [vector of outputs][input], as a step meets them. */
  Synapses *synapses;
  /** [vector of outputs][pair of inputs][output] */
  int32_t *weightsByInputPair;
  /** [pair of inputs][pair of outputs][which input] */
  int32_t *weightsByOutputPair;

  NarrowRow *inputs, *errors;
  /** The outputs, if the layer is the last. */
  IntRow *sums;
} Layer;

static Layer *createLayer(Heap *heap, Layer *previous, size_t inputCount, size_t outputCount) {
  Layer *layer = CREATE(heap, Layer);
  layer->previous = previous;
  if (previous) previous->next = layer;
  layer->inputCount = inputCount;
  layer->outputCount = outputCount;
  layer->stride = roundUp(outputCount, WIDTH);
  size_t size = inputCount * layer->stride;
  layer->synapses = allocate(heap, size / WIDTH * sizeof(Synapses));
  layer->weightsByInputPair = allocate(heap, size * sizeof(int16_t));
  layer->weightsByOutputPair = allocate(heap, size * sizeof(int16_t));
  layer->inputs = allocate(heap, inputCount * sizeof(NarrowRow));
  layer->errors = allocate(heap, layer->stride * sizeof(NarrowRow));
  layer->sums = allocate(heap, outputCount * sizeof(IntRow));
  return layer;
}

/** Those of input i, and of the outputs from j on. */
INLINE Synapses *synapsesAt(const Layer *layer, size_t i, size_t j) {
  return layer->synapses + j / WIDTH * layer->inputCount + i;
}

/** The weights from inputs 0 and 1 to output j. The next pair's lie WIDTH further. */
INLINE int32_t *pairsInto(const Layer *layer, size_t j) {
  return layer->weightsByInputPair + j / WIDTH * (layer->inputCount / 2 * WIDTH) + j % WIDTH;
}

/** Brings the fixed-point copies up to date with a vector of weights of inputs 2 * pair and 2 * pair + 1. */
INLINE void publishWeights(const Layer *layer, size_t pair, size_t j, Floats even, Floats odd) {
  Shorts both = narrow(roundToInteger(even), roundToInteger(odd));
  ((Ints *)pairsInto(layer, j))[pair] = interleaveShorts(both);
  if (layer->previous)
    *(Ints *)(layer->weightsByOutputPair + pair * layer->stride + j) = interleavePairs(both);
}

/** From floats, [input][output]. */
static void importWeights(const Layer *layer, const float *source) {
  for (size_t i = 0; i < layer->inputCount; i++)
    for (size_t j = 0; j < layer->outputCount; j++) synapsesAt(layer, i, j)->weights[j % WIDTH] = *source++;
  for (size_t i = 0; i < layer->inputCount; i += 2)
    for (size_t j = 0; j < layer->stride; j += WIDTH)
      publishWeights(layer, i / 2, j, synapsesAt(layer, i, j)->weights, synapsesAt(layer, i + 1, j)->weights);
}

static void exportWeights(const Layer *layer, float *target) {
  for (size_t i = 0; i < layer->inputCount; i++)
    for (size_t j = 0; j < layer->outputCount; j++) *target++ = synapsesAt(layer, i, j)->weights[j % WIDTH];
}

/** Sums that start here are rounded when they drop the weights' fraction bits. */
enum { ROUNDING = 1 << (WEIGHT_BITS - 1) };

INLINE Shorts narrowSums(const Product *product, int r) {
  return narrow(product->fronts[r] >> WEIGHT_BITS, product->backs[r] >> WEIGHT_BITS);
}

/** Runs the network from `layer` on, for the first `groups` groups of lanes. */
static void forward(const Layer *shared, size_t groups) {
  // No store can alias a copy.
  const Layer layer = *shared;
  NarrowRow *activations = layer.next ? layer.next->inputs : NULL;
  IntRow pairs[MOST_UNITS / 2];
  pairRows(pairs, layer.inputs, layer.inputCount);
  for (size_t g = 0; g < groups; g++) {
    for (size_t j = 0; j < layer.outputCount; j += BLOCK_ROWS) {
      Product product = multiplyPairs(activations ? ROUNDING : 0, pairsInto(&layer, j), 2, WIDTH, pairs, g,
                                      layer.inputCount / 2);
      UNROLLED
      for (int r = 0; r < BLOCK_ROWS; r++) {
        if (activations) {
          Shorts sum = narrowSums(&product, r);
          activations[j + r].group[g] = maxShorts(sum, sum >> LEAK_SHIFT);
        } else {
          layer.sums[j + r].vector[2 * g] = product.fronts[r];
          layer.sums[j + r].vector[2 * g + 1] = product.backs[r];
        }
      }
    }
  }
  if (layer.next) forward(layer.next, groups);
}

static void passErrorsBack(const Layer *shared, size_t groups) {
  const Layer layer = *shared;
  NarrowRow *errors = layer.previous->errors;
  IntRow pairs[MOST_UNITS / 2];
  pairRows(pairs, layer.errors, layer.outputCount);
  for (size_t g = 0; g < groups; g++) {
    for (size_t i = 0; i < layer.inputCount; i += BLOCK_ROWS) {
      const int32_t *weights = layer.weightsByOutputPair + i / 2 * layer.stride;
      Product product = multiplyPairs(ROUNDING, weights, layer.stride, 2, pairs, g, layer.outputCount / 2);
      UNROLLED
      for (int r = 0; r < BLOCK_ROWS; r++) {
        Shorts blame = narrowSums(&product, r), leaked = multiplyFractions(blame, splatShort(LEAK_FACTOR));
        errors[i + r].group[g] = chooseIfPositive(layer.inputs[i + r].group[g], blame, leaked);
      }
    }
  }
}

/** RMSProp: each weight moves by its gradient over the root of that gradient's fading sum of squares. */
INLINE Floats stepSynapses(Synapses *synapses, Ints sum, float rate) {
  Floats gradient = toFloats(sum);
  Floats energy = (ENERGY_FLOOR + gradient * gradient) + synapses->energies * ENERGY_RETENTION;
  synapses->energies = energy;
  return synapses->weights -= gradient * rate * roughInverseRoot(energy);
}

/** Finds the gradients, and uses each block of them while it is in registers. */
static void stepWeights(const Layer *shared, size_t groups, float rate) {
  const Layer layer = *shared;
  Synapses *synapses = layer.synapses;
  for (size_t j = 0; j < layer.stride; j += WIDTH) {
    Ints errors[LANES / 2];
    pairLanes(errors, layer.errors + j);
    for (size_t i = 0; i < layer.inputCount; i += STEPPED_INPUTS, synapses += STEPPED_INPUTS) {
      const NarrowRow *inputs = layer.inputs + i;
      Ints sums[STEPPED_INPUTS] = {0};
      for (size_t pair = 0; pair < groups * WIDTH; pair++) {
        UNROLLED
        for (int k = 0; k < STEPPED_INPUTS; k++)
          sums[k] = addDot(sums[k], errors[pair], splatInt(inputs[k].pair[pair]));
      }
      UNROLLED
      for (int k = 0; k < STEPPED_INPUTS; k += 2) {
        Floats even = stepSynapses(synapses + k, sums[k], rate);
        publishWeights(&layer, i / 2 + k / 2, j, even, stepSynapses(synapses + k + 1, sums[k + 1], rate));
      }
    }
  }
}

/** One gradient step for `layer` and all before it, from `layer->errors`. */
static void backward(const Layer *layer, size_t groups, float rate) {
  if (layer->previous) {
    passErrorsBack(layer, groups);
    backward(layer->previous, groups, rate);
  }
  stepWeights(layer, groups, rate);
}
