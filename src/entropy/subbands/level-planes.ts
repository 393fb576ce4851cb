import type { Bounds } from '../../base/bounds.js';
import { type Grid, isRelative } from './grid.js';
import type { Kernel } from './kernel.js';
import { LANES, MARGIN } from './layout.js';
import type { Phase, Place } from './neighborhood.js';

export interface Level {
  /** With the four bands interleaved. */
  grid: Grid;
  bounds: Bounds[];
  /** See `isRelative`. */
  relative: boolean;
  /** 0 for the finest level. */
  depth: number;
  /** The grid holds samples of the image, not lifted coefficients. */
  interpolating: boolean;
}

/** Cells in a diagonal of a strip: its own rows, and a margin of its neighbours'. */
const DIAGONAL = LANES + 2 * MARGIN;

/** Where sample (x, y) of a strip lies; y may reach into the margins. */
const cellOf = (x: number, y: number): number => (x + 2 * y) * DIAGONAL + y;

type Kind = 'values' | 'residuals';

const planeOf = (kind: Kind, channel: number, phase: Phase): number =>
  1 + 7 * channel + phase + (kind === 'values' ? 0 : 3);

/** Where a neighbour of sample (0, 0) lies, in a level of any size. `offset` is in bytes. */
export interface Tap {
  plane: number;
  offset: number;
}

/** Without a place, or in a channel that the image lacks, it reads zeros. */
export function tapAt(kind: Kind, channel: number, channels: number, place: Place | undefined): Tap {
  if (!place || channel + place.channel >= channels || channel + place.channel < 0)
    return { plane: 0, offset: 0 };
  return {
    plane: planeOf(kind, channel + place.channel, place.phase),
    offset: 4 * cellOf(place.dx, place.dy),
  };
}

export function bandSize({ width, height }: Grid, phase: Phase): { width: number; height: number } {
  return { width: (width + 1 - (phase & 1)) >> 1, height: (height + 1 - (phase >> 1)) >> 1 };
}

export const stripCount = (grid: Grid): number => Math.ceil(bandSize(grid, 0).height / LANES);

/**
 * The bands of one level as the models see them, laid out as kernel/subbands/channel.ts draws it: for each
 * channel, four planes of values and three of residuals, which hold the last `ringStrips` strips.
 */
export class LevelPlanes {
  /** The kernel's handles. */
  readonly channels: number[] = [];
  private readonly planeBytes: number;
  /** The address of sample (0, 0) in a plane of zeros, which the channels' planes follow. */
  private readonly zeros: number;

  constructor(kernel: Kernel, { grid, bounds, relative, depth, interpolating }: Level, ringStrips: number) {
    const { width, height, sampleBytes, columnStep, rowStep } = grid;
    const stripBytes = 4 * cellOf(bandSize(grid, 0).width + 2 * MARGIN, DIAGONAL);
    const planeBytes = ringStrips * stripBytes;
    this.planeBytes = planeBytes;
    this.zeros = kernel.allocate((1 + 7 * bounds.length) * planeBytes) + 4 * cellOf(MARGIN, MARGIN);
    const level = kernel.createLevel(
      width,
      height,
      depth,
      Number(interpolating),
      ringStrips,
      stripBytes,
      sampleBytes,
      columnStep,
      rowStep,
    );
    for (const [index, { least, greatest }] of bounds.entries()) {
      const reference = isRelative(relative, index) ? this.channels[0] : 0;
      const planes = this.zeros + planeOf('values', index, 0) * planeBytes;
      this.channels.push(
        kernel.createChannel(level, grid.addresses[index], reference, least, greatest, planes, planeBytes),
      );
    }
  }

  /** Writes each tap's address to `table`. */
  locate(taps: Tap[], table: Uint32Array): void {
    const { zeros, planeBytes } = this;
    for (let index = 0; index < taps.length; index++)
      table[index] = zeros + taps[index].plane * planeBytes + taps[index].offset;
  }
}
