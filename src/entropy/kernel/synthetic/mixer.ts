// The thorough way to model an answer: signals are weighed and summed to its log odds, and the weights take
// a gradient step once it is known. Most signals are the log ratio of two masses, for yes and for no.
import { codeBit } from './bits';
import { clamp, logRatio, multiplyAdd, splat, squash, total } from './vectors';

/** Each kind of question has cells and weights of its own. */
const QUESTIONS = 16;
const MAX_MASSES = 20;
const MAX_SIGNALS = 68;
const MAX_SETS = 4;
/** Room for a question's tables, and a little more so that questions fall on different cache lines. */
const CELLS_PER_QUESTION = 10240 + 72;
const ROWS_PER_SET = 256;

const CELL_DECAY: f32 = 0.998;
/** Keeps a mass that only decays away from denormals, which are slow. */
const CELL_FLOOR: f32 = 0.00001;
const START_WEIGHT: f32 = 1.1;
const SETTLED_RATE: f32 = 0.001;
const EARLY_RATE: f32 = 0.006;
const EARLY_STEPS: f32 = 150;
/** An answer that surprises less than this teaches too little to be worth the time. */
const LEAST_ERROR: f32 = 0.01;

const MASSES = memory.data(8 * MAX_MASSES + 32, 16);
const SIGNALS = memory.data(4 * MAX_SIGNALS, 16);
const USED_CELLS = memory.data(4 * MAX_MASSES, 16);
const USED_ROWS = memory.data(4 * MAX_SETS, 16);

@unmanaged
class Mixer {
  /** A row is the count of its steps, then a weight for each signal. */
  rowBytes: i32;
  cells: usize;
  weights: usize;
}

const mixer = changetype<Mixer>(memory.data(offsetof<Mixer>()));

/** What has been added to the open question. */
@unmanaged
class Question {
  nextCells: usize;
  nextSet: usize;
  signalBytes: i32;
  massCount: i32;
  cellCount: i32;
  rowCount: i32;
}

const question = changetype<Question>(memory.data(offsetof<Question>()));

export function startMixer(mostSignals: i32): void {
  mixer.rowBytes = 16 + 4 * ((mostSignals + 3) & -4);
  mixer.cells = heap.alloc(8 * CELLS_PER_QUESTION * QUESTIONS);
  mixer.weights = heap.alloc(mixer.rowBytes * ROWS_PER_SET * MAX_SETS * QUESTIONS);
}

/** @inline */
export function openQuestion(kind: i32): void {
  question.nextCells = mixer.cells + 8 * CELLS_PER_QUESTION * kind;
  question.nextSet = mixer.weights + mixer.rowBytes * ROWS_PER_SET * MAX_SETS * kind;
  question.signalBytes = 0;
  question.massCount = 0;
  question.cellCount = 0;
  question.rowCount = 0;
}

/** @inline */
export function addSignals(signals: v128): void {
  v128.store(SIGNALS + question.signalBytes, signals);
  question.signalBytes += 16;
}

/** @inline */
export function addMasses(yes: f32, no: f32): void {
  const pair = MASSES + 8 * question.massCount++;
  store<f32>(pair, yes);
  store<f32>(pair, no, 4);
}

/** Adds the masses of the answers counted at `cell`, on top of a prior. @inline */
export function addCellAt(cell: usize, priorYes: f32, priorNo: f32): void {
  store<usize>(USED_CELLS + 4 * question.cellCount++, cell);
  addMasses(load<f32>(cell) + priorYes, load<f32>(cell, 4) + priorNo);
}

/** Adds the cell that `context` picks from the question's next table, of `size` cells. @inline */
export function addCell(size: i32, context: i32, priorYes: f32 = 0.4, priorNo: f32 = 0.4): void {
  addCellAt(question.nextCells + 8 * context, priorYes, priorNo);
  question.nextCells += 8 * size;
}

/** Adds the row of weights that `context` (under 256) picks from the question's next set. @inline */
export function addWeights(context: i32): void {
  store<usize>(USED_ROWS + 4 * question.rowCount++, question.nextSet + mixer.rowBytes * context);
  question.nextSet += mixer.rowBytes * ROWS_PER_SET;
}

/** Codes the answer to the open question, learns from it and returns it. */
export function answer(truth: bool): bool {
  let logit = addLogRatios();
  const bytes = question.signalBytes;
  const rowsEnd = USED_ROWS + 4 * question.rowCount;
  for (let used = USED_ROWS; used < rowsEnd; used += 4) {
    logit = f32x4.add(logit, weighSignals(load<usize>(used), bytes));
  }
  const chance = f32x4.extract_lane(squash(total(logit)), 0);
  const yes = codeBit(truth, chance);
  countAnswer(yes);
  const error = f32(yes) - chance;
  if (abs(error) > LEAST_ERROR) {
    for (let used = USED_ROWS; used < rowsEnd; used += 4) stepWeights(load<usize>(used), bytes, error);
  }
  return yes;
}

/** Turns the masses into signals, and returns their share of the log odds before any learning. @inline */
function addLogRatios(): v128 {
  const startWeight = splat(START_WEIGHT / f32(question.massCount));
  const end = MASSES + 8 * question.massCount;
  v128.store(end, splat(1));
  v128.store(end, splat(1), 16);
  let sums = splat(0);
  for (let at = MASSES; at < end; at += 32) {
    const first = v128.load(at);
    const second = v128.load(at, 16);
    const yes = v128.shuffle<f32>(first, second, 0, 2, 4, 6);
    const odds = clamp(logRatio(yes, v128.shuffle<f32>(first, second, 1, 3, 5, 7)), 12);
    addSignals(odds);
    sums = f32x4.add(sums, odds);
  }
  return f32x4.mul(sums, startWeight);
}

/** @inline */
function weighSignals(row: usize, bytes: i32): v128 {
  let sums = splat(0);
  for (let at = 0; at < bytes; at += 16)
    sums = multiplyAdd(v128.load(at, SIGNALS), v128.load(row + at, 16), sums);
  return sums;
}

/** @inline */
function countAnswer(yes: bool): void {
  const added = f32x4.replace_lane(splat(f32(yes) + CELL_FLOOR), 1, f32(!yes) + CELL_FLOOR);
  const decay = splat(CELL_DECAY);
  for (let used = USED_CELLS, end = USED_CELLS + 4 * question.cellCount; used < end; used += 4) {
    const cell = load<usize>(used);
    v128.store64_lane(cell, multiplyAdd(v128.load64_zero(cell), decay, added), 0);
  }
}

/** @inline */
function stepWeights(row: usize, bytes: i32, error: f32): void {
  const steps = load<f32>(row);
  store<f32>(row, steps + 1);
  const step = splat(error * (SETTLED_RATE + (EARLY_RATE * EARLY_STEPS) / (EARLY_STEPS + steps)));
  for (let at = 0; at < bytes; at += 16) {
    v128.store(row + at, multiplyAdd(v128.load(at, SIGNALS), step, v128.load(row + at, 16)), 16);
  }
}
