// Zhang's thesis, algorithm 7.3. Euclid's algorithm fails in two dimensions. But if the wider filter has a partner no
// wider than the other, the two differ by one step, which a linear system finds. That there always is such a partner
// is the thesis's conjecture.
import { refuse } from '../../base/json-fields.js';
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

/** Steps that make both filters up to a gain. Each is symmetric about its middle. */
export function factorQuincunx(filters: readonly Kernel[]): LatticeStep[] {
  for (const noise of NOISES) {
    const steps = peel(
      filters.map((filter) => tapsOf(filter, 0)),
      noise,
    );
    if (steps) return steps;
  }
  refuse(
    'no steps make these filters: each must be symmetric about its middle, and together they must reconstruct perfectly',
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
  const places = tabulate(2 * outer[1] + 1, 2 * outer[0] + 1, (row, column) => ({
    across: column - outer[0],
    down: row - outer[1],
  })).flat();
  const room = outer.map((far, index) => far - inner[index]);
  const unknowns = places.filter((place) => (place.across + place.down) % 2 !== 0 && isWithin(place, room));
  const beyond = places.filter((place) => isWithin(place, outer) && !isWithin(place, inner));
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
