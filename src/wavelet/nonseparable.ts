// Linear banks whose steps read in both directions at once.
import type { Rounding } from '../base/rounding.js';
import type { Plane } from '../image.js';
import { type Lifting, type LiftingStep, stepTerms } from './bank.js';
import { INTERPOLATING_2_2 } from './bank-table.js';
import { mirror } from './extension.js';
import { liftSeparable } from './separable.js';
import { type Direction, inOrder, liftRuns, planRuns, type Run } from './stencil.js';

interface GridTerm {
  down: number;
  across: number;
  weight: number;
}

/** Changes the samples of one of the four phases. */
interface GridStep {
  rowParity: number;
  columnParity: number;
  terms: GridTerm[];
  rounding: Rounding;
}

function horizontal(step: LiftingStep): GridTerm[] {
  return stepTerms(step).map(({ distance, weight }) => ({
    down: 0,
    across: distance,
    weight: weight / step.divisor,
  }));
}

function vertical(step: LiftingStep): GridTerm[] {
  return horizontal(step).map(({ across, weight }) => ({ down: across, across: 0, weight }));
}

/** The step along both axes, and `sign` times their product. */
function bothWays(step: LiftingStep, sign: number): GridTerm[] {
  const product = vertical(step).flatMap(({ down, weight: outer }) =>
    horizontal(step).map(({ across, weight }) => ({ down, across, weight: sign * outer * weight })),
  );
  return [...horizontal(step), ...vertical(step), ...product];
}

/** Strutz and Rennert's four steps that, but for rounding, equal a predict and an update along both axes. */
function mergePair(predict: LiftingStep, update: LiftingStep): GridStep[] {
  const { rounding } = predict;
  return [
    { rowParity: 1, columnParity: 1, terms: bothWays(predict, 1), rounding },
    { rowParity: 0, columnParity: 1, terms: [...horizontal(predict), ...vertical(update)], rounding },
    { rowParity: 1, columnParity: 0, terms: [...vertical(predict), ...horizontal(update)], rounding },
    { rowParity: 0, columnParity: 0, terms: bothWays(update, -1), rounding },
  ];
}

function redBlackSteps(): GridStep[] {
  const axial = (weight: number): GridTerm[] =>
    [-1, 1].flatMap((side) => [
      { down: side, across: 0, weight },
      { down: 0, across: side, weight },
    ]);
  const diagonal = (weight: number): GridTerm[] =>
    [-1, 1].flatMap((down) => [-1, 1].map((across) => ({ down, across, weight })));
  return [
    { rowParity: 0, columnParity: 1, terms: axial(-1 / 4), rounding: 'bceil' },
    { rowParity: 1, columnParity: 0, terms: axial(-1 / 4), rounding: 'bceil' },
    { rowParity: 0, columnParity: 0, terms: axial(1 / 8), rounding: 'bfloor' },
    { rowParity: 1, columnParity: 1, terms: axial(1 / 8), rounding: 'bfloor' },
    { rowParity: 1, columnParity: 1, terms: diagonal(-1 / 4), rounding: 'bceil' },
    { rowParity: 0, columnParity: 0, terms: diagonal(1 / 8), rounding: 'bfloor' },
  ];
}

function liftGridStep(step: GridStep, direction: Direction, { width, height, data }: Plane): void {
  const reach = Math.max(...step.terms.flatMap(({ down, across }) => [Math.abs(down), Math.abs(across)]));
  const runsOfRow = (y: number): Run[] =>
    planRuns(width, step.columnParity, reach, (x) => ({
      terms: step.terms.map(({ down, across, weight }) => ({
        distance: (mirror(y + down, height) - y) * width + mirror(x + across, width) - x,
        weight,
      })),
      divisor: 1,
      rounding: step.rounding,
    }));
  const innerRuns = runsOfRow(reach);
  for (let y = step.rowParity; y < height; y += 2) {
    liftRuns(y >= reach && y + reach < height ? innerRuns : runsOfRow(y), direction, data, y * width);
  }
}

/** In a single row or column a sample would be its own mirrored neighbour, so `line` takes over there. */
function liftGrid(steps: GridStep[], line: Lifting, direction: Direction, plane: Plane): void {
  if (plane.width === 1 || plane.height === 1) liftSeparable(line, direction, plane);
  else for (const step of inOrder(steps, direction)) liftGridStep(step, direction, plane);
}

/** `lifting` is made of predict/update pairs. */
export function liftMerged(lifting: Lifting, direction: Direction, plane: Plane): void {
  const steps = lifting.steps.flatMap((step, index) =>
    step.type === 'predict' ? mergePair(step, lifting.steps[index + 1]) : [],
  );
  liftGrid(steps, lifting, direction, plane);
}

export function liftRedBlack(direction: Direction, plane: Plane): void {
  liftGrid(redBlackSteps(), INTERPOLATING_2_2, direction, plane);
}
