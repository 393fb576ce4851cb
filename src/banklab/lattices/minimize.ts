// A local minimum of a smooth function, by the quasi-Newton method of Broyden, Fletcher, Goldfarb and Shanno.
import { dot } from '../../color/matrix.js';
import { tabulate } from '../lists.js';

const MAX_ROUNDS = 150;
const PROBE = 1e-7;
const SETTLED = 1e-7;
const SHORTEST_STRIDE = 1e-8;

export function minimize(cost: (point: number[]) => number, start: number[]): number[] {
  const slopeAt = (point: number[], value: number): number[] =>
    point.map((coordinate, index) => (cost(point.with(index, coordinate + PROBE)) - value) / PROBE);
  let [point, value] = [start, cost(start)];
  let slope = slopeAt(point, value);
  let inverseHessian: number[][] = tabulate(start.length, start.length, (row, column) =>
    row === column ? 0.1 : 0,
  );
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const direction = inverseHessian.map((row) => -dot(row, slope));
    const along = (stride: number): number[] =>
      point.map((coordinate, index) => coordinate + stride * direction[index]);
    let stride = 1;
    while (stride > SHORTEST_STRIDE && !(cost(along(stride)) < value + 0.1 * stride * dot(direction, slope)))
      stride /= 2;
    const next = along(stride);
    const nextValue = cost(next);
    if (!(value - nextValue > SETTLED * Math.abs(value))) break;
    const nextSlope = slopeAt(next, nextValue);
    const change = nextSlope.map((part, index) => part - slope[index]);
    inverseHessian = updated(
      inverseHessian,
      direction.map((part) => stride * part),
      change,
    );
    [point, value, slope] = [next, nextValue, nextSlope];
  }
  return point;
}

/** The estimate that also explains how the slope changed over the last move. */
function updated(inverseHessian: number[][], move: number[], change: number[]): number[][] {
  const curvature = dot(move, change);
  if (!(curvature > 0)) return inverseHessian;
  const expected = inverseHessian.map((row) => dot(row, change));
  const stretch = 1 + dot(change, expected) / curvature;
  return inverseHessian.map((row, i) =>
    row.map(
      (entry, j) =>
        entry + (stretch * move[i] * move[j] - expected[i] * move[j] - move[i] * expected[j]) / curvature,
    ),
  );
}
