// Separable lifting as a row pipeline, after Chrysafis and Ortega: a row is lifted along its length as it
// arrives, and each vertical step trails the one before it by just enough rows.
import type { Plane } from '../image.js';
import { type Lifting, type LiftingStep, stepTerms, type Term, targetParity } from './bank.js';
import { extendTerms } from './extension.js';
import { type Direction, inOrder, lift, liftRuns, planRuns, type Run, reachOf } from './stencil.js';

/** A plane of which only the rows now in the pipeline need be in `data`. */
interface RowStore extends Plane {
  rowStart(y: number): number;
}

interface Stage {
  step: LiftingStep;
  terms: Term[];
  reach: number;
  /** The stage works on row y once row y + delay has arrived. */
  delay: number;
}

function planStages({ steps, extension }: Lifting, height: number): Stage[] {
  const stages: Stage[] = [];
  for (const step of steps) {
    const terms = stepTerms(step);
    const reach = extension === 'periodic' ? height : reachOf(terms);
    // Wait until the stage before has written what this one reads, and has read what this one overwrites.
    const before = stages.at(-1) ?? { delay: 0, reach: 0 };
    stages.push({ step, terms, reach, delay: before.delay + Math.max(reach, before.reach) });
  }
  return stages;
}

/** All the steps along one row, in order. */
export function planRow({ extension, steps }: Lifting, width: number): Run[] {
  if (width === 1) return [];
  return steps.flatMap((step) => {
    const terms = stepTerms(step);
    return planRuns(width, targetParity(step), reachOf(terms), (x) => ({
      terms: extendTerms(terms, extension, x, width),
      divisor: step.divisor,
      rounding: step.rounding,
    }));
  });
}

/** One level. Analysis visits the rows from the top; synthesis from the bottom, as feedback steps require. */
export function liftPipelined(lifting: Lifting, direction: Direction, store: RowStore): void {
  const { width, height, data } = store;
  const rowRuns = planRow(lifting, width);
  const stages = height === 1 ? [] : planStages(lifting, height);

  const liftArrivedRow = (y: number): void => {
    if (y < height) liftRuns(rowRuns, direction, data, store.rowStart(y));
  };
  const verticalStages = stages.map(({ step, terms, delay }) => (arrived: number): void => {
    const y = arrived - delay;
    if (y < 0 || y >= height || (y & 1) !== targetParity(step)) return;
    const start = store.rowStart(y);
    const placed = extendTerms(terms, lifting.extension, y, height).map(({ distance, weight }) => ({
      distance: store.rowStart(y + distance) - start,
      weight,
    }));
    lift({ terms: placed, divisor: step.divisor, rounding: step.rounding }, direction, data, start, width, 1);
  });

  const operations = inOrder([liftArrivedRow, ...verticalStages], direction);
  const ticks = height + (stages.at(-1)?.delay ?? 0);
  for (let tick = 0; tick < ticks; tick++) {
    for (const operation of operations) operation(direction > 0 ? tick : ticks - 1 - tick);
  }
}

export function liftSeparable(lifting: Lifting, direction: Direction, plane: Plane): void {
  if (lifting.steps.length === 0) return;
  liftPipelined(lifting, direction, { ...plane, rowStart: (y) => y * plane.width });
}
