// The `balanced` and `max` models: a network shapes each sample's distribution and learns from each run.
import { writeFeatures } from './features';
import { create } from './heap';
import { backward, forward, Layer } from './layer';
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
  steps: i32;
  levelSteps: i32;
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
  const steps = f32(++network.steps);
  const levelSteps = f32(++network.levelSteps);
  const warmth = min<f32>(1, steps / tune(13));
  const rate =
    network.lateRate + (network.earlyRate - network.lateRate) * (tune(11) / (tune(11) + levelSteps));
  backward(network.last, run.span, rate * warmth, max<f32>(1 / steps, tune(12)));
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
  if (tune(10) > 0) memory.copy(predictor.scaleErrors, predictor.centers, ROW);
  for (let lane: usize = 0; lane < run.span; lane += GROUP)
    writeFeatures(network.first.inputs, predictor, run, lane, depth);
  if (tune(10) > 0) memory.copy(predictor.centers, predictor.scaleErrors, ROW);
  forward(network.last, run.span);
  shapeMixture(mixture, run, network.last.sums);
  if (decoding) decodeWithMixture(mixture, run);
  weighValues(mixture, run);
  if (!decoding) encodeWithMixture(mixture, run);
  if (network.levelSteps < i32(tune(20)) || (run.x + 2 * run.y) % i32(tune(19)) === 0) learn(network, run);
  if (tune(14) > 0) memory.copy(run.mean, mixture.mean, ROW);
}
