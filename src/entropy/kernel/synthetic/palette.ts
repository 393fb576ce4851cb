// The model for a raster of few colours. Its samples are the leaves of a binary tree over colour space,
// and a pixel is a walk down that tree, with one question at each fork.
import { answerByCounters, COUNTER_BYTES } from './bits';
import { changes, idAt, identifyPixel, PIXEL, stride } from './canvas';
import { CONTEXT_BYTES, hashContext, prepareContexts, setMatchIds } from './contexts';
import { addVotes, forkDown, gatherVoters, MAX_COLORS, startForks, voterCount } from './forks';
import { bitLength, byStrength, maxValue, strength, tableBits } from './job';
import { bestAge, bestDistance, nextDistance } from './matches';
import { addCell, addCellAt, addWeights, answer, openQuestion, startMixer } from './mixer';

/** Laid out as `gatherNeighborIds` and `setMatchIds` leave the features. */
const CONTEXTS: StaticArray<u32> = [
  0b00000000_00011100_00111110_10000011, 0b00000000_00001000_00011100_00000011,
  0b00000000_00000000_00001000_00000001, 0b00001000_00111110_01111110_00000111,
  0b01111111_01111111_01111111_00111111, 0b00000000_00000000_00011100_10000001,
  0b00000000_00000000_00000000_00001111, 0b00001000_00001000_00001000_00000000,
  0b00000000_00000000_00001000_11000000, 0b00011100_00111110_01111111_00001111,
  0b00000000_00000000_00001110_00000000, 0b00000000_00000000_00000000_00000001,
];
const MAX_CONTEXTS = 12;
/** Beyond this, large neighbourhoods seldom recur, and only `max` looks them up. */
const FEW_COLORS = 24;
/** A line serves three levels of the tree: the hash that owns it, then seven cells or counters. */
const LINE_BYTES = 64;
const LINE_LEVELS = 3;
const SIDE_PATTERNS = 81;

const HASHES = memory.data(4 * MAX_CONTEXTS, 16);
const OWNERS = memory.data(4 * MAX_CONTEXTS, 16);

let contexts: usize = 0;
let contextCount = 0;
let lines: usize = 0;
let lineShift: u32 = 0;
let sideCounters: usize = 0;

/** The walk so far: the colours left are [start, end), and the upper branch begins at `fork`. */
let start = 0;
let fork = 0;
let end = 0;
let depth = 0;
/** The answers since the lines were opened, behind a leading one. */
let path = 0;
let bestId = 0;
let nextId = 0;

export function startPalette(): void {
  const hasFew = maxValue < FEW_COLORS;
  const firstContext = byStrength(maxValue < 4 ? 0 : hasFew ? 1 : 2, hasFew ? 0 : 1, 0);
  contexts = prepareContexts(CONTEXTS) + CONTEXT_BYTES * firstContext;
  contextCount = byStrength(1, hasFew ? 5 : 2, MAX_CONTEXTS);
  const bits = tableBits(2, byStrength(15, 16, 20));
  lines = (heap.alloc((LINE_BYTES << bits) + LINE_BYTES) + LINE_BYTES - 1) & -LINE_BYTES;
  lineShift = 32 - bits;
  sideCounters = heap.alloc(COUNTER_BYTES * MAX_COLORS * SIDE_PATTERNS);
  startForks();
  startMixer(2 * voterCount + 4 + 4 + contextCount);
  // With the colours met in order, each one's id is its leaf.
  for (let leaf = 1; leaf <= maxValue; leaf++) {
    store<u16>(PIXEL, leaf);
    identifyPixel();
  }
}

/** Codes `PIXEL` and returns its id. */
export function codePaletteColor(position: i32, refusedId: i32): i32 {
  bestId = idAt(position - bestDistance);
  nextId = idAt(position - nextDistance);
  setMatchIds(bestId, nextId);
  for (let index = 0; index < contextCount; index++) {
    store<u32>(HASHES + 4 * index, hashContext(contexts + CONTEXT_BYTES * index, index));
  }
  if (strength > 0) gatherVoters();
  start = 0;
  end = maxValue + 1;
  fork = forkDown(0, false);
  for (depth = 0; end - start > 1; depth++) {
    if (depth % LINE_LEVELS === 0) openLines();
    const isUpper = codeBranch(position, refusedId);
    if (isUpper) start = fork;
    else end = fork;
    path = 2 * path + i32(isUpper);
    fork = forkDown(fork, isUpper);
  }
  return start;
}

/** @inline */
function lineOf(index: i32): usize {
  return lines + LINE_BYTES * (load<u32>(HASHES + 4 * index) >> lineShift);
}

/** Finds each context's line for the next levels. The first loop is short, so that its cache misses overlap. */
function openLines(): void {
  path = 1;
  for (let index = 0; index < contextCount; index++) {
    store<u32>(HASHES + 4 * index, (load<u32>(HASHES + 4 * index) + fork) * 0x9e3779b1);
    store<u32>(OWNERS + 4 * index, load<u32>(lineOf(index)));
  }
  for (let index = 0; index < contextCount; index++) {
    const hash = load<u32>(HASHES + 4 * index);
    if (load<u32>(OWNERS + 4 * index) === hash) continue;
    const line = lineOf(index);
    for (let at = line; at < line + LINE_BYTES; at += 16) v128.store(at, i32x4.splat(0));
    store<u32>(line, hash);
  }
}

/** 0 if `id` is down neither branch, 1 the lower, 2 the upper. @inline */
function sideOf(id: i32): i32 {
  return i32(u32(id - start) < u32(end - start)) << i32(id >= fork);
}

/** @inline */
function codeBranch(position: i32, refusedId: i32): bool {
  if (refusedId === start && fork === start + 1) return true;
  if (refusedId === fork && end === fork + 1) return false;
  const truth = i32(load<u16>(PIXEL)) >= fork;
  const above = position - stride;
  const sides = 9 * sideOf(idAt(position - 1)) + 3 * sideOf(idAt(above)) + sideOf(idAt(above + 1));
  if (strength === 0) {
    const coarse = sideCounters + COUNTER_BYTES * (SIDE_PATTERNS * fork + 3 * sides + sideOf(bestId));
    return answerByCounters(lineOf(0) + COUNTER_BYTES * path, coarse, truth);
  }
  describeBranch(position, 3 * sides + sideOf(idAt(above - 1)), sideOf(refusedId));
  return answer(truth);
}

/** @inline */
function describeBranch(position: i32, sides: i32, refusedSide: i32): void {
  openQuestion(0);
  const lean = addVotes(start, fork, end);
  const level = min(depth, 7);
  const best = sideOf(bestId);
  const misfits = popcnt(changes(position - stride - 2, bestDistance) & 31);
  const matchState = 3 * min(bitLength(bestAge), 6) + min(misfits, 2);
  addCell(2048, 8 * fork + lean);
  addCell(1024, 8 * sides + level);
  addCell(2048, 8 * (9 * matchState + 3 * best + sideOf(nextId)) + (lean & 6) + i32(depth > 0));
  addCell(128, 8 * (3 * refusedSide + best) + level);
  let seen = 0;
  for (let index = 0; index < contextCount; index++) {
    const cell = lineOf(index) + 8 * path;
    seen |= i32(load<u32>(cell) !== 0) << index;
    addCellAt(cell, 0.25, 0.25);
  }
  addWeights(level);
  addWeights(4 * (seen & 63) + best);
  addWeights(fork);
  if (strength > 1) addWeights(sides);
}
