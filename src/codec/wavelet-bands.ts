// Where a wavelet patch lies while it is decoded: in the raster itself, or in planes that are transformed back.
import { inverseColor } from '../color/index.js';
import type { BaseSection } from '../container/wavelet-sections.js';
import type { SubbandCoder } from '../entropy/subbands/coder.js';
import { type Grid, gridOfPlanes, gridOfRaster, isRelative, thinGrid } from '../entropy/subbands/grid.js';
import { IwtError } from '../errors.js';
import type { Plane, Raster } from '../image.js';
import { analyzeLevel, lowBand, lowBandGain, setLowBand, synthesizeLevel } from '../wavelet/index.js';
import {
  clamp,
  createRaster,
  everyNth,
  mergeChannels,
  pick,
  type RasterShape,
  sizeAtDepth,
} from './raster.js';
import { arrangeInPlace } from './wavelet-rules.js';

export interface Bands {
  readonly relative: boolean;
  /** The base, with its first pixel filled in. */
  readonly base: Grid;
  /** Makes room for the next finer level, at `depth`, and has `decode` fill in its detail bands. */
  refine(depth: number, choices: Uint8Array[], decode: (grid: Grid) => void): void;
  coarsen(): void;
  /** The coded channels at `depth`, which must be the present one. This uses the bands up. */
  toRaster(depth: number): Raster;
}

const shapeAt = (shape: RasterShape, depth: number): RasterShape => ({
  ...shape,
  ...sizeAtDepth(shape, depth),
});

/** Each level fills in more of the pixels of one raster, which has the size of depth `finest`. */
export class BandsInPlace implements Bands {
  readonly relative: boolean;
  readonly base: Grid;
  private readonly raster: Raster;
  private readonly grid: Grid;

  constructor(
    { color, bounds, firstPixel, levels }: BaseSection,
    shape: RasterShape,
    coded: number[],
    coder: SubbandCoder,
    private readonly finest: number,
  ) {
    if (bounds.some(({ least, greatest }) => least < 0 || greatest > shape.maxValue))
      throw new IwtError('damaged', `the bounds of a patch lie outside 0 to ${shape.maxValue}`);
    const { order, relative } = arrangeInPlace(coded, color);
    this.relative = relative;
    this.raster = coder.createRaster(shapeAt(shape, finest));
    this.grid = gridOfRaster(this.raster, order);
    this.base = thinGrid(this.grid, levels - finest);
    for (const [index, channel] of order.entries()) {
      const sample = firstPixel[index] + (isRelative(relative, index) ? firstPixel[0] : 0);
      this.raster.samples[channel] = clamp(sample, shape.maxValue);
    }
  }

  refine(depth: number, _: Uint8Array[], decode: (grid: Grid) => void): void {
    decode(thinGrid(this.grid, depth - this.finest));
  }

  coarsen(): void {}

  toRaster(depth: number): Raster {
    const { raster, finest } = this;
    if (depth === finest) return { ...raster, samples: raster.samples.slice() };
    const [columns, rows] = [raster.width, raster.height].map((end) =>
      everyNth(0, end, 2 ** (depth - finest)),
    );
    return pick(raster, { columns, rows }) as Raster;
  }
}

export class BandsInPlanes implements Bands {
  readonly relative = false;
  readonly base: Grid;
  private planes: Plane[];

  constructor(
    private readonly section: BaseSection,
    private readonly shape: RasterShape,
    private readonly coded: number[],
    private readonly coder: SubbandCoder,
  ) {
    this.planes = this.createPlanes(section.levels);
    this.base = gridOfPlanes(this.planes);
    for (const [index, { data }] of this.planes.entries()) data[0] = section.firstPixel[index];
  }

  refine(depth: number, choices: Uint8Array[], decode: (grid: Grid) => void): void {
    const planes = this.createPlanes(depth);
    for (const [index, plane] of planes.entries()) setLowBand(plane, this.planes[index]);
    decode(gridOfPlanes(planes));
    for (const [index, side] of choices.entries()) synthesizeLevel(this.section.bank, planes[index], side);
    this.planes = planes;
  }

  coarsen(): void {
    for (const plane of this.planes) analyzeLevel(this.section.bank, plane);
    this.planes = this.planes.map(lowBand);
  }

  toRaster(depth: number): Raster {
    const { planes, section } = this;
    const gain = lowBandGain(section.bank) ** depth;
    if (gain !== 1) for (const plane of planes) divide(plane, gain);
    inverseColor(section.color, planes);
    const raster = createRaster(shapeAt(this.shape, depth));
    mergeChannels(raster, this.coded, planes);
    return raster;
  }

  private createPlanes(depth: number): Plane[] {
    const { width, height } = shapeAt(this.shape, depth);
    return this.coder.createPlanes(this.coded.length, width, height);
  }
}

function divide({ data }: Plane, divisor: number): void {
  for (let index = 0; index < data.length; index++) data[index] = Math.round(data[index] / divisor);
}
