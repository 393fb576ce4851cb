// Median lifting, after Claypoole, Baraniuk and Nowak: d loses the median of five s, and s gains half the
// median of three d.
import type { Plane } from '../image.js';
import { mirror } from './extension.js';
import { alongBothAxes } from './lines.js';
import { type Direction, inOrder } from './stencil.js';

/** Without a cap the low band could, on paper, double with every pass. It takes extreme 16-bit data to reach it. */
export const MAX_MEDIAN_UPDATE = 2 ** 15;

function medianOfThree(a: number, b: number, c: number): number {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}

/** The least and the greatest of the first four cannot be the median. */
function medianOfFive(a: number, b: number, c: number, d: number, e: number): number {
  return medianOfThree(Math.max(Math.min(a, b), Math.min(c, d)), Math.min(Math.max(a, b), Math.max(c, d)), e);
}

function at(row: Int32Array, x: number): number {
  return row[x >= 0 && x < row.length ? x : mirror(x, row.length)];
}

function predict(row: Int32Array, direction: Direction): void {
  for (let x = 1; x < row.length; x += 2) {
    row[x] -=
      direction * medianOfFive(at(row, x - 5), at(row, x - 3), row[x - 1], at(row, x + 1), at(row, x + 3));
  }
}

function update(row: Int32Array, direction: Direction): void {
  for (let x = 0; x < row.length; x += 2) {
    const half = medianOfThree(at(row, x - 1), at(row, x + 1), at(row, x + 3)) >> 1;
    row[x] += direction * medianOfThree(-MAX_MEDIAN_UPDATE, half, MAX_MEDIAN_UPDATE);
  }
}

export function liftMedian(direction: Direction, plane: Plane): void {
  const steps = inOrder([predict, update], direction);
  alongBothAxes(plane, direction, ({ width, height, data }) => {
    for (let y = 0; y < height; y++) {
      for (const step of steps) step(data.subarray(y * width, (y + 1) * width), direction);
    }
  });
}
