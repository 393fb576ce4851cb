import type { Bounds } from '../../base/bounds.js';
import type { Plane, Raster, Samples } from '../../image.js';
import { BandModel } from './band-model.js';
import { type Grid, thinGrid } from './grid.js';
import { createKernel, type Kernel } from './kernel.js';
import { bandSize, type Level, LevelPlanes, stripCount } from './level-planes.js';
import { type Model, roleOf } from './models.js';
import { DETAIL_PHASES } from './neighborhood.js';
import { awaitLevel, codeStrips, createBoard, type LevelWork, ringStrips } from './schedule.js';
import { chooseCoderCount, joinParts, StreamReader, StreamWriter, splitParts } from './streams.js';
import type { Weights } from './weights.js';

export type { Level };

export interface CoderOptions {
  /** In shared memory; counts the samples as they are coded. */
  progress?: Int32Array;
  /** Offers a level to idle threads, which join in by calling `codeStrips`. */
  offer?: (work: LevelWork) => void;
  /** Replace the model's own, for training. */
  weights?: Weights;
  /** Replaces the thread's own, for comparing kernels. */
  kernel?: Kernel;
}

/** A band of the next level has four times the samples, and they cost a little less. */
const GROWTH_PER_LEVEL = 3.5;
const LEAST_TABLE_BITS = 12;

/** Memory is slow to map and cannot shrink, so each thread keeps one kernel for all its patches. */
let threadKernel: Kernel | undefined;

/**
 * Codes the bands of one patch and learns as it goes: first the base, then each level, coarse to fine.
 * The decoder is given the same levels as the encoder, with only their low bands filled in. Their samples must
 * lie in the coder's memory. A coder, with that memory, is spent once the next is made on the same thread.
 */
export class SubbandCoder {
  /** By phase, then channel: the order of a level's streams. */
  bandModels: BandModel[] = [];
  private readonly kernel: Kernel;
  /** The kind of level that `bandModels` are for. */
  private interpolating?: boolean;
  /** Of each band's stream in the level before. */
  private lengths: number[] = [];

  constructor(
    private readonly model: Model,
    private readonly options: CoderOptions = {},
  ) {
    threadKernel ??= createKernel();
    this.kernel = options.kernel ?? threadKernel;
    this.kernel.releaseFrom(0);
  }

  /** In the coder's memory, with arbitrary samples. */
  createRaster({ width, height, channels, maxValue }: Omit<Raster, 'samples'>): Raster {
    const samples = this.createArray<Samples>(
      maxValue > 255 ? Uint16Array : Uint8Array,
      width * height * channels,
    );
    return { width, height, channels, maxValue, samples };
  }

  /** Likewise. */
  createPlanes(count: number, width: number, height: number): Plane[] {
    return Array.from({ length: count }, () => ({
      width,
      height,
      data: this.createArray(Int32Array, width * height),
    }));
  }

  /** Of each channel of a grid that has not been thinned. */
  measure({ width, height, addresses, columnStep, sampleBytes }: Grid): Bounds[] {
    const pair = this.createArray(Int32Array, 2);
    return addresses.map((first) => {
      this.kernel.boundSamples(pair.byteOffset, first, columnStep, width * height, sampleBytes);
      return { least: pair[0], greatest: pair[1] };
    });
  }

  /** Codes all but the first pixel in one stream, as a pyramid of interpolating levels. */
  encodeBase(base: Level): Uint8Array {
    const { width, height, addresses } = base.grid;
    return this.withScratch(base, () => {
      const stream = new StreamWriter(this.kernel, 1, width * height * addresses.length);
      this.codePyramid(base, stream.handle);
      const [bytes] = stream.finish();
      this.lengths = this.bandModels.map((_, __, { length }) => bytes.length / length);
      return bytes.slice();
    });
  }

  /** The grid's first pixel must be filled in. */
  decodeBase(base: Level, bytes: Uint8Array): void {
    this.withScratch(base, () => {
      const stream = new StreamReader(this.kernel, [bytes]);
      this.codePyramid(base, stream.handle);
      stream.finish();
    });
  }

