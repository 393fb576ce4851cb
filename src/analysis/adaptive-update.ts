// Adaptive update lifting, after Heijmans, Pesquet-Popescu and Piella. A low sample is smoothed only where its
// surroundings are flat, and the decoder tells from the result whether it was. Smoothing merges integers, so this
// inverts in real arithmetic only.
import { mirror } from '../wavelet/extension.js';
import { type Direction, inOrder } from '../wavelet/stencil.js';
import type { RealPlane } from './bands.js';

/** A gradient is the sample less a neighbour. */
interface UpdateRule {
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
type Selector = (x: number, y: number) => boolean;

/** Half of a level: it updates some samples, then predicts as many from the mean of their neighbours. */
interface Stage {
  /** One of each opposite pair of neighbours. */
  axes: Offset[];
  isUpdated: Selector;
  isPredicted: Selector;
}

const STAGES: Stage[] = [
  {
    axes: [
      [1, 0],
      [0, 1],
    ],
    isUpdated: (x, y) => (x + y) % 2 === 0,
    isPredicted: (x, y) => (x + y) % 2 === 1,
  },
  {
    axes: [
      [1, 1],
      [1, -1],
    ],
    isUpdated: (x, y) => ((x | y) & 1) === 0,
    isPredicted: (x, y) => (x & y & 1) === 1,
  },
];

/** Replaces each chosen sample by a function of it and its mirrored neighbours. */
function visit(
  { width, height, data }: RealPlane,
  offsets: Offset[],
  isChosen: Selector,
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

function liftStage(stage: Stage, plane: RealPlane, maxValue: number, direction: Direction): void {
  // Along a side of one sample, the mirrored neighbour would be the sample itself.
  const offsets = stage.axes
    .filter(([across, down]) => (across === 0 || plane.width > 1) && (down === 0 || plane.height > 1))
    .flatMap(([across, down]): Offset[] => [
      [across, down],
      [-across, -down],
    ]);
  if (offsets.length === 0) return;
  const rule = quadraticRule(offsets.length, THRESHOLD_SHARE * maxValue);
  const change = direction > 0 ? updateSample : restoreSample;
  const mean = offsets.map(() => 1 / offsets.length);
  const update = (): void =>
    visit(plane, offsets, stage.isUpdated, (sample, around) => change(rule, sample, around));
  const predict = (): void =>
    visit(plane, offsets, stage.isPredicted, (sample, around) => sample - direction * weigh(mean, around));
  for (const step of inOrder([update, predict], direction)) step();
}

/** One level in place: two quincunx stages, on the axial neighbours and then on the diagonal ones. */
export function liftAdaptiveUpdate(plane: RealPlane, maxValue: number, direction: Direction): void {
  for (const stage of inOrder(STAGES, direction)) liftStage(stage, plane, maxValue, direction);
}
