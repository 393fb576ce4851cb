import type { ColorTransform } from '../color/index.js';
import type { Plane } from '../image.js';

export interface LuminanceError {
  mean: number;
  peak: number;
}

/** True if the transform lifts the first of three channels. */
export function formsMean({ matrix, steps }: ColorTransform): boolean {
  return matrix.length === 3 && steps.some(({ channel }) => channel === 0);
}

/** How far a colour transform's first channel is from 0.299 R + 0.587 G + 0.114 B, in sample values. */
export function luminanceError([red, green, blue]: Plane[], { data: first }: Plane): LuminanceError {
  let [total, peak] = [0, 0];
  for (let index = 0; index < first.length; index++) {
    const luminance = 299 * red.data[index] + 587 * green.data[index] + 114 * blue.data[index];
    const error = Math.abs(luminance - 1000 * first[index]);
    total += error;
    if (error > peak) peak = error;
  }
  return { mean: total / 1000 / first.length, peak: peak / 1000 };
}
