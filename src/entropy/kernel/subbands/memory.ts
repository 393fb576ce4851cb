// A memory of values. Images that were converted, edited or quantised use only some values, which no smooth
// mixture can express. So the mixture picks only a block of BLOCK values, and within it each value's
// probability is multiplied by 2 to the sum of learnt logits. Each context hashes some taps to the start of a
// row in one table, and the value indexes along that row. block.ts deals the probabilities out.
import { LANES } from '../../subbands/layout';
import { allocate, create } from './heap';
import { storeTransposed } from './matrix';
import { ROW, Run, VECTOR } from './run';
import { TapLists } from './taps';
import { clamp, MANTISSA_BITS, ONE_BITS, roundToInteger, splat, sumOfInts } from './vector';

/** A block's 16-bit logits fill one vector. */
export const BLOCK: i32 = 8;
/** Fraction bits of a logit in the table. Gates reach 2, so the gated sum has one less. */
const LOGIT_BITS: i32 = 11;
/** The first step of a logit, for an error of 1. */
const LOGIT_STEP: i16 = 1024;
const FIRST_GATE: f32 = 0.5;
const GATE_RATE: f32 = 1e-8;
/** The memory is judged once it has seen this many samples, and rests for at most this many strips. */
const JUDGED_SAMPLES: i32 = 8192;
const LONGEST_REST: i32 = 15;

// What each context has.
/** What its logits are multiplied by. */
const GATE: usize = 0;
/** Rows: where each lane's row of the table has the value 0, and the byte at which it has the block. */
const ROWS: usize = 64;
const STARTS: usize = ROWS + ROW;
/** A vector for each lane. */
const LOGITS: usize = STARTS + ROW;
const MATURITIES: usize = LOGITS + LANES * VECTOR;
const CONTEXT: usize = MATURITIES + LANES * VECTOR;

/** The bands of a channel share one. */
@unmanaged
export class Table {
  /** Rows start below 2^bits. */
  bits: i32;
  logits: usize;
  /** How far each logit's AdaGrad step has shrunk, in units of 2^-15. */
  maturities: usize;
}

@unmanaged
export class Memory {
  table: Table;
  taps: TapLists;
  contexts: usize;
  contextsEnd: usize;
  /** Since the last judgement: the samples seen, and half the nats that were saved on them. */
  samples: i32;
  saving: f32;
  /** A memory that saves less on each sample takes a rest, each time a longer one. */
  leastSaving: f32;
  rest: i32;
  restLeft: i32;
}

export function createTable(bits: i32): Table {
  const table = create<Table>();
  const bytes = ((1 << bits) + BLOCK) * 2;
  table.bits = bits;
  table.logits = allocate(2 * bytes);
  table.maturities = table.logits + bytes;
  return table;
}

export function createMemory(table: Table, taps: TapLists, leastSaving: f32): Memory {
  const memory = create<Memory>();
  memory.table = table;
  memory.taps = taps;
  memory.contexts = allocate(taps.count * CONTEXT);
  memory.contextsEnd = memory.contexts + taps.count * CONTEXT;
  memory.leastSaving = leastSaving;
  for (let at = memory.contexts; at < memory.contextsEnd; at += CONTEXT) store<f32>(at, FIRST_GATE, GATE);
  return memory;
}

/** Whether the memory works on the next strip. */
export function wakeMemory(memory: Memory): bool {
  if (memory.samples >= JUDGED_SAMPLES) {
    const earns = memory.saving >= memory.leastSaving * f32(memory.samples);
    memory.rest = earns ? 0 : min(2 * memory.rest + 1, LONGEST_REST);
    memory.restLeft = memory.rest;
    memory.samples = 0;
    memory.saving = 0;
  }
  if (memory.restLeft === 0) return true;
  memory.restLeft--;
  return false;
}

export function findRows(memory: Memory, run: Run): void {
  const lists = memory.taps;
  const shift = 32 - memory.table.bits;
  let first = lists.taps;
  for (let index: usize = 0, context = memory.contexts; index < lists.count; index++, context += CONTEXT) {
    const end = first + load<usize>(lists.lengths + index * 4) * 4;
    for (let lane: usize = 0; lane < run.span; lane += VECTOR) {
      let hash = i32x4.splat(i32(index) + 1);
      for (let tap = first; tap < end; tap += 4) {
        const value = roundToInteger(v128.load(load<usize>(tap) + run.position + lane));
        hash = i32x4.add(i32x4.mul(hash, i32x4.splat(0x2c9277b5)), value);
      }
      v128.store(context + lane, i32x4.shr_u(i32x4.mul(hash, i32x4.splat(0x9e3779b1)), shift), ROWS);
    }
    first = end;
  }
}

