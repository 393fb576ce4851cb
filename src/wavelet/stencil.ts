// The inner loop of all linear lifting: along rows, down columns and in two dimensions.
import { type Rounding, round } from '../color/rounding.js';
import type { Term } from './bank.js';

/** 1 analyses; -1 undoes that, by the same operations in the opposite order. */
export type Direction = 1 | -1;

/** A step made concrete: its distances are between indices of one array. */
export interface Stencil {
  terms: Term[];
  divisor: number;
  rounding: Rounding;
}

/** Targets of a row, every second sample from `first` on, that share a stencil. */
export interface Run {
  first: number;
  count: number;
  stencil: Stencil;
}

export function inOrder<Item>(items: readonly Item[], direction: Direction): readonly Item[] {
  return direction > 0 ? items : items.toReversed();
}

export function reachOf(terms: Term[]): number {
  return Math.max(0, ...terms.map(({ distance }) => Math.abs(distance)));
}

/** One run for the inside of a row, and one for each target within `reach` of an end. */
export function planRuns(
  width: number,
  parity: number,
  reach: number,
  stencilAt: (x: number) => Stencil,
): Run[] {
  const runs: Run[] = [];
  for (let first = parity; first < width; ) {
    const count = first < reach ? 1 : Math.max(1, (width - reach - first + 1) >> 1);
    runs.push({ first, count, stencil: stencilAt(first) });
    first += 2 * count;
  }
  return runs;
}

export function liftRuns(
  runs: readonly Run[],
  direction: Direction,
  data: Int32Array,
  rowStart: number,
): void {
  for (const { first, count, stencil } of inOrder(runs, direction)) {
    const start = rowStart + first + (direction > 0 ? 0 : 2 * count - 2);
    lift(stencil, direction, data, start, count, 2 * direction);
  }
}

/** Adds the rounded sum to, or takes it from, `count` targets that lie `stride` apart. */
export function lift(
  stencil: Stencil,
  direction: Direction,
  data: Int32Array,
  start: number,
  count: number,
  stride: number,
): void {
  const { terms, divisor, rounding } = stencil;
  const end = start + count * stride;
  if (terms.length === 2) {
    const [{ distance: distanceA, weight: weightA }, { distance: distanceB, weight: weightB }] = terms;
    for (let target = start; target !== end; target += stride) {
      const sum = weightA * data[target + distanceA] + weightB * data[target + distanceB];
      data[target] += direction * round(rounding, sum / divisor);
    }
    return;
  }
  for (let target = start; target !== end; target += stride) {
    let sum = 0;
    for (let index = 0; index < terms.length; index++) {
      sum += terms[index].weight * data[target + terms[index].distance];
    }
    data[target] += direction * round(rounding, sum / divisor);
  }
}
