// Where the samples of a level lie in the kernel's memory. The kernel reads and writes them in place.
import type { Plane, Raster } from '../../image.js';

/** Samples of 1 or 2 bytes are unsigned, those of 4 signed. Steps are in bytes. */
export interface Grid {
  width: number;
  height: number;
  /** Of each coded channel's first sample. */
  addresses: number[];
  sampleBytes: number;
  columnStep: number;
  rowStep: number;
}

/** The given channels of a raster, in that order. */
export function gridOfRaster({ width, height, channels, samples }: Raster, coded: number[]): Grid {
  const sampleBytes = samples.BYTES_PER_ELEMENT;
  const addresses = coded.map((channel) => samples.byteOffset + channel * sampleBytes);
  const columnStep = channels * sampleBytes;
  return { width, height, addresses, sampleBytes, columnStep, rowStep: width * columnStep };
}

export function gridOfPlanes(planes: Plane[]): Grid {
  const [{ width, height }] = planes;
  const addresses = planes.map(({ data }) => data.byteOffset);
  return { width, height, addresses, sampleBytes: 4, columnStep: 4, rowStep: 4 * width };
}

/** The low band after so many levels that only split. */
export function thinGrid(grid: Grid, levels: number): Grid {
  const step = 2 ** levels;
  const [width, height] = [Math.ceil(grid.width / step), Math.ceil(grid.height / step)];
  // A step that leads out of the grid is never taken, and could pass 32 bits.
  const [columnStep, rowStep] = [
    width > 1 ? step * grid.columnStep : 0,
    height > 1 ? step * grid.rowStep : 0,
  ];
  return { ...grid, width, height, columnStep, rowStep };
}

/** In a relative level, channels 1 and 2 are coded as their differences from channel 0. */
export const isRelative = (relative: boolean, channel: number): boolean =>
  relative && (channel === 1 || channel === 2);
