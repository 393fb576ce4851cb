// The decision rules of Heijmans, Pesquet-Popescu and Piella. Each smooths a sample in one of two ways, chosen so
// that the result shows which it was.
import { type Neighbour, weigh } from './neighbours.js';

/** A gradient is the sample less a neighbour. */
export interface UpdateRule {
  /** The weights of the neighbours, for decision 0 and decision 1. */
  filters: readonly (readonly number[])[];
  /** The filter of the paper's non-adaptive baseline, if it is not that of decision 0. */
  baseline?: readonly number[];
  decide(gradients: number[]): boolean;
  /** Gives the same answer from the gradients of the updated sample. */
  infer(gradients: number[]): boolean;
}

export type RuleMaker = (neighbours: Neighbour[], threshold: number) => UpdateRule;

/** Keeps exact ties on one side of a threshold, whatever the floating-point error. */
const MARGIN = 1 + 1e-9;

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
const weightsOf = (neighbours: Neighbour[]): number[] => neighbours.map(({ weight }) => weight);

export function updateSample(rule: UpdateRule, sample: number, neighbours: number[]): number {
  const gradients = neighbours.map((neighbour) => sample - neighbour);
  return sample - weigh(rule.filters[Number(rule.decide(gradients))], gradients);
}

export function restoreSample(rule: UpdateRule, updated: number, neighbours: number[]): number {
  const filter = rule.filters[Number(rule.infer(neighbours.map((neighbour) => updated - neighbour)))];
  return (updated - weigh(filter, neighbours)) / (1 - sum(filter));
}

/** The update in proportion to `weights` that leaves the least white noise. */
export function leastNoiseFilter(weights: number[]): number[] {
  const total = sum(weights);
  return weights.map((weight) => (weight * total) / (weigh(weights, weights) + total * total));
}

/** Smooths unless the weighted Euclidean norm of the gradients passes the threshold. Smoothing cannot raise it. */
export const quadraticRule: RuleMaker = (neighbours, threshold) => {
  const weights = weightsOf(neighbours);
  const isEdge = (gradients: number[]): boolean =>
    weigh(
      weights,
      gradients.map((gradient) => gradient ** 2),
    ) >
    threshold ** 2 * MARGIN;
  return { filters: [leastNoiseFilter(weights), []], decide: isEdge, infer: isEdge };
};

/** Judges by a weighted sum of the gradients. The filters are those weights times `flat` and times `edge`. */
export function derivativeRule(flat: number, edge: number): RuleMaker {
  return (neighbours, threshold) => {
    const weights = weightsOf(neighbours);
    const filters = [flat, edge].map((factor) => weights.map((weight) => factor * weight));
    const passes =
      (limit: number) =>
      (gradients: number[]): boolean =>
        Math.abs(weigh(weights, gradients)) > limit * MARGIN;
    // Smoothing scales the sum by the sample's own weight.
    return { filters, decide: passes(threshold), infer: passes(threshold * Math.abs(1 - sum(filters[0]))) };
  };
}

/** Smooths along the axis with the smaller second difference, along the row if they are equal. */
export const directionalRule: RuleMaker = (neighbours) => {
  const [alongRow, alongColumn] = (['across', 'down'] as const).map((axis) =>
    neighbours.map((neighbour) => (neighbour[axis] === 0 ? 0 : 1 / 4)),
  );
  const isVertical = (gradients: number[]): boolean =>
    Math.abs(weigh(alongRow, gradients)) > Math.abs(weigh(alongColumn, gradients)) * MARGIN;
  const baseline = neighbours.map(() => 1 / 8);
  return { filters: [alongRow, alongColumn], baseline, decide: isVertical, infer: isVertical };
};

export function withoutAdaptation({ filters, baseline = filters[0] }: UpdateRule): UpdateRule {
  return { filters: [baseline], decide: () => false, infer: () => false };
}
