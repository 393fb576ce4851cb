// A reversible transform of channels: an integer matrix, then rounded lifting steps. With one step, on channel 0, it
// is the generalized S transform of Adams and Kossentini.
import { type Rounding, round } from '../base/rounding.js';
import type { Plane } from '../image.js';
import { dot, identity, integerInverse, isIdentity, type Matrix, rowTimesMatrix } from './matrix.js';

export const MAX_COLOR_CHANNELS = 256;
// With these caps every sum is exact while the channels stay below 2^21, and reproducible beyond.
export const MAX_MATRIX_ENTRY = 255;
export const MAX_WEIGHT = 255;
export const MAX_COLOR_DIVISOR = 2 ** 16;

/** u[channel] += round(Σ weights[i]·u[i] / divisor). All are integers, and the channel's own weight is 0. */
export interface ColorStep {
  channel: number;
  weights: readonly number[];
  divisor: number;
}

/** u = matrix·x on the first channels of an image, then each step in turn. */
export interface ColorTransform {
  name: string;
  /** The byte that stands for a built-in transform in a file. A custom one has none. */
  id?: number;
  /** It has an `integerInverse`, and a row for each channel that the transform takes. */
  matrix: Matrix;
  steps: readonly ColorStep[];
  rounding: Rounding;
}

export function isGeneralizedS({ steps }: ColorTransform): boolean {
  return steps.length <= 1 && steps.every(({ channel }) => channel === 0);
}

export function forwardColor({ matrix, steps, rounding }: ColorTransform, planes: Plane[]): void {
  multiply(matrix, planes);
  for (const step of steps) lift(step, rounding, 1, planes);
}

export function inverseColor({ matrix, steps, rounding }: ColorTransform, planes: Plane[]): void {
  for (const step of steps.toReversed()) lift(step, rounding, -1, planes);
  multiply(integerInverse(matrix) as Matrix, planes);
}

function multiply(matrix: Matrix, planes: Plane[]): void {
  if (isIdentity(matrix)) return;
  (matrix.length === 3 ? multiplyThree : mixChannels)(matrix, planes);
}

/** Multiplies the first channels of each pixel by the matrix. */
export function mixChannels(matrix: Matrix, planes: { data: Int32Array | Float64Array }[]): void {
  if (isIdentity(matrix)) return;
  const pixel = matrix.map(() => 0);
  for (let index = 0; index < planes[0].data.length; index++) {
    for (let channel = 0; channel < pixel.length; channel++) pixel[channel] = planes[channel].data[index];
    for (let channel = 0; channel < pixel.length; channel++)
      planes[channel].data[index] = dot(matrix[channel], pixel);
  }
}

/** Nearly every colour file passes through here, so it keeps all in registers. */
function multiplyThree(matrix: Matrix, planes: Plane[]): void {
  const [c00, c01, c02, c10, c11, c12, c20, c21, c22] = Int32Array.from(matrix.flat());
  const [{ data: first }, { data: second }, { data: third }] = planes;
  for (let index = 0; index < first.length; index++) {
    const x0 = first[index];
    const x1 = second[index];
    const x2 = third[index];
    first[index] = Math.imul(c00, x0) + Math.imul(c01, x1) + Math.imul(c02, x2);
    second[index] = Math.imul(c10, x0) + Math.imul(c11, x1) + Math.imul(c12, x2);
    third[index] = Math.imul(c20, x0) + Math.imul(c21, x1) + Math.imul(c22, x2);
  }
}

function lift(
  { channel, weights, divisor }: ColorStep,
  rounding: Rounding,
  sign: number,
  planes: Plane[],
): void {
  const target = planes[channel].data;
  const terms = weights.flatMap((weight, source) =>
    weight === 0 ? [] : { weight, data: planes[source].data },
  );
  if (terms.length === 0) return;
  if (terms.length <= 2 && rounding === 'floor') {
    // Every built-in transform is of this kind.
    const [{ weight: a, data: first }, { weight: b, data: second } = { weight: 0, data: first }] = terms;
    for (let index = 0; index < target.length; index++) {
      target[index] += Math.imul(sign, Math.floor((a * first[index] + b * second[index]) / divisor));
    }
    return;
  }
  for (let index = 0; index < target.length; index++) {
    let sum = 0;
    for (const { weight, data } of terms) sum += weight * data[index];
    target[index] += Math.imul(sign, round(rounding, sum / divisor));
  }
}

/** Each output as a sum over the inputs and then over the rounding errors of the steps, which lie within ±1. */
function trace({ matrix, steps }: ColorTransform): number[][] {
  const rows = matrix.map((row) => [...row, ...steps.map(() => 0)]);
  for (const [index, { channel, weights, divisor }] of steps.entries()) {
    const sums = rowTimesMatrix(weights.with(channel, divisor), rows);
    rows[channel] = sums.map((sum) => sum / divisor).with(matrix.length + index, Number(divisor > 1));
  }
  return rows;
}

/** The linear transform that the integer one approximates, on so many channels. */
export function linearMatrix(transform: ColorTransform, channels = transform.matrix.length): number[][] {
  const rows = trace(transform);
  return identity(channels).map((unit, y) =>
    unit.map((entry, x) => (Math.max(x, y) < rows.length ? rows[y][x] : entry)),
  );
}

/** For each output, a bound that its distance from the linear transform's stays below, or 0 if there is none. */
export function roundingErrors(transform: ColorTransform): number[] {
  return trace(transform).map((row) =>
    row.slice(transform.matrix.length).reduce((sum, gain) => sum + Math.abs(gain), 0),
  );
}

/** Bounds on the outputs when each input lies in 0 to `maxValue`. */
export function colorRanges(transform: ColorTransform, maxValue: number): { min: number; max: number }[] {
  const errors = roundingErrors(transform);
  return linearMatrix(transform).map((row, channel) => {
    const extreme = (pick: typeof Math.min): number =>
      row.reduce((sum, entry) => sum + pick(entry, 0), 0) * maxValue;
    return {
      min: Math.ceil(extreme(Math.min) - errors[channel]),
      max: Math.floor(extreme(Math.max) + errors[channel]),
    };
  });
}

/** The greatest magnitude in any channel, be it transformed or not. */
export function colorMagnitude(transform: ColorTransform, maxValue: number): number {
  return Math.max(maxValue, ...colorRanges(transform, maxValue).flatMap(({ min, max }) => [-min, max]));
}