/** Reads one lane's logits from the table, and adds them, gated, to a sum. @inline */
function addLogits(sum: v128, logits: usize, context: usize, lane: usize, gate: v128): v128 {
  const read = v128.load(logits + load<usize>(context + lane, STARTS));
  v128.store(context + lane * 4, read, LOGITS);
  return i16x8.add_sat_s(sum, i16x8.q15mulr_sat_s(read, gate));
}

/** Writes BLOCK vectors: 2 to the sum of the gated logits, linear between powers of two, from the value `first` on. */
export function findBoosts(boosts: usize, memory: Memory, lane: usize, first: v128): void {
  const logits = memory.table.logits;
  const lastRow = i32x4.splat((1 << memory.table.bits) - 1);
  let sum0 = i32x4.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  for (let context = memory.contexts; context < memory.contextsEnd; context += CONTEXT) {
    const gate = i16x8.splat(i16(load<f32>(context, GATE) * f32(i16.MAX_VALUE / 2)));
    const starts = v128.and(i32x4.add(v128.load(context + lane, ROWS), roundToInteger(first)), lastRow);
    v128.store(context + lane, i32x4.shl(starts, 1), STARTS);
    sum0 = addLogits(sum0, logits, context, lane, gate);
    sum1 = addLogits(sum1, logits, context, lane + 4, gate);
    sum2 = addLogits(sum2, logits, context, lane + 8, gate);
    sum3 = addLogits(sum3, logits, context, lane + 12, gate);
  }
  storeTransposed(boosts, 2 * VECTOR, sum0, sum1, sum2, sum3);
  const shift = MANTISSA_BITS - (LOGIT_BITS - 1);
  for (let at = boosts; at < boosts + BLOCK * VECTOR; at += 2 * VECTOR) {
    const pairs = v128.load(at);
    v128.store(at, i32x4.add(i32x4.shr_s(i32x4.shl(pairs, 16), 16 - shift), i32x4.splat(ONE_BITS)));
    v128.store(at, i32x4.add(i32x4.shl(i32x4.shr_s(pairs, 16), shift), i32x4.splat(ONE_BITS)), VECTOR);
  }
}

/**
 * AdaGrad, with the step kept in place of the sum of squares: step' = step * (1 - (step * error)^2 / 2).
 * The gate moves by the sum of error * logit.
 */
function learnContext(table: Table, context: usize, errors: usize, end: usize): void {
  const logits = table.logits;
  const maturities = table.maturities;
  let pull = i32x4.splat(0);
  for (let lane: usize = 0; lane < end; lane += 4) {
    const own = context + lane * 4;
    const logit = v128.load(own, LOGITS);
    const error = v128.load(errors + lane * 4);
    const start = load<usize>(context + lane, STARTS);
    const maturity = v128.load(maturities + start);
    const step = v128.xor(maturity, i16x8.splat(i16.MAX_VALUE));
    const move = i16x8.q15mulr_sat_s(step, error);
    const shrinkage = i16x8.q15mulr_sat_s(i16x8.q15mulr_sat_s(move, move), i16x8.shr_s(step, 1));
    pull = i32x4.add(pull, i32x4.dot_i16x8_s(logit, i16x8.q15mulr_sat_s(error, i16x8.splat(128))));
    v128.store(logits + start, i16x8.add_sat_s(logit, i16x8.q15mulr_sat_s(move, i16x8.splat(LOGIT_STEP))));
    v128.store(own, i16x8.add(maturity, shrinkage), MATURITIES);
  }
  // Where two lanes meet in a row the later one wins, so that none waits for another.
  for (let lane: usize = 0; lane < end; lane += 4)
    v128.store(maturities + load<usize>(context + lane, STARTS), v128.load(context + lane * 4, MATURITIES));
  const gate = splat(load<f32>(context, GATE) + GATE_RATE * f32(sumOfInts(pull)));
  v128.store32_lane(context, clamp(gate, splat(0), splat(2)), 0, GATE);
}

/** `errors` has a vector for each lane. */
export function learnValues(memory: Memory, run: Run, errors: usize, saving: f32): void {
  for (let context = memory.contexts; context < memory.contextsEnd; context += CONTEXT)
    learnContext(memory.table, context, errors, usize(run.count) * 4);
  memory.saving += saving;
  memory.samples += run.count;
}
