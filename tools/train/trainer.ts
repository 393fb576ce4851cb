// Finds starting weights from which learning goes well, by Reptile (Nichol, Achiam and Schulman, "On First-Order
// Meta-Learning Algorithms"): encode an example just as a user would, then move towards what the coder learnt.
import { encodeWavelet } from '../../src/codec/wavelet-encoder.js';
import { SubbandCoder } from '../../src/entropy/subbands/coder.js';
import { MODELS, type Model, type NetworkShape } from '../../src/entropy/subbands/models.js';
import { layerSizes, NETWORK_KEYS, weightOffset } from '../../src/entropy/subbands/weights.js';
import type { Raster } from '../../src/image.js';
import { ADAPTIVE_BANK, type Bank, resolveBank } from '../../src/wavelet/index.js';
import { Random } from '../random.js';
import { makeExample } from './examples.js';

const SEED = 1;
const WEIGHT_UNIT = 4096;
/** A slight pull towards zero keeps weights that nothing else holds within their 16 bits. */
const WEIGHT_RETENTION = 0.998;
const GRAY_SHARE = 0.45;
const LIFTED_BANKS = ['5/3', '5/3', '9/7-M', '13/7-T', '2/6', 'S'];
const REPORT_INTERVAL = 500;

/** Small crops give the most variety for their time; larger ones, at the end, are more like real use. */
const edgeAt = (progress: number): number => (progress < 0.85 ? 128 : 256);

/** How far to move towards what one example taught. */
const outerStepAt = (progress: number): number => 0.01 + 0.5 * (1 - progress) ** 2;

export class Trainer {
  private readonly random = new Random(SEED);
  private readonly model: Model;
  private readonly shape: NetworkShape;
  private readonly weights: Float32Array;

  constructor(
    private readonly effort: 'balanced' | 'max',
    private readonly photographs: Raster[],
  ) {
    this.model = MODELS[effort];
    this.shape = MODELS[effort].network;
    this.weights = new Float32Array(weightOffset(this.model, this.shape));
    this.randomize();
  }

  trainAdaptive(examples: number): Promise<void> {
    return this.train(examples, [ADAPTIVE_BANK]);
  }

  trainLifted(examples: number): Promise<void> {
    // The lifted levels' networks are the second half of the weights.
    const half = this.weights.length / 2;
    this.weights.copyWithin(half, 0, half);
    return this.train(examples, LIFTED_BANKS.map(resolveBank));
  }

  roundedWeights(): Int16Array {
    return Int16Array.from(this.weights, (weight) => Math.max(-32767, Math.min(32767, Math.round(weight))));
  }

  /** The last layer starts near zero, where the mixture is the linear predictor's. */
  private randomize(): void {
    let index = 0;
    for (const { role } of NETWORK_KEYS) {
      const sizes = layerSizes(this.model, this.shape, role);
      for (let layer = 1; layer < sizes.length; layer++) {
        const deviation = WEIGHT_UNIT * (layer === sizes.length - 1 ? 0.02 : 1 / Math.sqrt(sizes[layer - 1]));
        for (let left = sizes[layer - 1] * sizes[layer]; left > 0; left--)
          this.weights[index++] = deviation * this.random.normal();
      }
    }
  }

  private async train(examples: number, banks: Bank[]): Promise<void> {
    const { random, weights, effort } = this;
    let [bits, samples] = [0, 0];
    for (let done = 0; done < examples; done++) {
      const progress = done / examples;
      const example = await makeExample(
        random.pick(this.photographs),
        edgeAt(progress),
        random.chance(GRAY_SHARE),
        random,
      );
      const coder = new SubbandCoder(this.model, { weights });
      const { levels } = encodeWavelet(example, { effort, bank: random.pick(banks), levels: 3 }, coder);
      const step = outerStepAt(progress);
      for (const { offset, live } of coder.bandModels.flatMap(({ layers }) => layers)) {
        for (let index = 0; index < live.length; index++)
          weights[offset + index] += step * (live[index] * WEIGHT_RETENTION - weights[offset + index]);
      }
      for (const stream of levels.flatMap(({ streams }) => streams)) bits += 8 * stream.length;
      samples += example.samples.length;
      if ((done + 1) % REPORT_INTERVAL > 0) continue;
      console.error(
        `${effort}: ${done + 1} of ${examples} examples, ${(bits / samples).toFixed(3)} bits a sample`,
      );
      [bits, samples] = [0, 0];
    }
  }
}
