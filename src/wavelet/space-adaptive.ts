// Space-adaptive lifting, after Claypoole, Baraniuk and Nowak: the S transform, then in each block whichever
// predictor leaves the smallest details. The paper chooses for each sample, which costs more bits than it saves.
import { IwtError } from '../errors.js';
import type { Plane } from '../image.js';
import { S_BANK, SLOPE_PREDICTORS } from './bank-table.js';
import { type Axis, alongBothAxes } from './lines.js';
import { planRow } from './separable.js';
import { type Direction, liftRuns, type Run } from './stencil.js';

const BLOCK_EDGE = 32;
const CHOICE_COUNT = 4;

/** Two bits a block, low bits first: the blocks of the row pass, then those of the column pass. */
class Choices {
  readonly bytes: Uint8Array;
  private readonly blocks: number;

  constructor({ width, height }: Plane) {
    this.blocks = Math.ceil(width / BLOCK_EDGE) * Math.ceil(height / BLOCK_EDGE);
    this.bytes = new Uint8Array(Math.ceil(this.blocks / 2));
  }

  get(axis: Axis, block: number): number {
    const index = this.indexOf(axis, block);
    return (this.bytes[index >> 2] >> (2 * (index & 3))) & 3;
  }

  set(axis: Axis, block: number, choice: number): void {
    const index = this.indexOf(axis, block);
    this.bytes[index >> 2] |= choice << (2 * (index & 3));
  }

  private indexOf(axis: Axis, block: number): number {
    return axis === 'rows' ? block : this.blocks + block;
  }
}

/** Works out, a row at a time, what each choice would add to each detail. Choice 0 adds nothing. */
class Corrections {
  readonly byChoice: Int32Array[];
  private readonly predictors: Run[][];

  constructor(width: number) {
    this.byChoice = Array.from({ length: CHOICE_COUNT }, () => new Int32Array(width));
    this.predictors = SLOPE_PREDICTORS.map((step) => planRow({ ...S_BANK, steps: [step] }, width));
  }

  update(row: Int32Array): void {
    this.predictors.forEach((runs, index) => {
      const line = this.byChoice[index + 1];
      for (let x = 0; x < row.length; x++) line[x] = x & 1 ? 0 : row[x];
      liftRuns(runs, 1, line, 0);
    });
  }
}

/** Calls `visit` for each row with its corrections and the number of its first block. */
function forEachRow(
  { width, height, data }: Plane,
  visit: (row: Int32Array, corrections: Int32Array[], firstBlock: number) => void,
): void {
  const corrections = new Corrections(width);
  for (let y = 0; y < height; y++) {
    const row = data.subarray(y * width, (y + 1) * width);
    corrections.update(row);
    visit(row, corrections.byChoice, Math.floor(y / BLOCK_EDGE) * Math.ceil(width / BLOCK_EDGE));
  }
}

function choose(rows: Plane, axis: Axis, choices: Choices): void {
  const blocks = Math.ceil(rows.width / BLOCK_EDGE) * Math.ceil(rows.height / BLOCK_EDGE);
  const costs = new Float64Array(blocks * CHOICE_COUNT);
  forEachRow(rows, (row, corrections, firstBlock) => {
    for (let x = 1; x < row.length; x += 2) {
      const block = firstBlock + Math.floor(x / BLOCK_EDGE);
      // Bit lengths follow the coded size better than magnitudes, which a few edges would dominate.
      for (let choice = 0; choice < CHOICE_COUNT; choice++) {
        costs[block * CHOICE_COUNT + choice] += 32 - Math.clz32(Math.abs(row[x] + corrections[choice][x]));
      }
    }
  });
  for (let block = 0; block < blocks; block++) {
    const own = costs.subarray(block * CHOICE_COUNT, (block + 1) * CHOICE_COUNT);
    choices.set(axis, block, own.indexOf(Math.min(...own)));
  }
}

function correct(rows: Plane, axis: Axis, choices: Choices, direction: Direction): void {
  forEachRow(rows, (row, corrections, firstBlock) => {
    for (let x = 1; x < row.length; x += 2) {
      row[x] += direction * corrections[choices.get(axis, firstBlock + Math.floor(x / BLOCK_EDGE))][x];
    }
  });
}

function liftPairs({ width, height, data }: Plane, direction: Direction): void {
  const runs = planRow(S_BANK, width);
  for (let y = 0; y < height; y++) liftRuns(runs, direction, data, y * width);
}

export function analyzeSpaceAdaptive(plane: Plane): Uint8Array {
  const choices = new Choices(plane);
  alongBothAxes(plane, 1, (rows, axis) => {
    liftPairs(rows, 1);
    choose(rows, axis, choices);
    correct(rows, axis, choices, 1);
  });
  return choices.bytes;
}

export function synthesizeSpaceAdaptive(plane: Plane, side: Uint8Array): void {
  const choices = new Choices(plane);
  if (side.length !== choices.bytes.length) {
    throw new IwtError(
      'damaged',
      `the bank's choices take ${side.length} bytes, not ${choices.bytes.length}`,
    );
  }
  choices.bytes.set(side);
  alongBothAxes(plane, -1, (rows, axis) => {
    correct(rows, axis, choices, -1);
    liftPairs(rows, -1);
  });
}