  /** Codes the detail bands, one stream for each band and channel. */
  encodeLevel(level: Level): Uint8Array[] {
    const { parted } = this.model;
    return this.withScratch(level, () => {
      const planes = this.createRing(level);
      const streams = this.bandModels.map(({ key }, band) => {
        const { width, height } = bandSize(level.grid, key.phase);
        const expectedBytes = GROWTH_PER_LEVEL * this.lengths[band];
        const coders = chooseCoderCount(width * height, expectedBytes, parted?.mostCoders ?? 1);
        return new StreamWriter(this.kernel, coders, width * Math.ceil(height / coders));
      });
      this.codeLevel(level, planes, streams);
      const coded = streams.map((stream) =>
        parted ? joinParts(stream.finish()) : stream.finish()[0].slice(),
      );
      this.lengths = coded.map(({ length }) => length);
      return coded;
    });
  }

  decodeLevel(level: Level, coded: Uint8Array[]): void {
    this.withScratch(level, () => {
      const planes = this.createRing(level);
      const streams = coded.map(
        (bytes) => new StreamReader(this.kernel, this.model.parted ? splitParts(bytes) : [bytes]),
      );
      this.codeLevel(level, planes, streams);
      for (const stream of streams) stream.finish();
    });
  }

  private createArray<View>(
    type: { BYTES_PER_ELEMENT: number; new (buffer: ArrayBuffer, offset: number, length: number): View },
    length: number,
  ): View {
    const address = this.kernel.allocate(length * type.BYTES_PER_ELEMENT);
    return new type(this.kernel.memory.buffer, address, length);
  }

  /** Frees what `action` allocates. The models start anew when the kind of level changes. */
  private withScratch<Result>(level: Level, action: () => Result): Result {
    if (this.interpolating !== level.interpolating) this.createModels(level);
    const scratch = this.kernel.reserve(0);
    try {
      return action();
    } finally {
      this.kernel.releaseFrom(scratch);
    }
  }

  private createModels({ grid, bounds, relative, depth, interpolating }: Level): void {
    const { kernel, model } = this;
    // Two to four rows for each pixel of the patch, so that a small one has little memory to clear.
    const bits = Math.max(LEAST_TABLE_BITS, 33 - Math.clz32(grid.width * grid.height) + 2 * depth);
    const tables = bounds.map(() =>
      model.memory && interpolating ? kernel.createTable(Math.min(bits, model.memory.bits)) : 0,
    );
    const areBands = !relative && model.network?.families.includes('bands');
    this.interpolating = interpolating;
    this.bandModels = DETAIL_PHASES.flatMap((phase) =>
      tables.map((table, channel) => {
        const role = roleOf(channel, tables.length);
        const family = interpolating ? (areBands && role !== 'alone' ? 'bands' : 'image') : 'lifted';
        return new BandModel(
          kernel,
          model,
          channel,
          tables.length,
          { family, role, phase },
          table,
          this.options.weights,
        );
      }),
    );
  }

  /** One stream serves all bands, so each band is finished before the next begins. */
  private codePyramid(level: Level, stream: number): void {
    const { grid, depth } = level;
    if (grid.width * grid.height === 1) return;
    this.codePyramid({ ...level, grid: thinGrid(grid, 1), depth: depth + 1 }, stream);
    const strips = stripCount(grid);
    const scratch = this.kernel.reserve(0);
    const planes = new LevelPlanes(this.kernel, level, strips);
    for (const channel of planes.channels)
      for (let strip = 0; strip < strips; strip++) this.kernel.loadLowBand(channel, strip);
    for (const model of this.bandModels) {
      model.place(planes, stream);
      for (let strip = 0; strip < strips; strip++) this.kernel.codeStrip(model.handle, strip);
    }
    this.kernel.releaseFrom(scratch);
  }

  private createRing(level: Level): LevelPlanes {
    return new LevelPlanes(
      this.kernel,
      level,
      Math.min(stripCount(level.grid), ringStrips(level.bounds.length)),
    );
  }

  private codeLevel({ grid }: Level, planes: LevelPlanes, streams: { handle: number }[]): void {
    const bands = this.bandModels.map((model, band) => {
      model.place(planes, streams[band].handle);
      return { handle: model.handle, ...bandSize(grid, model.key.phase) };
    });
    const work: LevelWork = {
      memory: this.kernel.memory,
      channels: planes.channels,
      bands,
      strips: stripCount(grid),
      takeTurns: this.model.memory !== undefined,
      board: createBoard(bands.length),
      progress: this.options.progress,
    };
    this.options.offer?.(work);
    codeStrips(work, this.kernel);
    awaitLevel(work);
  }
}
