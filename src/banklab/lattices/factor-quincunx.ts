// Zhang's thesis, algorithm 7.3. Euclid's algorithm fails in two dimensions. But if the wider filter has a partner no
// wider than the other, the two differ by one step, which a linear system finds. That there always is such a partner
// is the thesis's conjecture.
import { refuse } from '../../base/json-fields.js';
import { dot } from '../../color/matrix.js';
import { sum } from '../laurent.js';
import { tabulate } from '../lists.js';
import { analysisKernels, type LatticeStep, nearestStep } from './bank.js';
import { IN_PLACE, type Kernel, kernelOf, superpose, type Tap, tapsOf, weightAt } from './kernel.js';
import { bestWeights, NOISES } from './least-squares.js';

const DIRECTIONS = [
  [1, 0],
  [0, 1],
  [1, 1],
  [1, -1],
];

type Place = Pick<Tap, 'across' | 'down'>;

/** How far taps reach from their middle along the axes and the diagonals, which bounds them by an octagon. */
const reach = (taps: readonly Place[]): number[] =>
  DIRECTIONS.map(([x, y]) => Math.max(...taps.map(({ across, down }) => Math.abs(x * across + y * down))));

const isWithin = (place: Place, limits: number[]): boolean =>
  reach([place]).every((far, index) => far <= limits[index]);

const placesWithin = (limits: number[]): Place[] =>
  tabulate(2 * limits[1] + 1, 2 * limits[0] + 1, (row, column) => ({
    across: column - limits[0],
    down: row - limits[1],
  }))
    .flat()
    .filter((place) => isWithin(place, limits));

const isOdd = ({ across, down }: Place): boolean => (across + down) % 2 !== 0;

/**
 * The smallest high-pass that reconstructs with `low`: their product, with one of them modulated, is 0 at every even
 * place but the middle. The thesis's 7.2 finds it by a Gröbner basis; within a known reach it is a linear system.
 */
function partnerOf(low: Tap[], noise: number): Tap[] | undefined {
  const [kernel, outer] = [kernelOf(low), reach(low)];
  const size = Math.hypot(...low.map(({ weight }) => weight));
  for (let margin = Math.min(...outer); margin >= 0; margin--) {
    const room = outer.map((far) => far - margin);
    const unknowns = placesWithin(room);
    const even = placesWithin(outer.map((far, index) => far + room[index])).filter((place) => !isOdd(place));
    const parts = unknowns.map((at) =>
      even.map(
        ({ across, down }) =>
          ((isOdd(at) ? -1 : 1) * weightAt(kernel, across - at.across, down - at.down)) / size,
      ),
    );
    const wanted = even.map(({ across, down }) => Number(across === 0 && down === 0));
    const weights = bestWeights(parts, wanted, noise);
    const isMet = wanted.every(
      (value, place) =>
        Math.abs(
          dot(
            weights,
            parts.map((part) => part[place]),
          ) - value,
        ) <= noise,
    );
    if (isMet)
      return tapsOf(kernelOf(unknowns.map((place, index) => ({ ...place, weight: weights[index] }))), noise);
  }
  return undefined;
}

/** Steps that make both filters up to a gain, or the low-pass alone. Each is symmetric about its middle. */
export function factorQuincunx([low, given]: readonly Tap[][]): LatticeStep[] {
  for (const noise of NOISES) {
    const high = given ?? partnerOf(low, noise);
    const steps = high && peel([low, high], noise);
    if (steps) return steps;
  }
  refuse(
    'no steps make these filters: each must be symmetric about its middle, and they must reconstruct perfectly',
  );
}

function peel(filters: Tap[][], noise: number): LatticeStep[] | undefined {
  const reaches = filters.map((taps) => sum(reach(taps)));
  if (reaches.every((far) => far === 0)) return [];
  const target = reaches[0] > reaches[1] ? 0 : 1;
  const { quotient, rest } = divide(filters[target], filters[1 - target], noise);
  if (rest.length === 0 || sum(reach(rest)) >= reaches[target]) return undefined;
  const earlier = peel(filters.with(target, rest), noise);
  if (!earlier) return undefined;
  // The earlier steps make each filter only up to its gain, which this step must take out.
  const made = analysisKernels({ lattice: 'quincunx', steps: earlier });
  const gains = filters.with(target, rest).map((taps, channel) => gainOver(taps, made[channel]));
  const ratio = gains[1 - target] / gains[target];
  return [
    ...earlier,
    nearestStep(
      target,
      quotient.map((tap) => ({ ...tap, weight: Number((tap.weight * ratio).toPrecision(12)) })),
    ),
  ];
}

/** The multiple of `made` that the taps are. */
function gainOver(taps: readonly Tap[], made: Kernel): number {
  const overlap = sum(taps.map(({ across, down, weight }) => weight * weightAt(made, across, down)));
  return sum(taps.map(({ weight }) => weight ** 2)) / overlap;
}

/** The step whose multiple of `narrow` cancels all of `wide` that lies beyond the reach of `narrow`. */
function divide(wide: Tap[], narrow: Tap[], noise: number): { quotient: Tap[]; rest: Tap[] } {
  const [outer, inner] = [reach(wide), reach(narrow)];
  const [dividend, divisor] = [kernelOf(wide), kernelOf(narrow)];
  const room = outer.map((far, index) => far - inner[index]);
  const unknowns = placesWithin(room).filter(isOdd);
  const beyond = placesWithin(outer).filter((place) => !isWithin(place, inner));
  if (unknowns.length === 0) return { quotient: [], rest: wide };
  const parts = unknowns.map((at) =>
    beyond.map(({ across, down }) => weightAt(divisor, across - at.across, down - at.down)),
  );
  const weights = bestWeights(
    parts,
    beyond.map(({ across, down }) => weightAt(dividend, across, down)),
    noise,
  );
  const quotient = tapsOf(
    kernelOf(unknowns.map((place, index) => ({ ...place, weight: weights[index] }))),
    noise,
  );
  const taken = quotient.map((tap) => [{ ...tap, weight: -tap.weight }, divisor] as const);
  return { quotient, rest: tapsOf(superpose([[IN_PLACE, dividend], ...taken]), noise) };
}
