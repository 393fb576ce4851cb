// Yes-or-no answers and numbers through the range coder. The decoder ignores `truth` and returns what it reads.
import { BIT_PRECISION, decodeBit, decodeRawBits, encodeBit, encodeRawBits } from '../bit-coder';
import { logRatio, multiplyAdd, splat, squash, total } from '../synthetic/vectors';

export enum Question {
  Final,
  BlockType,
  Padding,
  StoredLength,
  Derived,
  HeaderCount,
  HeaderLength,
  HeaderSymbol,
  HeaderRepeat,
  SameCount,
  Count,
  Unforeseen,
  Match,
  Best,
  SameLength,
  Longer,
  Shortfall,
  Length,
  Rank,
  Distance,
  Irregular,
  Total,
}

/** A question has four tables of cells. A cell is two floats: the masses of its yeses and its noes. */
const CELLS = 4096;
const TABLE_BYTES = 8 * CELLS;
/** The answers that make up one number each have a node, with cells and weights of its own. */
const NODES = 64;

const PRIOR: f32 = 0.25;
const DECAY: f32 = 0.999;
/** Keeps a mass that only decays away from denormals, which are slow. */
const FLOOR: f32 = 0.00001;
const START_WEIGHT: f32 = 0.3;
const RATE: f32 = 0.003;

const TABLES = heap.alloc(4 * TABLE_BYTES * Question.Total);
/** Four for each node of each question, less their starting value. */
const WEIGHTS = heap.alloc(16 * NODES * Question.Total);

export let encoding = false;

export function startAnswers(encodes: bool): void {
  encoding = encodes;
  memory.fill(TABLES, 0, 4 * TABLE_BYTES * Question.Total);
  memory.fill(WEIGHTS, 0, 16 * NODES * Question.Total);
}

/** @inline */
function cellAt(question: i32, table: i32, context: i32): usize {
  return TABLES + TABLE_BYTES * (4 * question + table) + 8 * context;
}

/** @inline */
function codeBit(truth: bool, chance: f32): bool {
  const chanceOfYes = 1 + i32(chance * f32((1 << BIT_PRECISION) - 2));
  if (!encoding) return decodeBit(chanceOfYes);
  encodeBit(truth, chanceOfYes);
  return truth;
}

/** @inline */
function count(cell: usize, yes: bool): void {
  const added = f32x4.replace_lane(splat(f32(yes) + FLOOR), 1, f32(!yes) + FLOOR);
  v128.store64_lane(cell, multiplyAdd(v128.load64_zero(cell), splat(DECAY), added), 0);
}

/** An answer from one cell alone. @inline */
export function plainAnswer(question: Question, truth: bool, context: i32): bool {
  const cell = cellAt(question, 0, context);
  const mass = load<f32>(cell) + 0.01;
  const yes = codeBit(truth, mass / (mass + (load<f32>(cell, 4) + 0.01)));
  count(cell, yes);
  return yes;
}

/** An answer from four cells, whose log odds are weighed and summed. Each context is under `CELLS`. */
export function answer(question: Question, truth: bool, a: i32, b: i32, c: i32, d: i32, node: i32 = 0): bool {
  const first = cellAt(question, 0, a);
  const second = cellAt(question, 1, b);
  const third = cellAt(question, 2, c);
  const fourth = cellAt(question, 3, d);
  const low = f32x4.add(v128.load64_lane(second, v128.load64_zero(first), 1), splat(PRIOR));
  const high = f32x4.add(v128.load64_lane(fourth, v128.load64_zero(third), 1), splat(PRIOR));
  const odds = logRatio(v128.shuffle<f32>(low, high, 0, 2, 4, 6), v128.shuffle<f32>(low, high, 1, 3, 5, 7));
  const row = WEIGHTS + 16 * (NODES * question + node);
  const weights = v128.load(row);
  const logit = total(f32x4.mul(odds, f32x4.add(weights, splat(START_WEIGHT))));
  const chance = f32x4.extract_lane(squash(logit), 0);
  const yes = codeBit(truth, chance);
  v128.store(row, multiplyAdd(odds, splat((f32(yes) - chance) * RATE), weights));
  count(first, yes);
  count(second, yes);
  count(third, yes);
  count(fourth, yes);
  return yes;
}

/** Each context is under `CELLS / NODES`. The fourth cell is the node's own. */
function nodeAnswer(question: Question, truth: bool, a: i32, b: i32, c: i32, node: i32): bool {
  return answer(question, truth, NODES * a + node, NODES * b + node, NODES * c + node, node, node);
}

/** A value of up to six bits, high bit first. The bits so far, behind a leading 1, are the node. */
export function codeField(
  question: Question,
  bits: i32,
  truth: i32,
  a: i32 = 0,
  b: i32 = 0,
  c: i32 = 0,
): i32 {
  let node = 1;
  for (let bit = bits - 1; bit >= 0; bit--) {
    node = 2 * node + i32(nodeAnswer(question, ((truth >> bit) & 1) === 1, a, b, c, node));
  }
  return node - (1 << bits);
}

/**
 * A value under 2^17 - 1. For the value plus one: how many bits follow its leading 1, in unary, and then those
 * bits, of which the first two are learnt.
 */
export function codeNumber(question: Question, truth: i32, a: i32 = 0, b: i32 = 0, c: i32 = 0): i32 {
  const biased = truth + 1;
  let bits = 0;
  while (bits < 16 && nodeAnswer(question, biased >> (bits + 1) !== 0, a, b, c, bits)) bits++;
  const nodes = 12 + 3 * bits;
  let value = 1;
  for (; bits > 0 && value < 4; bits--) {
    value = 2 * value + i32(nodeAnswer(question, ((biased >> (bits - 1)) & 1) === 1, a, b, c, nodes + value));
  }
  const rest = biased & ((1 << bits) - 1);
  if (bits > 0 && encoding) encodeRawBits(rest, bits);
  return (value << bits) + (bits > 0 && !encoding ? decodeRawBits(bits) : rest) - 1;
}
