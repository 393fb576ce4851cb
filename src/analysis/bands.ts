import type { Plane } from '../image.js';

/** The first letter is the filter along the rows, so HL is the odd columns of the even rows. */
export const BAND_NAMES = ['LL', 'HL', 'LH', 'HH'] as const;
export type BandName = (typeof BAND_NAMES)[number];

export interface Band {
  /** 1 is the finest. LL has the number of the coarsest level. */
  level: number;
  name: BandName;
  plane: Plane;
}

/** A plane for the transforms that do not keep to integers. */
export interface RealPlane {
  width: number;
  height: number;
  data: Float64Array;
}

/** The column and row of a band's first sample in an interleaved level. */
export function bandOrigin(name: BandName): { column: number; row: number } {
  const phase = BAND_NAMES.indexOf(name);
  return { column: phase & 1, row: phase >> 1 };
}

/** Copies a band out of an interleaved level. It is empty if the level is too narrow to have it. */
export function pickBand({ width, height, data }: Plane | RealPlane, name: BandName): RealPlane {
  const { column, row } = bandOrigin(name);
  const [bandWidth, bandHeight] = [(width + 1 - column) >> 1, (height + 1 - row) >> 1];
  const band = new Float64Array(bandWidth * bandHeight);
  for (let y = 0; y < bandHeight; y++) {
    const start = (2 * y + row) * width + column;
    for (let x = 0; x < bandWidth; x++) band[y * bandWidth + x] = data[start + 2 * x];
  }
  return { width: bandWidth, height: bandHeight, data: band };
}

export function toReal(plane: Plane): RealPlane {
  return { ...plane, data: new Float64Array(plane.data) };
}

export function toIntegers({ width, height, data }: RealPlane): Plane {
  const integers = new Int32Array(data.length);
  for (let index = 0; index < data.length; index++) integers[index] = Math.floor(data[index] + 0.5);
  return { width, height, data: integers };
}
