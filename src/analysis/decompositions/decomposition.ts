// What `transform`, `stats` and `iwt/wavelet` need of a transform. catalog.ts finds one by its name.
import { IwtError } from '../../errors.js';
import type { Plane } from '../../image.js';

export interface Size {
  width: number;
  height: number;
}

/** Doubles hold the integers of every transform exactly, so one kind of plane serves all. */
export interface RealPlane extends Size {
  data: Float64Array;
}

/** One level. The sizes of its parts depend only on the size of the plane and on the level. */
export interface Split {
  /** What the next level splits. */
  low: RealPlane;
  /** By names of letters and digits that end in a letter. A band may be empty where the plane is narrow. */
  details: Record<string, RealPlane>;
  /** What the transform chose or fitted, and needs again to merge. */
  side?: Float64Array;
}

export interface Decomposition {
  name: string;
  /** Integers give integers, and come back exactly. */
  integer: boolean;
  /** Every band is as large as the plane. */
  redundant?: boolean;
  /** Level 1 is the finest. The plane may be overwritten. */
  split(plane: RealPlane, level: number): Split;
  /** Gives the plane of this size back, and leaves `split` as it is. */
  merge(split: Split, size: Size, level: number): RealPlane;
}

export function createRealPlane({ width, height }: Size): RealPlane {
  return { width, height, data: new Float64Array(width * height) };
}

export function largestMagnitude({ data }: RealPlane): number {
  let largest = 0;
  for (let index = 0; index < data.length; index++) largest = Math.max(largest, Math.abs(data[index]));
  return largest;
}

export function tooWide(): IwtError {
  return new IwtError(
    'invalid-transform',
    'the coefficients could outgrow 32 bits; use real arithmetic (--real)',
  );
}

/** A copy. */
export function toReal({ width, height, data }: Size & { data: ArrayLike<number> }): RealPlane {
  return { width, height, data: new Float64Array(data) };
}

/** A copy, rounded to nearest. */
export function toIntegers({ width, height, data }: RealPlane): Plane {
  const integers = new Int32Array(data.length);
  for (let index = 0; index < data.length; index++) integers[index] = Math.floor(data[index] + 0.5);
  return { width, height, data: integers };
}
