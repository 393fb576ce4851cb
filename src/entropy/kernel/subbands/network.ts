// The `balanced` and `max` models: a network shapes each sample's distribution and learns from each run.
import { writeFeatures } from './features';
import { create } from './heap';
import { backward, forward, Layer, WEIGHT_BITS } from './layer';
import {
  createMixture,
  decodeWithMixture,
  encodeWithMixture,
  Mixture,
  shapeMixture,
  weighValues,
  writeErrors,
} from './mixture';
import { Predictor } from './predictor';
import { GROUP, ROW, Run } from './run';
import { tune } from './tune';

@unmanaged
export class Network {
  first: Layer;
  last: Layer;
  mixture: Mixture;
  /** The learning rate falls from the first towards the second. */
  earlyRate: f32;
  lateRate: f32;
  /** Samples learnt from so far, in all and on this level. */
  samples: f32;
  levelSamples: f32;
  /** How many steps the layers' energies hold, each counted by what is left of it. */
  memory: f32;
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
  writeErrors(network.mixture, run, network.last.sums, network.last.errors);
  network.memory = network.memory * tune(12) + 1;
  network.samples += f32(run.count);
  network.levelSamples += f32(run.count);
  const warmth = min<f32>(1, network.samples / tune(13));
  const youth = tune(11) / (tune(11) + network.levelSamples);
  const rate = (network.lateRate + (network.earlyRate - network.lateRate) * youth) * warmth;
  backward(network.last, run.span, rate * sqrt(network.memory) * f32(1 << WEIGHT_BITS), true);
}

/** Codes the run, and leaves the mixture's better mean in `run.mean`. `depth` is 0 on the finest level. */
export function codeWithNetwork(
  network: Network,
  predictor: Predictor,
  run: Run,
  depth: i32,
  decoding: bool,
): void {
  const mixture = network.mixture;
  for (let lane: usize = 0; lane < run.span; lane += GROUP)
    writeFeatures(network.first.inputs, predictor, run, lane, depth);
  forward(network.last, run.span);
  shapeMixture(mixture, run, network.last.sums);
  if (decoding) decodeWithMixture(mixture, run);
  weighValues(mixture, run);
  if (!decoding) encodeWithMixture(mixture, run);
  learn(network, run);
  memory.copy(run.mean, mixture.mean, ROW);
}
