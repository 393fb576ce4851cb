// Filters in two dimensions. One of a single row serves a line.
import { type Laurent, laurent } from '../laurent.js';
import { tabulate } from '../lists.js';

/** A weight on the sample that lies this far from the one being computed. */
export interface Tap {
  across: number;
  down: number;
  weight: number;
}

/** Weights row by row, on a rectangle whose first sample lies at (left, top). */
export interface Kernel {
  left: number;
  top: number;
  width: number;
  weights: Float64Array;
}

export const IMPULSE: Kernel = { left: 0, top: 0, width: 1, weights: Float64Array.of(1) };
export const IN_PLACE: Tap = { across: 0, down: 0, weight: 1 };

const heightOf = ({ width, weights }: Kernel): number => weights.length / width;

/** The sum of kernels, each moved and scaled by a tap. */
export function superpose(parts: readonly (readonly [Tap, Kernel])[]): Kernel {
  const left = Math.min(...parts.map(([{ across }, kernel]) => kernel.left + across));
  const top = Math.min(...parts.map(([{ down }, kernel]) => kernel.top + down));
  const width = Math.max(...parts.map(([{ across }, kernel]) => kernel.left + across + kernel.width)) - left;
  const height = Math.max(...parts.map(([{ down }, kernel]) => kernel.top + down + heightOf(kernel))) - top;
  const weights = new Float64Array(width * height);
  for (const [{ across, down, weight }, kernel] of parts) {
    let start = (kernel.top + down - top) * width + kernel.left + across - left;
    for (let row = 0; row < kernel.weights.length; row += kernel.width, start += width) {
      for (let x = 0; x < kernel.width; x++) weights[start + x] += weight * kernel.weights[row + x];
    }
  }
  return { left, top, width, weights };
}

export const kernelOf = (taps: readonly Tap[]): Kernel => superpose(taps.map((tap) => [tap, IMPULSE]));

/** The weights that pass this share of the largest; by default, all but the rounding errors of doubles. */
export function tapsOf({ left, top, width, weights }: Kernel, dust = 1e-12): Tap[] {
  const least = dust * weights.reduce((most, weight) => Math.max(most, Math.abs(weight)), 0);
  return Array.from(weights, (weight, index) => ({
    across: left + (index % width),
    down: top + Math.floor(index / width),
    weight,
  })).filter(({ weight }) => Math.abs(weight) > least);
}

export function weightAt(kernel: Kernel, across: number, down: number): number {
  const x = across - kernel.left;
  return (x >= 0 && x < kernel.width ? kernel.weights[(down - kernel.top) * kernel.width + x] : 0) ?? 0;
}

/** Rows of odd length, in an odd number, whose middle is the sample being computed. */
export function centredRows(taps: readonly Tap[]): number[][] {
  const [across, down] = (['across', 'down'] as const).map((axis) =>
    Math.max(...taps.map((tap) => Math.abs(tap[axis]))),
  );
  const kernel = kernelOf(taps);
  return tabulate(2 * down + 1, 2 * across + 1, (row, column) =>
    weightAt(kernel, column - across, row - down),
  );
}

export const lineFilter = ({ left, weights }: Kernel): Laurent => laurent([...weights], left);
