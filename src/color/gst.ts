// The generalized S transform of Adams and Kossentini, on three channels.

import { type Rounding, round } from '../base/rounding.js';
import type { Plane } from '../image.js';
import { dot, type Matrix, rowTimesMatrix, unimodularInverse } from './matrix.js';

/** u = matrix·(R, G, B), then u[0] += round((weights[0]·u[1] + weights[1]·u[2]) / divisor). All are integers. */
export interface ColorTransform {
  name: string;
  /** The byte that stands for a built-in transform in a file. A custom one has none. */
  id?: number;
  /** Its determinant is ±1. */
  matrix: Matrix;
  weights: readonly number[];
  divisor: number;
  rounding: Rounding;
}

export function forwardColor(transform: ColorTransform, planes: Plane[]): void {
  multiply(transform.matrix, planes);
  liftFirstChannel(transform, 1, planes);
}

export function inverseColor(transform: ColorTransform, planes: Plane[]): void {
  liftFirstChannel(transform, -1, planes);
  multiply(unimodularInverse(transform.matrix), planes);
}

function multiply(matrix: Matrix, planes: Plane[]): void {
  if (matrix.every((row, y) => row.every((entry, x) => entry === Number(x === y)))) return;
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

function liftFirstChannel(
  { weights, divisor, rounding }: ColorTransform,
  sign: number,
  planes: Plane[],
): void {
  const [secondWeight, thirdWeight] = weights;
  if (secondWeight === 0 && thirdWeight === 0) return;
  const [{ data: first }, { data: second }, { data: third }] = planes;
  const isFloor = rounding === 'floor';
  for (let index = 0; index < first.length; index++) {
    const value = (secondWeight * second[index] + thirdWeight * third[index]) / divisor;
    // Every built-in transform rounds down, and is spared the choice among seven.
    first[index] += Math.imul(sign, isFloor ? Math.floor(value) : round(rounding, value));
  }
}

/** Bounds on the three outputs when input i lies in 0 to `maxValues[i]`. */
export function colorRanges(transform: ColorTransform, maxValues: number[]): { min: number; max: number }[] {
  const { matrix, weights, divisor } = transform;
  const range = (row: readonly number[], scale: number): { min: number; max: number } => {
    const extreme = (pick: typeof Math.min): number =>
      dot(
        row.map((entry) => pick(entry, 0)),
        maxValues,
      ) / scale;
    return { min: Math.floor(extreme(Math.min)), max: Math.ceil(extreme(Math.max)) };
  };
  return [
    range(rowTimesMatrix([divisor, ...weights], matrix), divisor),
    range(matrix[1], 1),
    range(matrix[2], 1),
  ];
}
