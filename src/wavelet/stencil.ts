// The inner loop of all linear lifting: along rows, down columns and in two dimensions.
import { AS_FLOOR, type Rounding, round } from '../base/rounding.js';
import type { Term } from './bank.js';

/** 1 analyses; -1 undoes that, by the same operations in the opposite order. */
export type Direction = 1 | -1;

/** A step made concrete: its distances are between indices of one array. */
interface Stencil {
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

/** Adds the rounded sum to, or takes it from, `count` targets that lie `stride` apart. Sums wrap at 32 bits. */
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
  const asFloor = AS_FLOOR[rounding];
  if (asFloor && terms.length > 0 && terms.length <= 4 && (divisor & (divisor - 1)) === 0) {
    const { sign, bias } = asFloor;
    const loop = terms.length <= 2 ? liftTwoTerms : liftFourTerms;
    loop(terms, sign / divisor, bias, sign * direction, data, start, end, stride);
    return;
  }
  for (let target = start; target !== end; target += stride) {
    let sum = 0;
    for (let index = 0; index < terms.length; index++) {
      sum += terms[index].weight * data[target + terms[index].distance];
    }
    data[target] += Math.imul(direction, round(rounding, sum / divisor));
  }
}

// Most steps are short and divide by a power of two, which can go into the weights without changing a bit.
// The two loops below give the same integers as the one above, with everything in registers.
type UnrolledLoop = (
  terms: Term[],
  scale: number,
  bias: number,
  sign: number,
  data: Int32Array,
  start: number,
  end: number,
  stride: number,
) => void;

const NO_TERM: Term = { distance: 0, weight: 0 };

const liftTwoTerms: UnrolledLoop = ([a, b = NO_TERM], scale, bias, sign, data, start, end, stride) => {
  const [atA, atB] = [a.distance | 0, b.distance | 0];
  const weightA = a.weight * scale;
  const weightB = b.weight * scale;
  for (let target = start; target !== end; target += stride) {
    const sum = weightA * data[target + atA] + weightB * data[target + atB];
    data[target] += Math.imul(sign, Math.floor(sum + bias));
  }
};

const liftFourTerms: UnrolledLoop = ([a, b, c, d = NO_TERM], scale, bias, sign, data, start, end, stride) => {
  const [atA, atB, atC, atD] = [a.distance | 0, b.distance | 0, c.distance | 0, d.distance | 0];
  const weightA = a.weight * scale;
  const weightB = b.weight * scale;
  const weightC = c.weight * scale;
  const weightD = d.weight * scale;
  for (let target = start; target !== end; target += stride) {
    const firstPair = weightA * data[target + atA] + weightB * data[target + atB];
    const sum = firstPair + weightC * data[target + atC] + weightD * data[target + atD];
    data[target] += Math.imul(sign, Math.floor(sum + bias));
  }
};
