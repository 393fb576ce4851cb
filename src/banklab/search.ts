// Design by exhaustive search, as in Adams, "Reversible Integer-to-Integer Wavelet Transforms for Image Coding",
// 4.4.2: every linear-phase bank with steps of given lengths and short dyadic weights is tried.
import { IwtError } from '../errors.js';
import { listBanks } from '../wavelet/index.js';
import { add, laurent, modulate, monomial, sum } from './laurent.js';
import { range } from './lists.js';
import { codingGain, selectivity } from './measures.js';
import { countMoments } from './moments.js';
import type { Filters } from './polyphase.js';
import { type Step, stepFilters, stepKey } from './steps.js';
import { hasFeedback, liftingSteps, linearStep, resolveSubject } from './subject.js';
import { LEVELS } from './trials.js';

/** The thesis's conditions (4.41). */
const LEAST_MOMENTS = 2;
const WORST_SELECTIVITY = 0.25;
const LEAST_CODING_GAIN = 9;
/** A rough integral, with this much allowance, spares most banks the exact one. */
const ROUGH = { points: 8, allowance: 1.1 };
const MAX_TRIALS = 400_000;

export const USUAL_SHAPES = [
  [2, 2],
  [4, 2],
  [2, 4],
  [4, 4],
  [2, 2, 4],
  [1, 1, 3],
  [1, 1, 5],
  [1, 3, 3],
];

export interface SearchOptions {
  /** Each lists the taps of the steps in turn. Even counts give filters of odd length, and odd counts the others. */
  shapes: readonly (readonly number[])[];
  /** Weights are multiples of 2^-bits, from -1 to 1. */
  bits: number;
  /** Only the weights that need no multiplication. */
  powersOfTwo?: boolean;
}

export interface Find {
  /** The lengths of the two analysis filters, as in 5/3. */
  filters: string;
  /** The built-in bank with the same steps, rounding aside. */
  knownAs?: string;
  steps: Step[];
  moments: { analysis: number; synthesis: number };
  /** In dB, at six levels. */
  codingGain: number;
  selectivity: { low: number; high: number };
}

/** The banks that meet the conditions, by falling coding gain. */
export function searchBanks({ shapes, bits, powersOfTwo }: SearchOptions): Find[] {
  const weights = range(2 ** (bits + 1) + 1)
    .map((index) => index / 2 ** bits - 1)
    .filter((weight) => !powersOfTwo || weight === 0 || Number.isInteger(Math.log2(Math.abs(weight))));
  const spaces = [...new Map(shapes.map((shape) => [`${shape}`, shape])).values()].map((shape) => {
    checkShape(shape, weights.length);
    return shape.map((length, index) => stepChoices(index, length, weights));
  });
  const known = knownSteps();
  return spaces
    .flatMap((space) =>
      [...withZerosInPlace(space, [], [1, 1], [1, -1])].flatMap((steps) => assess(steps) ?? []),
    )
    .map((find) => ({ ...find, knownAs: known.get(find.steps.map(stepKey).join()) }))
    .sort((a, b) => b.codingGain - a.codingGain);
}

function checkShape(shape: readonly number[], weightCount: number): void {
  const isOddFamily = shape.every((length) => length % 2 === 0);
  if (shape.length < 2 || !(isOddFamily || (shape[0] === 1 && shape.every((length) => length % 2 === 1)))) {
    throw new IwtError(
      'invalid-option',
      `steps of ${shape} taps keep no symmetry; give two or more even counts, or odd ones that start with 1`,
    );
  }
  // The zeros at DC and at Nyquist each settle one weight of a bank of odd length.
  const free = sum(shape.map((length) => length >> 1)) - (isOddFamily ? 2 : 0);
  const trials = weightCount ** Math.max(free, ...shape.map((length) => length >> 1));
  if (trials > MAX_TRIALS) {
    throw new IwtError(
      'invalid-option',
      `steps of ${shape} taps leave ${trials.toPrecision(2)} banks to try, over the limit of ${MAX_TRIALS}; use fewer --bits, or --powers-of-two`,
    );
  }
}

/** The steps of the thesis's forms (4.1) and (4.2). The outermost weight is not 0, or the step would be shorter. */
function stepChoices(index: number, length: number, weights: readonly number[]): Step[] {
  const type = index % 2 ? 'update' : 'predict';
  const half = length >> 1;
  const sides = range(half)
    .reduce((lists: number[][]) => lists.flatMap((list) => weights.map((weight) => [...list, weight])), [[]])
    .filter(([outermost]) => outermost !== 0);
  if (length % 2 === 0) {
    const offset = type === 'predict' ? 1 - half : -half;
    return sides.map((side) => ({ type, filter: laurent([...side, ...side.toReversed()], offset) }));
  }
  // Banks of even length begin with the difference and the mean of each pair.
  const centre = monomial([-1, 1 / 2][index] ?? 0);
  return sides.map((side) => ({
    type,
    filter: add(centre, laurent([...side, 0, ...side.map((weight) => -weight).reverse()], -half)),
  }));
}

type Response = readonly [s: number, d: number];

/**
 * The lists of steps whose high-pass stops DC and whose low-pass stops Nyquist. Those two signals are constant in
 * each channel, so only the sum of a step's taps acts on them, and a channel is settled by its last step.
 */
function* withZerosInPlace(
  space: Step[][],
  taken: Step[],
  dc: Response,
  nyquist: Response,
): Generator<Step[]> {
  const index = taken.length;
  if (index === space.length) {
    yield taken;
    return;
  }
  for (const step of space[index]) {
    const weight = sum(step.filter.taps);
    const isPredict = step.type === 'predict';
    const left = isPredict ? dc[1] + weight * dc[0] : nyquist[0] + weight * nyquist[1];
    if (index >= space.length - 2 && left !== 0) continue;
    const lift = ([s, d]: Response): Response => (isPredict ? [s, d + weight * s] : [s + weight * d, d]);
    yield* withZerosInPlace(space, [...taken, step], lift(dc), lift(nyquist));
  }
}

function selective(filters: Filters, limit: number, points?: number): Find['selectivity'] | undefined {
  const deviation = selectivity(filters, points);
  return deviation && Math.max(deviation.low, deviation.high) <= limit ? deviation : undefined;
}

function assess(steps: Step[]): Find | undefined {
  const filters = stepFilters(steps);
  if (!selective(filters, ROUGH.allowance * WORST_SELECTIVITY, ROUGH.points)) return undefined;
  const [analysis, synthesis] = [filters.high, modulate(filters.low)].map(
    (filter) => countMoments(filter).count,
  );
  if (Math.max(analysis, synthesis) < LEAST_MOMENTS) return undefined;
  const [deviation, gain] = [selective(filters, WORST_SELECTIVITY), codingGain(filters, LEVELS)];
  if (!deviation || gain < LEAST_CODING_GAIN) return undefined;
  return {
    filters: `${filters.low.taps.length}/${filters.high.taps.length}`,
    steps,
    moments: { analysis, synthesis },
    codingGain: gain,
    selectivity: deviation,
  };
}

/** Of built-in banks with the same steps, the first in the list gives its name. */
function knownSteps(): Map<string, string> {
  const subjects = listBanks()
    .map(({ name }) => resolveSubject(name))
    .filter((subject) => !hasFeedback(subject));
  return new Map(
    subjects
      .reverse()
      .map((subject) => [liftingSteps(subject)?.map(linearStep).map(stepKey).join() ?? '', subject.name]),
  );
}
