import type { Bounds } from '../../base/bounds.js';
import { IwtError } from '../../errors.js';
import type { Plane } from '../../image.js';
import { lowBand, setLowBand } from '../../wavelet/index.js';
import { BandModel } from './band-model.js';
import { createKernel, type Kernel } from './kernel.js';
import { LevelPlanes } from './level-planes.js';
import { type Model, roleOf } from './models.js';
import { DETAIL_PHASES } from './neighborhood.js';
import {
  awaitLengths,
  closeStream,
  codeBands,
  createWork,
  FAILED,
  type LevelWork,
  openStream,
  type PlacedBand,
  type StreamBuffer,
  stripCount,
} from './streams.js';
import type { Weights } from './weights.js';

export interface Level {
  /** One for each channel, with the four bands interleaved. */
  planes: Plane[];
  bounds: Bounds[];
  /** The bounds of channels 1 and 2 hold for their sums with channel 0. */
  relative: boolean;
  /** 0 for the finest level. */
  depth: number;
  /** The planes hold samples of the image, not lifted coefficients. */
  interpolating: boolean;
}

export interface CoderOptions {
  /** In shared memory; counts the samples as they are coded. */
  progress?: Int32Array;
  /** Offers a level to idle threads, which join in by calling `codeBands`. */
  offer?: (work: LevelWork) => void;
  /** Replace the model's own, for training. */
  weights?: Weights;
}

/** The kernel's STREAM_PADDING. */
const STREAM_PADDING = 16;
const CACHE_LINE = 64;
/** The worst a sample can cost: an escape token, then a 25-bit number in 50 bits. */
const ROOM_PER_SAMPLE = 9;

/** Memory is slow to map and cannot shrink, so each thread keeps one kernel for all its patches. */
let threadKernel: Kernel | undefined;

/**
 * Codes the bands of one patch and learns as it goes: first the base, then each level, coarse to fine.
 * The decoder is given the same levels as the encoder, with only their low bands filled in.
 * A coder is spent once the next is made on the same thread.
 */
export class SubbandCoder {
  /** By phase, then channel: the coding order. */
  bandModels: BandModel[] = [];
  private readonly kernel: Kernel;
  /** Where the memory that lasts for one level begins. */
  private scratch = 0;

  constructor(
    private readonly model: Model,
    private readonly options: CoderOptions = {},
  ) {
    threadKernel ??= createKernel();
    this.kernel = threadKernel;
  }

  /** Codes all but the first pixel in one stream, as a pyramid of interpolating levels. */
  encodeBase(base: Level): Uint8Array {
    this.begin(base);
    const buffer = this.makeRoom(base.planes.length * base.planes[0].data.length);
    const length = this.codeBase(base, buffer);
    return this.copyOut(buffer, length);
  }

  /** The planes' first pixel must be filled in. */
  decodeBase(base: Level, stream: Uint8Array): void {
    this.begin(base);
    checkDecoded([this.codeBase(base, this.copyIn(stream))]);
  }

  /** Codes the detail bands, one stream for each band and channel. */
  encodeLevel(level: Level): Uint8Array[] {
    this.begin(level);
    const bands = this.place(this.load(level, false), level);
    const buffers = bands.map(({ width, height }) => this.makeRoom(width * height));
    const lengths = this.codeLevel(bands, buffers);
    return buffers.map((buffer, index) => this.copyOut(buffer, lengths[index]));
  }

  decodeLevel(level: Level, streams: Uint8Array[]): void {
    this.begin(level);
    const planes = this.load(level, true);
    const buffers = streams.map((stream) => this.copyIn(stream));
    checkDecoded(this.codeLevel(this.place(planes, level), buffers));
    this.save(planes, level);
  }

  /** Frees the last level's memory. The models start anew when the kind of level changes. */
  private begin({ planes, interpolating }: Level): void {
    const { kernel, model } = this;
    if (this.bandModels[0]?.key.interpolating === interpolating) {
      kernel.releaseFrom(this.scratch);
      return;
    }
    kernel.releaseFrom(0);
    this.bandModels = DETAIL_PHASES.flatMap((phase) =>
      planes.map((_, channel) => {
        const key = { interpolating, role: roleOf(channel, planes.length), phase };
        return new BandModel(kernel, model, channel, planes.length, key, this.options.weights);
      }),
    );
    this.scratch = kernel.allocate(0);
  }

  private codeBase(base: Level, buffer: StreamBuffer): number {
    openStream(this.kernel, buffer);
    this.codePyramid(base, buffer.decoding);
    return closeStream(this.kernel, buffer);
  }

  private codePyramid(level: Level, decoding: boolean): void {
    if (level.planes[0].data.length === 1) return;
    const lowBands = level.planes.map(lowBand);
    this.codePyramid({ ...level, planes: lowBands, depth: level.depth + 1 }, decoding);
    for (const [channel, low] of lowBands.entries()) setLowBand(level.planes[channel], low);
    const planes = this.load(level, decoding);
    for (const band of this.place(planes, level)) {
      for (let strip = 0; strip < stripCount(band); strip++)
        this.kernel.codeStrip(band.handle, strip, decoding);
    }
    if (decoding) this.save(planes, level);
  }

  private codeLevel(bands: PlacedBand[], buffers: StreamBuffer[]): number[] {
    const work = createWork(this.kernel, bands, buffers, this.options.progress);
    this.options.offer?.(work);
    codeBands(work, this.kernel);
    return awaitLengths(work);
  }

  private load(level: Level, decoding: boolean): LevelPlanes {
    const [{ width, height }] = level.planes;
    const planes = new LevelPlanes(this.kernel, width, height, level.planes.length);
    for (const [channel, plane] of level.planes.entries()) {
      planes.spreadLowBand(channel, 0, plane);
      for (const phase of DETAIL_PHASES) {
        if (!decoding) planes.load(channel, phase, plane);
        if (level.interpolating) planes.spreadLowBand(channel, phase, plane);
      }
    }
    return planes;
  }

  private save(planes: LevelPlanes, level: Level): void {
    for (const { channel, key } of this.bandModels) planes.save(channel, key.phase, level.planes[channel]);
  }

  private place(planes: LevelPlanes, { bounds, relative, depth }: Level): PlacedBand[] {
    return this.bandModels.map((model) =>
      model.place(
        planes,
        depth,
        bounds[model.channel],
        relative && (model.channel === 1 || model.channel === 2),
      ),
    );
  }

  private makeRoom(samples: number): StreamBuffer {
    const bytes = ROOM_PER_SAMPLE * samples + STREAM_PADDING;
    // Little of the room is ever touched, so it is not cleared. The encoder needs a zero before it.
    const address = this.kernel.allocate(CACHE_LINE) + CACHE_LINE;
    this.kernel.reserve(bytes + STREAM_PADDING);
    return { address, bytes, decoding: false };
  }

  private copyIn(stream: Uint8Array): StreamBuffer {
    const address = this.kernel.allocate(stream.length + STREAM_PADDING);
    new Uint8Array(this.kernel.memory.buffer, address).set(stream);
    return { address, bytes: stream.length, decoding: true };
  }

  private copyOut({ address }: StreamBuffer, length: number): Uint8Array {
    if (length === FAILED) throw new Error('a coded stream outgrew its room');
    return new Uint8Array(this.kernel.memory.buffer, address, length).slice();
  }
}

function checkDecoded(lengths: number[]): void {
  if (lengths.includes(FAILED)) throw new IwtError('damaged', 'a coded stream does not match its length');
}
