// The `balanced` and `max` models: a network shapes each sample's distribution and learns from each run.
import { Block, createBlock, learnBlock } from './block';
import { writeFeatures } from './features';
import { create } from './heap';
import { backward, ENERGY_RETENTION, forward, Layer, stepWeights, WEIGHT_BITS } from './layer';
import { findRows, Memory, wakeMemory } from './memory';
import { createMixture, Mixture, shapeMixture, weighValues, writeErrors } from './mixture';
import { decodeValues, encodeValues } from './mixture-coder';
import { Run } from './run';
import { createSearch, Search } from './search';
import { Stream } from './stream';
import { describeSurroundings, followTrends, Surroundings, startColumns, startRows } from './surroundings';
import { Taps } from './taps';

/** The first runs are short and at the edges, so the rate rises from 0 over this many samples. */
const WARM_UP_SAMPLES: f32 = 512;
/** This far into a level, the rate is halfway from the early one to the late one. */
const SETTLING_SAMPLES: f32 = 6400;
/** From this many samples on, all layers but the last may learn from only some runs. */
const SETTLED_SAMPLES: f32 = 65536;

@unmanaged
export class Network {
  first: Layer;
  last: Layer;
  surroundings: Surroundings | null;
  memory: Memory | null;
  mixture: Mixture;
  block: Block;
  search: Search;
  /** Differences of up to 1 / gain units reach the network undistorted. */
  gain: f32;
  earlyRate: f32;
  lateRate: f32;
  /** Once settled, all layers learn from one run in this many. */
  deepSpacing: i32;

  /** Samples learnt from so far, in all and on this level. */
  samples: f32;
  levelSamples: f32;
  /** How many steps the layers' energies hold, each counted by what is left of it. */
  energySteps: f32;
  runsToSkip: i32;
  /** The memory works on this strip. */
  remembers: bool;
}

export function createNetwork(
  first: Layer,
  last: Layer,
  surroundings: Surroundings | null,
  memory: Memory | null,
  componentCount: i32,
  gain: f32,
  earlyRate: f32,
  lateRate: f32,
  deepSpacing: i32,
): Network {
  const network = create<Network>();
  network.first = first;
  network.last = last;
  network.surroundings = surroundings;
  network.memory = memory;
  network.mixture = createMixture(componentCount);
  network.block = createBlock();
  network.search = createSearch();
  network.gain = gain;
  network.earlyRate = earlyRate;
  network.lateRate = lateRate;
  network.deepSpacing = deepSpacing;
  return network;
}

export function startLevel(network: Network, width: i32): void {
  const surroundings = network.surroundings;
  network.levelSamples = 0;
  if (surroundings) startColumns(surroundings, width);
}

export function startStrip(network: Network): void {
  const surroundings = network.surroundings;
  const memory = network.memory;
  if (surroundings) startRows(surroundings);
  network.remembers = memory !== null && wakeMemory(memory);
}

function learn(network: Network, run: Run): void {
  network.energySteps = network.energySteps * ENERGY_RETENTION + 1;
  network.samples += f32(run.count);
  network.levelSamples += f32(run.count);
  const warmth = min<f32>(1, network.samples / WARM_UP_SAMPLES);
  const youth = SETTLING_SAMPLES / (SETTLING_SAMPLES + network.levelSamples);
  const rate = (network.lateRate + (network.earlyRate - network.lateRate) * youth) * warmth;
  const step = rate * sqrt(network.energySteps) * f32(1 << WEIGHT_BITS);
  writeErrors(network.mixture, run, network.last.sums, network.last.errors);
  if (network.runsToSkip > 0) {
    network.runsToSkip--;
    stepWeights(network.last, run.span, step);
  } else {
    if (network.samples >= SETTLED_SAMPLES) network.runsToSkip = network.deepSpacing - 1;
    backward(network.last, run.span, step);
  }
}

/** Codes the run, and leaves the mixture's better mean in `run.mean`. */
export function codeWithNetwork(network: Network, taps: Taps, run: Run, depth: i32, stream: Stream): void {
  const memory = network.remembers ? network.memory : null;
  const surroundings = network.surroundings;
  const mixture = network.mixture;
  if (memory) findRows(memory, run);
  const furtherInputs = writeFeatures(network.first.inputs, taps, run, depth, network.gain);
  if (surroundings) describeSurroundings(furtherInputs, surroundings, run);
  forward(network.last, run.span);
  shapeMixture(mixture, run, network.last.sums);
  if (stream.decoding) decodeValues(mixture, memory, network.block, network.search, run, stream);
  weighValues(mixture, run);
  if (!stream.decoding) encodeValues(mixture, memory, network.block, run, stream);
  if (memory) learnBlock(network.block, memory, run);
  if (surroundings) followTrends(surroundings, run);
  learn(network, run);
}
