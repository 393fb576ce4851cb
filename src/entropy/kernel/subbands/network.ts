// The `balanced` and `max` models: a network shapes each sample's distribution and learns from each run.
import { writeFeatures } from './features';
import { create } from './heap';
import { backward, ENERGY_RETENTION, forward, Layer, WEIGHT_BITS } from './layer';
import { createMixture, Mixture, shapeMixture, weighValues, writeErrors } from './mixture';
import { decodeWithMixture, encodeWithMixture } from './mixture-coder';
import { Run } from './run';
import { Taps } from './taps';

/** The first runs are short and at the edges, so the rate rises from 0 over this many samples. */
const WARM_UP_SAMPLES: f32 = 512;
/** This far into a level, the rate is halfway from the early one to the late one. */
const SETTLING_SAMPLES: f32 = 6400;

@unmanaged
export class Network {
  first: Layer;
  last: Layer;
  mixture: Mixture;
  earlyRate: f32;
  lateRate: f32;
  /** Samples learnt from so far, in all and on this level. */
  samples: f32;
  levelSamples: f32;
  /** How many steps the layers' energies hold, each counted by what is left of it. */
  energySteps: f32;
}

export function createNetwork(
  first: Layer,
  last: Layer,
  componentCount: i32,
  earlyRate: f32,
  lateRate: f32,
): Network {
  const network = create<Network>();
  network.first = first;
  network.last = last;
  network.mixture = createMixture(componentCount);
  network.earlyRate = earlyRate;
  network.lateRate = lateRate;
  return network;
}

function learn(network: Network, run: Run): void {
  network.energySteps = network.energySteps * ENERGY_RETENTION + 1;
  network.samples += f32(run.count);
  network.levelSamples += f32(run.count);
  const warmth = min<f32>(1, network.samples / WARM_UP_SAMPLES);
  const youth = SETTLING_SAMPLES / (SETTLING_SAMPLES + network.levelSamples);
  const rate = (network.lateRate + (network.earlyRate - network.lateRate) * youth) * warmth;
  writeErrors(network.mixture, run, network.last.sums, network.last.errors);
  backward(network.last, run.span, rate * sqrt(network.energySteps) * f32(1 << WEIGHT_BITS));
}

/** Codes the run, and leaves the mixture's better mean in `run.mean`. */
export function codeWithNetwork(network: Network, taps: Taps, run: Run, depth: i32, decoding: bool): void {
  const mixture = network.mixture;
  writeFeatures(network.first.inputs, taps, run, depth);
  forward(network.last, run.span);
  shapeMixture(mixture, run, network.last.sums);
  if (decoding) decodeWithMixture(mixture, run);
  weighValues(mixture, run);
  if (!decoding) encodeWithMixture(mixture, run);
  learn(network, run);
}
