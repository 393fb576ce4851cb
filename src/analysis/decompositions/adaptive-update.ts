// Adaptive update lifting: the experiments of Heijmans, Pesquet-Popescu and Piella. A low sample is smoothed only where
// its surroundings are flat, and a fixed prediction follows. Smoothing merges integers, so this inverts in real
// arithmetic only.
import { quote } from '../../base/json-fields.js';
import { IwtError } from '../../errors.js';
import { type Direction, inOrder } from '../../wavelet/stencil.js';
import type { RealPlane } from './decomposition.js';
import { inPlace, type Scheme } from './dyadic.js';
import {
  AXIAL,
  addMean,
  type Neighbour,
  pairs,
  QUINCUNX_STAGES,
  type Selector,
  type Stage,
  visit,
  within,
} from './neighbours.js';
import {
  derivativeRule,
  directionalRule,
  quadraticRule,
  type RuleMaker,
  restoreSample,
  type UpdateRule,
  updateSample,
  withoutAdaptation,
} from './update-rules.js';

/** Updates the chosen samples from these neighbours. */
type Update = (neighbours: Neighbour[], isLow: Selector) => void;

/** The steps of one level, in the order of analysis. */
type Lattice = (
  plane: RealPlane,
  direction: Direction,
  around: Neighbour[],
  update: Update,
) => (() => void)[];

/** Each stage updates its low samples, then predicts the others by the mean of their nearest neighbours. */
function inStages(stages: Stage[], nearest: Neighbour[]): Lattice {
  return (plane, direction, around, update) =>
    stages.flatMap(({ isLow, isDetail, orient }) => [
      () => update(around.map(orient), isLow),
      () => addMean(plane, nearest.map(orient), isDetail, -1, direction),
    ]);
}

const quincunx = inStages(QUINCUNX_STAGES, AXIAL);

const lines = inStages(
  [
    { isLow: (x) => (x & 1) === 0, isDetail: (x) => (x & 1) === 1, orient: (same) => same },
    {
      isLow: (_, y) => (y & 1) === 0,
      isDetail: (_, y) => (y & 1) === 1,
      orient: ({ across, down, weight }) => ({ across: down, down: across, weight }),
    },
  ],
  pairs(1, [1, 0]),
);

/** The corner of each 2x2 block is updated. Its other samples lose all that lies above and to the left in it. */
const square: Lattice = (plane, direction, around, update) => {
  const predict = (column: number, row: number, ...offsets: number[][]): void => {
    const earlier = offsets.map(([across, down]) => ({ across, down, weight: 1 }));
    addMean(plane, earlier, (x, y) => (x & 1) === column && (y & 1) === row, -earlier.length, direction);
  };
  return [
    () => update(around, (x, y) => ((x | y) & 1) === 0),
    () => predict(1, 0, [-1, 0]),
    () => predict(0, 1, [0, -1]),
    () => predict(1, 1, [-1, -1], [-1, 0], [0, -1]),
  ];
};

const knights = pairs(1 / Math.sqrt(5), [2, 1], [1, 2], [2, -1], [1, -2]);
const block = (corner: number): Neighbour[] => [...AXIAL, ...pairs(corner, [1, 1], [1, -1])];
const line = (near: number, far: number): Neighbour[] => [...pairs(near, [1, 0]), ...pairs(far, [3, 0])];

/** In the paper's order from 7.2.1 on, and then its three for signals. The thresholds are its own, for 8 bits. */
const EXPERIMENTS: Record<string, [Lattice, Neighbour[], RuleMaker, threshold: number]> = {
  quadratic: [quincunx, AXIAL, quadraticRule, 60],
  wide: [quincunx, [...AXIAL, ...knights], quadraticRule, 82.5],
  laplacian: [quincunx, AXIAL, derivativeRule(1 / 5, 1 / 20), 20],
  'square-derivative': [square, block(-1 / 2), derivativeRule(1 / 4, 0), 10],
  'square-quadratic': [square, block(1 / 2), quadraticRule, 61],
  directional: [square, AXIAL, directionalRule, 0],
  'line-quadratic': [lines, line(1, 1 / 3), quadraticRule, 18],
  'line-sum': [lines, line(1, 1), derivativeRule(1 / 5, 0), 18],
  // The paper prints +4/35, which breaks its own condition for reconstruction.
  'line-cubic': [lines, line(-3, 1 / 3), derivativeRule(-4 / 35, 0), 3.4],
};

export const UPDATE_RULES = Object.keys(EXPERIMENTS);

/** The scheme for `adaptive-update[:RULE][:THRESHOLD|:fixed]`, if the name is of that kind. */
export function findAdaptiveUpdate(name: string, peak: number): Scheme | undefined {
  const [family, ...words] = name.toLowerCase().split(':');
  if (family !== 'adaptive-update') return undefined;
  const [rule, setting, excess] = UPDATE_RULES.includes(words[0]) ? words : [UPDATE_RULES[0], ...words];
  if (excess !== undefined || !/^(fixed|\d+(\.\d+)?)$/.test(setting ?? 'fixed')) {
    throw new IwtError(
      'invalid-option',
      `unknown bank ${quote(name)}; use adaptive-update[:RULE][:THRESHOLD|:fixed] with one of ${UPDATE_RULES.join(', ')}`,
    );
  }
  const [lattice, around, makeRule, usual] = EXPERIMENTS[rule];
  const ruleFor = (neighbours: Neighbour[]): UpdateRule =>
    setting === 'fixed'
      ? withoutAdaptation(makeRule(neighbours, 0))
      : makeRule(neighbours, setting === undefined ? (usual / 255) * peak : Number(setting));
  return inPlace(name.toLowerCase(), (plane, direction) => {
    const update: Update = (neighbours, isLow) => {
      const present = within(plane, neighbours);
      if (present.length === 0) return;
      const [chosen, change] = [ruleFor(present), direction > 0 ? updateSample : restoreSample];
      visit(plane, present, isLow, (sample, values) => change(chosen, sample, values));
    };
    for (const step of inOrder(lattice(plane, direction, around, update), direction)) step();
  });
}
