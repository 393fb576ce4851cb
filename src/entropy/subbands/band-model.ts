import type { Kernel } from './kernel.js';
import { type LevelPlanes, type Tap, tapAt } from './level-planes.js';
import type { Model, NetworkShape } from './models.js';
import { findNeighborhood, type Neighborhood, type Place } from './neighborhood.js';
import { layerSizes, type NetworkKey, shippedWeights, type Weights, weightOffset } from './weights.js';

const neighborhoods = new WeakMap<object, Map<number, Neighborhood>>();

function neighborhoodOf(model: Model, { family, role, phase }: NetworkKey): Neighborhood {
  const interpolating = family !== 'lifted';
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
  addresses: Uint32Array;
}

/** The learner of one band of one channel. It lives in the kernel and follows the band from level to level. */
export class BandModel {
  readonly handle: number;
  /** With the place of each one's weights in the model's `Weights`. */
  private readonly layers: { handle: number; offset: number; length: number }[] = [];
  private readonly tapTables: TapTable[] = [];

  /** `table` is the channel's memory of values, or 0. */
  constructor(
    private readonly kernel: Kernel,
    private readonly model: Model,
    private readonly channel: number,
    private readonly channels: number,
    readonly key: NetworkKey,
    table: number,
    weights?: Weights,
  ) {
    const { spacing, interval, retention } = model.fit;
    const neighborhood = neighborhoodOf(model, key);
    const taps = this.createTaps(neighborhood);
    const fit = kernel.createLeastSquares(model.reach[key.role].linear, interval, retention);
    const mean = kernel.createMeanModel(taps, fit, spacing);
    const shape = model.network;
    const network = shape
      ? this.createNetwork(shape, weights ?? shippedWeights(shape), neighborhood, table)
      : 0;
    this.handle = kernel.createBand(key.phase, taps, mean, shape ? 0 : kernel.createTokenModel(), network);
  }

  /** Points the model at its band in a new level. */
  place(planes: LevelPlanes, stream: number): void {
    for (const { taps, addresses } of this.tapTables) planes.locate(taps, addresses);
    this.kernel.placeBand(this.handle, planes.channels[this.channel], stream);
  }

  /** Each layer's weights as they have been learnt, and their place in the model's `Weights`. */
  learntWeights(): { offset: number; weights: Float32Array }[] {
    return this.layers.map(({ handle, offset, length }) => ({
      offset,
      weights: this.withFloats(length, (floats) => {
        this.kernel.exportWeights(handle, floats.byteOffset);
        return floats.slice();
      }),
    }));
  }

  private withFloats<Result>(length: number, action: (floats: Float32Array) => Result): Result {
    const address = this.kernel.reserve(4 * length);
    const result = action(new Float32Array(this.kernel.memory.buffer, address, length));
    this.kernel.releaseFrom(address);
    return result;
  }

  private tapsAt(kind: 'values' | 'residuals', places: (Place | undefined)[]): Tap[] {
    return places.map((place) => tapAt(kind, this.channel, this.channels, place));
  }

  /** The kernel's tables follow each other as kernel/subbands/taps.ts lists them. */
  private createTaps({ centers, values, residuals }: Neighborhood): number {
    const taps = this.kernel.createTaps(centers.length, values.length, residuals.length);
    const tables = new Uint32Array(this.kernel.memory.buffer, this.kernel.tapTables(taps));
    const places = [
      ...centers.flatMap((corners) => [0, 1, 2, 3].map((index) => corners.at(index % corners.length))),
      ...values.map(({ place }) => place),
    ];
    tables.set(
      values.map(({ center }) => center),
      places.length,
    );
    this.tapTables.push(
      { taps: this.tapsAt('values', places), addresses: tables },
      {
        taps: this.tapsAt('residuals', residuals),
        addresses: tables.subarray(places.length + values.length),
      },
    );
    return taps;
  }

  private createTapLists(lists: Neighborhood['pools']): number {
    const lengths = lists.map(({ places }) => places.length);
    const handle = this.kernel.createTapLists(
      lists.length,
      lengths.reduce((sum, length) => sum + length),
    );
    const tables = new Uint32Array(this.kernel.memory.buffer, this.kernel.listTables(handle));
    tables.set(lengths);
    const taps = lists.flatMap(({ kind, places }) => this.tapsAt(kind, places));
    this.tapTables.push({ taps, addresses: tables.subarray(lists.length) });
    return handle;
  }

  private createNetwork(
    shape: NetworkShape,
    weights: Weights,
    { pools, contexts }: Neighborhood,
    table: number,
  ): number {
    const { kernel, model, layers } = this;
    const sizes = layerSizes(model, shape, this.key.role);
    let offset = weightOffset(model, shape, this.key);
    for (let index = 1; index < sizes.length; index++) {
      const length = sizes[index - 1] * sizes[index];
      const handle = kernel.createLayer(layers.at(-1)?.handle ?? 0, sizes[index - 1], sizes[index]);
      this.withFloats(length, (floats) => {
        floats.set(weights.subarray(offset, offset + length));
        kernel.importWeights(handle, floats.byteOffset);
      });
      layers.push({ handle, offset, length });
      offset += length;
    }
    const [first, last] = [layers[0].handle, layers[layers.length - 1].handle];
    const surroundings = pools.length && kernel.createSurroundings(this.createTapLists(pools));
    const hashed = contexts.map((places) => ({ kind: 'values' as const, places }));
    const memory =
      table && model.memory
        ? kernel.createMemory(table, this.createTapLists(hashed), model.memory.leastSaving)
        : 0;
    const { components, gain, earlyRate, lateRate } = shape;
    const deepSpacing = shape.deepSpacing?.[this.key.role] ?? 1;
    return kernel.createNetwork(
      first,
      last,
      surroundings,
      memory,
      components,
      gain,
      earlyRate,
      lateRate,
      deepSpacing,
    );
  }
}
