// Codes one yes-or-no answer. Each input is a pair of masses, for yes and for no; their log ratios are
// weighed and summed, and the weights take a gradient step once the answer is known.
import { BIT_PRECISION, decodeBit, encodeBit } from '../range-coder';
import { encoding } from './job';
import { clamp, logRatio, multiplyAdd, splat, squash, total } from './vectors';

/** Each kind of question has cells and weights of its own. */
const QUESTIONS = 16;
const MAX_INPUTS = 40;
const MAX_SETS = 6;
/** 4096 contexts, and a little more so that the inputs fall on different cache lines. */
const CELLS_PER_INPUT = 4096 + 72;
const ROWS_PER_SET = 256;
/** Two weights for each input, then the count of the row's uses. */
const ROW_BYTES = 8 * MAX_INPUTS + 16;

const CELL_DECAY: f32 = 0.998;
/** Keeps a mass that only decays away from denormals, which are slow. */
const CELL_FLOOR: f32 = 0.00001;
const START_WEIGHT: f32 = 1.2;
const SETTLED_RATE: f32 = 0.0005;
const EARLY_RATE: f32 = 0.003;
const EARLY_USES: f32 = 200;
const LEAN_SCALE: f32 = 2;
/** An answer that surprises less than this teaches too little to be worth the time. */
const LEAST_ERROR: f32 = 0.001;

const MASSES = memory.data(8 * MAX_INPUTS, 16);
const SIGNALS = memory.data(8 * MAX_INPUTS, 16);
const USED_CELLS = memory.data(4 * MAX_INPUTS, 16);
const USED_ROWS = memory.data(4 * MAX_SETS, 16);

let cells: usize = 0;
let weights: usize = 0;
let nextCells: usize = 0;
let nextSet: usize = 0;
let inputCount = 0;
let cellCount = 0;
let rowCount = 0;

export function startMixer(): void {
  cells = heap.alloc(8 * CELLS_PER_INPUT * MAX_INPUTS * QUESTIONS);
  weights = heap.alloc(ROW_BYTES * ROWS_PER_SET * MAX_SETS * QUESTIONS);
}

/** @inline */
export function openQuestion(question: i32): void {
  nextCells = cells + 8 * CELLS_PER_INPUT * MAX_INPUTS * question;
  nextSet = weights + ROW_BYTES * ROWS_PER_SET * MAX_SETS * question;
  inputCount = 0;
  cellCount = 0;
  rowCount = 0;
}

/** @inline */
export function addMasses(yes: f32, no: f32): void {
  store<f32>(MASSES + 8 * inputCount, yes);
  store<f32>(MASSES + 8 * inputCount++, no, 4);
}

/** An input that counts the answers given in `context` (under 4096), on top of a prior. @inline */
export function addCell(context: i32, priorYes: f32 = 0.4, priorNo: f32 = 0.4): void {
  const cell = nextCells + 8 * context;
  nextCells += 8 * CELLS_PER_INPUT;
  store<usize>(USED_CELLS + 4 * cellCount++, cell);
  addMasses(load<f32>(cell) + priorYes, load<f32>(cell, 4) + priorNo);
}

/** Adds the row of weights that `context` (under 256) picks from the next set. @inline */
export function addWeights(context: i32): void {
  store<usize>(USED_ROWS + 4 * rowCount++, nextSet + ROW_BYTES * context);
  nextSet += ROW_BYTES * ROWS_PER_SET;
}

/** Codes the answer to the open question, learns from it and returns it. The decoder ignores `truth`. */
export function answer(truth: bool): bool {
  const startWeight = splat(START_WEIGHT / f32(inputCount));
  while (inputCount & 3) addMasses(1, 1);
  const chance = f32x4.extract_lane(squash(mix(startWeight)), 0);
  const scale = f32((1 << BIT_PRECISION) - 2);
  const chanceOfYes = 1 + i32(chance * scale);
  let yes = truth;
  if (encoding) encodeBit(yes, chanceOfYes);
  else yes = decodeBit(chanceOfYes);
  countAnswer(yes);
  const error = f32(yes) - chance;
  if (abs(error) > LEAST_ERROR) stepWeights(error);
  return yes;
}

/** @inline */
function mix(startWeight: v128): v128 {
  let logit = splat(0);
  for (let at = 0; at < 8 * inputCount; at += 32) {
    const first = v128.load(MASSES + at);
    const second = v128.load(MASSES + at, 16);
    const yes = v128.shuffle<f32>(first, second, 0, 2, 4, 6);
    const no = v128.shuffle<f32>(first, second, 1, 3, 5, 7);
    const odds = clamp(logRatio(yes, no), 12);
    const lean = f32x4.mul(f32x4.div(f32x4.sub(yes, no), f32x4.add(yes, no)), splat(LEAN_SCALE));
    v128.store(SIGNALS + at, odds);
    v128.store(SIGNALS + at, lean, 16);
    let oddsWeights = startWeight;
    let leanWeights = splat(0);
    for (let index = 0; index < rowCount; index++) {
      const row = load<usize>(USED_ROWS + 4 * index) + at;
      oddsWeights = f32x4.add(oddsWeights, v128.load(row));
      leanWeights = f32x4.add(leanWeights, v128.load(row, 16));
    }
    logit = f32x4.add(logit, multiplyAdd(odds, oddsWeights, f32x4.mul(lean, leanWeights)));
  }
  return total(logit);
}

/** @inline */
function countAnswer(yes: bool): void {
  const added = yes ? f32x4(1, CELL_FLOOR, 0, 0) : f32x4(CELL_FLOOR, 1, 0, 0);
  for (let index = 0; index < cellCount; index++) {
    const cell = load<usize>(USED_CELLS + 4 * index);
    v128.store64_lane(cell, multiplyAdd(v128.load64_zero(cell), splat(CELL_DECAY), added), 0);
  }
}

function stepWeights(error: f32): void {
  for (let index = 0; index < rowCount; index++) {
    const row = load<usize>(USED_ROWS + 4 * index);
    const uses = load<f32>(row, 8 * MAX_INPUTS);
    store<f32>(row, uses + 1, 8 * MAX_INPUTS);
    const step = splat(error * (SETTLED_RATE + (EARLY_RATE * EARLY_USES) / (EARLY_USES + uses)));
    for (let at = 0; at < 8 * inputCount; at += 32) {
      v128.store(row + at, multiplyAdd(v128.load(SIGNALS + at), step, v128.load(row + at)));
      v128.store(row + at, multiplyAdd(v128.load(SIGNALS + at, 16), step, v128.load(row + at, 16)), 16);
    }
  }
}
