// Adaptive update lifting, after Heijmans, Pesquet-Popescu and Piella. A low sample is smoothed only where its
// surroundings are flat, and the decoder tells from the result whether it was. Smoothing merges integers, so this
// inverts in real arithmetic only.
import { mirror } from '../wavelet/extension.js';
import { type Direction, inOrder } from '../wavelet/stencil.js';
import type { RealPlane } from './bands.js';

/** A gradient is the sample less a neighbour. */
export interface UpdateRule {
  /** The weights of the neighbours, for decision 0 and decision 1. */
  filters: readonly (readonly number[])[];
  decide(gradients: number[]): boolean;
  /** Gives the same answer from the gradients of the updated sample. */
  infer(gradients: number[]): boolean;
}

/** The paper's threshold for 8 bits. */
const THRESHOLD_SHARE = 60 / 255;

function weigh(filter: readonly number[], values: number[]): number {
  return filter.reduce((sum, weight, index) => sum + weight * values[index], 0);
}

export function updateSample(rule: UpdateRule, sample: number, neighbours: number[]): number {
  const gradients = neighbours.map((neighbour) => sample - neighbour);
  return sample - weigh(rule.filters[Number(rule.decide(gradients))], gradients);
}

export function restoreSample(rule: UpdateRule, updated: number, neighbours: number[]): number {
  const filter = rule.filters[Number(rule.infer(neighbours.map((neighbour) => updated - neighbour)))];
  const ownWeight = filter.reduce((rest, weight) => rest - weight, 1);
  return (updated - weigh(filter, neighbours)) / ownWeight;
}

/** The update in proportion to `weights` that leaves the least white noise. */
export function leastNoiseFilter(weights: number[]): number[] {
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => (weight * total) / (weigh(weights, weights) + total * total));
}

/** Smooths unless the Euclidean norm of the gradients passes the threshold. Smoothing cannot raise that norm. */
export function quadraticRule(neighbourCount: number, threshold: number): UpdateRule {
  // The margin keeps exact ties on one side, whatever the floating-point error.
  const isEdge = (gradients: number[]): boolean => weigh(gradients, gradients) > threshold ** 2 * (1 + 1e-9);
  return { filters: [leastNoiseFilter(Array(neighbourCount).fill(1)), []], decide: isEdge, infer: isEdge };
}

type Offset = readonly [across: number, down: number];

const AXIAL: Offset[] = [-1, 1].flatMap((side): Offset[] => [
  [side, 0],
  [0, side],
]);
const DIAGONAL: Offset[] = [-1, 1].flatMap((side): Offset[] => [
  [side, -1],
  [side, 1],
]);

/** Replaces each chosen sample by a function of it and its mirrored neighbours. */
function visit(
  { width, height, data }: RealPlane,
  offsets: Offset[],
  isChosen: (x: number, y: number) => boolean,
  change: (sample: number, neighbours: number[]) => number,
): void {
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (!isChosen(x, y)) continue;
      const neighbours = offsets.map(
        ([across, down]) => data[mirror(y + down, height) * width + mirror(x + across, width)],
      );
      data[y * width + x] = change(data[y * width + x], neighbours);
    }
  }
}

/** One level in place: two quincunx stages, on the axial neighbours and then on the diagonal ones. */
export function liftAdaptiveUpdate(plane: RealPlane, maxValue: number, direction: Direction): void {
  const stage = (offsets: Offset[], role: (x: number, y: number) => number): (() => void)[] => {
    const usable = offsets.filter(
      ([across, down]) => (!across || plane.width > 1) && (!down || plane.height > 1),
    );
    if (usable.length === 0) return [];
    const rule = quadraticRule(usable.length, THRESHOLD_SHARE * maxValue);
    const mean = usable.map(() => 1 / usable.length);
    const update = (sample: number, neighbours: number[]): number =>
      (direction > 0 ? updateSample : restoreSample)(rule, sample, neighbours);
    const predict = (sample: number, neighbours: number[]): number =>
      sample - direction * weigh(mean, neighbours);
    return [update, predict].map(
      (change, wanted) => () => visit(plane, usable, (x, y) => role(x, y) === wanted, change),
    );
  };
  // A sample's role is 0 if the stage updates it, 1 if it predicts it, and -1 if it leaves it alone.
  const steps = [
    ...stage(AXIAL, (x, y) => (x + y) & 1),
    ...stage(DIAGONAL, (x, y) => ((x + y) & 1 ? -1 : x & 1)),
  ];
  for (const step of inOrder(steps, direction)) step();
}
