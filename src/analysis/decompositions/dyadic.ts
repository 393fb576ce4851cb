// Transforms that turn each 2x2 block of samples into one coefficient of each of four bands.
import type { Direction } from '../../wavelet/stencil.js';
import {
  createRealPlane,
  type Decomposition,
  type RealPlane,
  type Size,
  type Split,
} from './decomposition.js';

/** The first letter is the filter along the rows, so HL is the odd columns of the even rows. */
export const BAND_NAMES = ['LL', 'HL', 'LH', 'HH'] as const;
export type BandName = (typeof BAND_NAMES)[number];

/** One level in place, with the bands left interleaved. */
export interface Scheme {
  name: string;
  integer: boolean;
  /** Returns the side information, if there is any. */
  analyze(plane: RealPlane): Float64Array | undefined;
  synthesize(plane: RealPlane, side: Float64Array): void;
}

/** A real-valued scheme without side information. */
export function inPlace(name: string, lift: (plane: RealPlane, direction: Direction) => void): Scheme {
  return {
    name,
    integer: false,
    analyze: (plane) => void lift(plane, 1),
    synthesize: (plane) => lift(plane, -1),
  };
}

/** The samples of a plane that lie `step` apart along both axes, from one on. */
export interface Grid {
  column: number;
  row: number;
  step: number;
}

/** Where a band lies in an interleaved level. */
export function bandGrid(name: BandName): Grid {
  const phase = BAND_NAMES.indexOf(name);
  return { column: phase & 1, row: phase >> 1, step: 2 };
}

export function gridSize({ width, height }: Size, { column, row, step }: Grid): Size {
  const count = (length: number): number => Math.max(0, Math.ceil(length / step));
  return { width: count(width - column), height: count(height - row) };
}

export function takeGrid(plane: RealPlane, grid: Grid): RealPlane {
  const part = createRealPlane(gridSize(plane, grid));
  const { width, height, data } = part;
  for (let y = 0; y < height; y++) {
    const start = (grid.row + y * grid.step) * plane.width + grid.column;
    for (let x = 0; x < width; x++) data[y * width + x] = plane.data[start + x * grid.step];
  }
  return part;
}

export function addToGrid(plane: RealPlane, grid: Grid, { width, height, data }: RealPlane): void {
  for (let y = 0; y < height; y++) {
    const start = (grid.row + y * grid.step) * plane.width + grid.column;
    for (let x = 0; x < width; x++) plane.data[start + x * grid.step] += data[y * width + x];
  }
}

/** True if the level has the four bands of a 2x2 block, whatever their sizes. */
export function hasFourBands({ details }: Pick<Split, 'details'>): boolean {
  return Object.keys(details).join() === BAND_NAMES.slice(1).join();
}

export function interleave({ low, details }: Split, size: Size): RealPlane {
  const plane = createRealPlane(size);
  for (const name of BAND_NAMES) addToGrid(plane, bandGrid(name), name === 'LL' ? low : details[name]);
  return plane;
}

export function decimated(scheme: Scheme): Decomposition {
  return {
    name: scheme.name,
    integer: scheme.integer,
    split(plane) {
      const side = scheme.analyze(plane);
      const [low, HL, LH, HH] = BAND_NAMES.map((name) => takeGrid(plane, bandGrid(name)));
      return { low, details: { HL, LH, HH }, side };
    },
    merge(split, size) {
      const plane = interleave(split, size);
      scheme.synthesize(plane, split.side ?? new Float64Array(0));
      return plane;
    },
  };
}
