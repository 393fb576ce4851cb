// How `iwt bank` writes banks on other lattices.
import type { LatticeBank } from '../../banklab/lattices/bank.js';
import { filterRows } from '../../banklab/lattices/json.js';
import { formatLatticeStep, formatNumber } from '../../banklab/notation.js';
import { formatTable } from '../text.js';

export function latticeStepLines({ lattice, steps }: LatticeBank): string[] {
  const split =
    lattice === 'quincunx'
      ? 'x[i,j] is in column i and row j; s are those with i + j even, and d the others'
      : `channel k is x[${lattice}n+k]; channel 0 becomes the low band`;
  const order =
    lattice === 'quincunx'
      ? 'a level then runs the steps on s alone, turned by 45 degrees'
      : 'the rows are lifted first, then the columns';
  return [split, ...steps.map((step) => formatLatticeStep(lattice, step)), '', order];
}

export function latticeFilterLines(bank: LatticeBank): string[] {
  const rows = filterRows(bank).flatMap((filter, channel) =>
    filter.map((row, line) => [
      line ? '' : `channel ${channel}`,
      ...row.map((weight) => formatNumber(weight, 6)),
    ]),
  );
  return formatTable(rows, 'l'.padEnd(Math.max(...rows.map(({ length }) => length)), 'r'));
}

const BLACK = ['black  -= mean of its 3 red neighbours', 'red    += mean of its 3 black neighbours / 2'];
const YELLOW = ['yellow -= mean of its 6 blue neighbours', 'blue   += mean of its 3 yellow neighbours / 3'];

export const GRID_STEP_LINES: Record<string, string[] | undefined> = {
  hexagonal: [...BLACK, 'red is a triangular grid', ...YELLOW, 'blue is a hexagonal grid'],
  triangular: [...YELLOW, 'blue is a hexagonal grid', ...BLACK, 'red is a triangular grid'],
};
