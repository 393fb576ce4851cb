// Finds starting weights from which learning goes well, by Reptile (Nichol, Achiam and Schulman, "On First-Order
// Meta-Learning Algorithms"): encode an example just as a user would, then move towards what the coder learnt.
import type { Plan } from '../../src/codec/plan.js';
import { encodeWavelet } from '../../src/codec/wavelet-encoder.js';
import { SubbandCoder } from '../../src/entropy/subbands/coder.js';
import type { Family, Model, NetworkShape } from '../../src/entropy/subbands/models.js';
import { layerSizes, networkKeys, weightOffset } from '../../src/entropy/subbands/weights.js';
import type { Raster } from '../../src/image.js';
import { resolveBank } from '../../src/wavelet/index.js';
import { Random } from '../random.js';
import { Examples } from './examples.js';

const SEED = 1;
/** Smaller crops teach less for their time. */
const EDGE = 256;
const WEIGHT_UNIT = 4096;
/** A pull towards zero. Under the weaker one, a deep network's activations saturate and its weights run away. */
const WEIGHT_RETENTION = { shallow: 0.998, deep: 0.99 };
/** Trained weights need smaller steps than those still in training. */
const EARLY_RATE_FACTOR = 2;
const GRAY_SHARE = 0.35;
const LIFTED_BANKS = ['5/3', '5/3', '9/7-M', '13/7-T', '2/6', 'S'].map(resolveBank);
const REPORT_INTERVAL = 500;

/** How far to move towards what one example taught. */
const outerStepAt = (progress: number): number => 0.004 + 0.6 * (1 - progress) ** 3;

export class Trainer {
  private readonly random = new Random(SEED);
  private readonly model: Model;
  private readonly examples: Examples;
  private readonly weights: Float32Array;

  constructor(
    model: Model,
    private readonly shape: NetworkShape,
    photographs: Raster[],
  ) {
    const network = { ...shape, earlyRate: EARLY_RATE_FACTOR * shape.earlyRate };
    // The networks learn the same with or without the memory of values.
    this.model = { ...model, network, memory: undefined };
    this.examples = new Examples(photographs, EDGE, this.random);
    this.weights = new Float32Array(weightOffset(model, shape));
    this.randomize();
  }

  /** The other families start from the networks of `image`, so that one comes first. */
  async train(family: Family, count: number): Promise<void> {
    const { random, weights, examples } = this;
    this.copyNetworks('image', family);
    let [bits, samples] = [0, 0];
    for (let done = 0; done < count; done++) {
      const example = family === 'bands' ? examples.stack() : await examples.image(random.chance(GRAY_SHARE));
      const bank = family === 'lifted' ? random.pick(LIFTED_BANKS) : undefined;
      const plan: Plan = { effort: 'max', bank, levels: 3, bands: family === 'bands' };
      const coder = new SubbandCoder(this.model, { weights });
      const { levels } = encodeWavelet(example, plan, coder);
      // An example that lost channels to the reductions can belong to another family.
      const taught = coder.bandModels.filter(({ key }) => key.family === family);
      for (const learnt of taught.flatMap((band) => band.learntWeights()))
        this.moveTowards(learnt, outerStepAt(done / count));
      for (const stream of levels.flatMap(({ streams }) => streams)) bits += 8 * stream.length;
      samples += example.samples.length;
      if ((done + 1) % REPORT_INTERVAL > 0) continue;
      console.error(
        `${family}: ${done + 1} of ${count} examples, ${(bits / samples).toFixed(3)} bits a sample`,
      );
      [bits, samples] = [0, 0];
    }
  }

  roundedWeights(): Int16Array {
    return Int16Array.from(this.weights, (weight) => Math.max(-32767, Math.min(32767, Math.round(weight))));
  }

  private moveTowards(
    { offset, weights: learnt }: { offset: number; weights: Float32Array },
    step: number,
  ): void {
    const own = this.weights.subarray(offset);
    const retention = WEIGHT_RETENTION[this.shape.hidden.length > 1 ? 'deep' : 'shallow'];
    for (let index = 0; index < learnt.length; index++)
      own[index] += step * (learnt[index] * retention - own[index]);
  }

  private copyNetworks(from: Family, to: Family): void {
    const { model, shape, weights } = this;
    const keys = networkKeys(shape);
    for (const [index, key] of keys.entries()) {
      if (key.family !== to) continue;
      const [start, end] = [key, keys[index + 1]].map((bound) => weightOffset(model, shape, bound));
      const source = weightOffset(model, shape, { ...key, family: from });
      weights.copyWithin(start, source, source + end - start);
    }
  }

  /** The last layer starts near zero, where the mixture is the linear predictor's. */
  private randomize(): void {
    let index = 0;
    for (const { role } of networkKeys(this.shape)) {
      const sizes = layerSizes(this.model, this.shape, role);
      for (let layer = 1; layer < sizes.length; layer++) {
        const deviation = WEIGHT_UNIT * (layer === sizes.length - 1 ? 0.02 : 1 / Math.sqrt(sizes[layer - 1]));
        for (let left = sizes[layer - 1] * sizes[layer]; left > 0; left--)
          this.weights[index++] = deviation * this.random.normal();
      }
    }
  }
}
