// The `balanced` and `max` models: a network shapes each sample's distribution and learns from each run.
#pragma once
#include "mixture-coder.h"
#include "surroundings.h"
#include <math.h>

/** The first runs are short and at the edges, so the rate rises from 0 over this many samples. */
static const float WARM_UP_SAMPLES = 512;
/** This far into a level, the rate is halfway from the early one to the late one. */
static const float SETTLING_SAMPLES = 6400;
/** From this many samples on, all layers but the last may learn from only some runs. */
static const float SETTLED_SAMPLES = 65536;

typedef struct {
  Layer *first, *last;
  /** Each may be null. */
  Surroundings *surroundings;
  Memory *memory;
  int componentCount;
  /** Differences of up to 1 / gain units reach the network undistorted. */
  float gain;
  float earlyRate, lateRate;
  /** Once settled, all layers learn from one run in this many. */
  int deepSpacing;

  /** Samples learnt from so far, in all and on this level. */
  float samples, levelSamples;
  /** How many steps the layers' energies hold, each counted by what is left of it. */
  float energySteps;
  int runsToSkip;
  /** The memory works on this strip. */
  bool remembers;
} Network;

static void startLevel(Heap *heap, Network *network, int width) {
  network->levelSamples = 0;
  if (network->surroundings) startColumns(heap, network->surroundings, width);
}

static void startStrip(Network *network) {
  if (network->surroundings) startRows(network->surroundings);
  network->remembers = network->memory && wakeMemory(network->memory);
}

static void learn(Network *network, const Mixture *mixture, const Run *run) {
  network->energySteps = network->energySteps * ENERGY_RETENTION + 1;
  network->samples += (float)run->count;
  network->levelSamples += (float)run->count;
  float warmth = network->samples < WARM_UP_SAMPLES ? network->samples / WARM_UP_SAMPLES : 1;
  float youth = SETTLING_SAMPLES / (SETTLING_SAMPLES + network->levelSamples);
  float rate = (network->lateRate + (network->earlyRate - network->lateRate) * youth) * warmth;
  float step = rate * sqrtf(network->energySteps) * (1 << WEIGHT_BITS);
  writeErrors(mixture, run, network->last->sums, network->last->errors);
  if (network->runsToSkip > 0) {
    network->runsToSkip--;
    stepWeights(network->last, liveGroups(run), step);
  } else {
    if (network->samples >= SETTLED_SAMPLES) network->runsToSkip = network->deepSpacing - 1;
    backward(network->last, liveGroups(run), step);
  }
}

/** Codes the run, and leaves the mixture's better mean in `run->mean`. */
static void codeWithNetwork(Network *network, const Taps *taps, Run *run, int depth, Stream *stream) {
  Memory *memory = network->remembers ? network->memory : NULL;
  Surroundings *surroundings = network->surroundings;
  Block block;
  Mixture mixture;
  mixture.count = network->componentCount;
  if (memory) findRows(&block.recollection, memory, run);
  NarrowRow *furtherInputs = writeFeatures(network->first->inputs, taps, run, depth, network->gain);
  if (surroundings) describeSurroundings(furtherInputs, surroundings, run);
  forward(network->first, liveGroups(run));
  shapeMixture(&mixture, run, network->last->sums);
  if (stream->decoding) decodeValues(&mixture, memory, &block, run, stream);
  weighValues(&mixture, run);
  if (!stream->decoding) encodeValues(&mixture, memory, &block, run, stream);
  if (memory) learnBlock(&block, memory, run);
  if (surroundings) followTrends(surroundings, run);
  learn(network, &mixture, run);
}
