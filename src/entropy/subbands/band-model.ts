import type { Bounds } from '../../base/bounds.js';
import type { Kernel } from './kernel.js';
import { type LevelPlanes, type Tap, tapAt } from './level-planes.js';
import type { Model, NetworkShape } from './models.js';
import { findNeighborhood, type Neighborhood } from './neighborhood.js';
import type { PlacedBand } from './streams.js';
import { layerSizes, type NetworkKey, shippedWeights, type Weights, weightOffset } from './weights.js';

const neighborhoods = new WeakMap<object, Map<number, Neighborhood>>();

function neighborhoodOf(model: Model, { role, phase, interpolating }: NetworkKey): Neighborhood {
  const reach = model.reach[role];
  const known = neighborhoods.get(reach) ?? new Map<number, Neighborhood>();
  const id = interpolating ? phase : -phase;
  const neighborhood = known.get(id) ?? findNeighborhood(reach, phase, interpolating);
  neighborhoods.set(reach, known.set(id, neighborhood));
  return neighborhood;
}

/** Taps, and the place in the kernel for their addresses, which change with each level. */
interface TapTable {
  taps: Tap[];
  addresses: Int32Array;
}

/** The learner of one band of one channel. It lives in the kernel and follows the band from level to level. */
export class BandModel {
  readonly handle: number;
  /** Where each layer's weights lie: in the model's `Weights`, and, as they are learnt, in the kernel. */
  readonly layers: { offset: number; live: Float32Array }[] = [];
  private readonly tapTables: TapTable[];

  constructor(
    private readonly kernel: Kernel,
    model: Model,
    readonly channel: number,
    channels: number,
    readonly key: NetworkKey,
    weights?: Weights,
  ) {
    const neighborhood = neighborhoodOf(model, key);
    const { centers, values, residuals } = neighborhood;
    const { spacing, interval, retention } = model.fit;
    const fit = kernel.createLeastSquares(model.reach[key.role].linear, interval, retention);
    const taps = kernel.createTaps(centers.length, values.length, residuals.length);
    const mean = kernel.createMeanModel(taps, fit, spacing);
    this.tapTables = this.fillTables(kernel.tapTables(taps), neighborhood, channels);
    const shape = model.network;
    this.handle = shape
      ? kernel.createBand(taps, mean, 0, this.createNetwork(model, shape, weights ?? shippedWeights(shape)))
      : kernel.createBand(taps, mean, kernel.createTokenModel(), 0);
  }

  /** Points the model at its band in a new level. */
  place(planes: LevelPlanes, depth: number, { least, greatest }: Bounds, relative: boolean): PlacedBand {
    const { kernel, channel } = this;
    const { phase } = this.key;
    for (const { taps, addresses } of this.tapTables) planes.locate(taps, addresses);
    const [width, height] = [planes.bandWidth(phase), planes.bandHeight(phase)];
    const [values, residuals] = [planes.values(channel, phase), planes.residuals(channel, phase)];
    kernel.placeBand(this.handle, width, height, depth, planes.strips, planes.stripBytes, values, residuals);
    kernel.boundBand(this.handle, least, greatest, relative ? planes.values(0, phase) : 0);
    return { handle: this.handle, width, height };
  }

  /** The kernel's tables follow each other as kernel/subbands/taps.ts lists them. */
  private fillTables(
    address: number,
    { centers, values, residuals }: Neighborhood,
    channels: number,
  ): TapTable[] {
    const tables = new Int32Array(this.kernel.memory.buffer, address);
    const valueTaps = [
      ...centers.flatMap((places) => [0, 1, 2, 3].map((index) => places.at(index % places.length))),
      ...values.map(({ place }) => place),
    ].map((place) => tapAt('values', this.channel, channels, place));
    tables.set(
      values.map(({ center }) => center),
      valueTaps.length,
    );
    return [
      { taps: valueTaps, addresses: tables },
      {
        taps: residuals.map((place) => tapAt('residuals', this.channel, channels, place)),
        addresses: tables.subarray(valueTaps.length + values.length),
      },
    ];
  }

  private createNetwork(model: Model, shape: NetworkShape, weights: Weights): number {
    const { kernel } = this;
    const sizes = layerSizes(model, shape, this.key.role);
    let offset = weightOffset(model, shape, this.key);
    let [first, last] = [0, 0];
    for (let index = 1; index < sizes.length; index++) {
      last = kernel.createLayer(last, sizes[index - 1], sizes[index]);
      first ||= last;
      const live = new Float32Array(
        kernel.memory.buffer,
        kernel.layerWeights(last),
        sizes[index - 1] * sizes[index],
      );
      live.set(weights.subarray(offset, offset + live.length));
      kernel.publishWeights(last);
      this.layers.push({ offset, live });
      offset += live.length;
    }
    return kernel.createNetwork(first, last, shape.components, shape.earlyRate, shape.lateRate);
  }
}
