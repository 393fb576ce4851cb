// The model for a raster of few colours. Its samples are the leaves of a binary tree over colour space,
// and a pixel is a walk down that tree, with one question at each fork.

import { answerByCounters, COUNTER_BYTES } from './bits';
import { canvas, changes, idAt, identifyPixel, PIXEL } from './canvas';
import { CONTEXT_BYTES, hashContext, prepareContexts, setMatchIds } from './contexts';
import { addVotes, forkDown, gatherVoters, MAX_COLORS, startForks, voters } from './forks';
import { bitLength, byStrength, job } from './job';
import { best, next } from './matches';
import { addCell, addCellAt, addWeights, answer, openQuestion, startMixer } from './mixer';
import { entryIn, startTable, Table } from './table';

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

@unmanaged
class PaletteModel {
  contexts: usize;
  contextCount: i32;
  sideCounters: usize;
}

const model = changetype<PaletteModel>(memory.data(offsetof<PaletteModel>()));

/** A pixel's way down the tree. */
@unmanaged
class Walk {
  /** The colours left are [start, end), and the upper branch begins at `fork`. */
  start: i32;
  fork: i32;
  end: i32;
  depth: i32;
  /** The answers since the lines were opened, behind a leading one. */
  path: i32;
  bestId: i32;
  nextId: i32;
}

const walk = changetype<Walk>(memory.data(offsetof<Walk>()));

const lines = changetype<Table>(memory.data(offsetof<Table>()));

export function startPalette(): void {
  const hasFew = job.maxValue < FEW_COLORS;
  const firstContext = byStrength(job.maxValue < 4 ? 0 : hasFew ? 1 : 2, hasFew ? 0 : 1, 0);
  model.contexts = prepareContexts(CONTEXTS) + CONTEXT_BYTES * firstContext;
  model.contextCount = byStrength(1, hasFew ? 5 : 2, MAX_CONTEXTS);
  startTable(lines, LINE_BYTES, 2, byStrength(15, 16, 20));
  model.sideCounters = heap.alloc(COUNTER_BYTES * MAX_COLORS * SIDE_PATTERNS);
  startForks();
  startMixer(2 * voters.count + 4 + 4 + model.contextCount);
  // With the colours met in order, each one's id is its leaf.
  for (let leaf = 1; leaf <= job.maxValue; leaf++) {
    store<u16>(PIXEL, leaf);
    identifyPixel();
  }
}

/** Codes `PIXEL` and returns its id. */
export function codePaletteColor(position: i32, refusedId: i32): i32 {
  walk.bestId = idAt(position - best.distance);
  walk.nextId = idAt(position - next.distance);
  setMatchIds(walk.bestId, walk.nextId);
  for (let index = 0; index < model.contextCount; index++) {
    store<u32>(HASHES + 4 * index, hashContext(model.contexts + CONTEXT_BYTES * index, index));
  }
  if (job.strength > 0) gatherVoters();
  walk.start = 0;
  walk.end = job.maxValue + 1;
  walk.fork = forkDown(0, false);
  for (walk.depth = 0; walk.end - walk.start > 1; walk.depth++) {
    if (walk.depth % LINE_LEVELS === 0) openLines();
    const isUpper = codeBranch(position, refusedId);
    if (isUpper) walk.start = walk.fork;
    else walk.end = walk.fork;
    walk.path = 2 * walk.path + i32(isUpper);
    walk.fork = forkDown(walk.fork, isUpper);
  }
  return walk.start;
}

/** @inline */
function lineOf(index: i32): usize {
  return entryIn(lines, LINE_BYTES, load<u32>(HASHES + 4 * index));
}

/** Finds each context's line for the next levels. The first loop is short, so that its cache misses overlap. */
function openLines(): void {
  walk.path = 1;
  for (let index = 0; index < model.contextCount; index++) {
    store<u32>(HASHES + 4 * index, (load<u32>(HASHES + 4 * index) + walk.fork) * 0x9e3779b1);
    store<u32>(OWNERS + 4 * index, load<u32>(lineOf(index)));
  }
  for (let index = 0; index < model.contextCount; index++) {
    const hash = load<u32>(HASHES + 4 * index);
    if (load<u32>(OWNERS + 4 * index) === hash) continue;
    const line = lineOf(index);
    for (let at = line; at < line + LINE_BYTES; at += 16) v128.store(at, i32x4.splat(0));
    store<u32>(line, hash);
  }
}

/** 0 if `id` is down neither branch, 1 the lower, 2 the upper. @inline */
function sideOf(id: i32): i32 {
  return i32(u32(id - walk.start) < u32(walk.end - walk.start)) << i32(id >= walk.fork);
}

/** @inline */
function codeBranch(position: i32, refusedId: i32): bool {
  if (refusedId === walk.start && walk.fork === walk.start + 1) return true;
  if (refusedId === walk.fork && walk.end === walk.fork + 1) return false;
  const truth = i32(load<u16>(PIXEL)) >= walk.fork;
  const above = position - canvas.stride;
  const sides = 9 * sideOf(idAt(position - 1)) + 3 * sideOf(idAt(above)) + sideOf(idAt(above + 1));
  if (job.strength === 0) {
    const coarse =
      model.sideCounters + COUNTER_BYTES * (SIDE_PATTERNS * walk.fork + 3 * sides + sideOf(walk.bestId));
    return answerByCounters(lineOf(0) + COUNTER_BYTES * walk.path, coarse, truth);
  }
  describeBranch(position, 3 * sides + sideOf(idAt(above - 1)), sideOf(refusedId));
  return answer(truth);
}

/** @inline */
function describeBranch(position: i32, sides: i32, refusedSide: i32): void {
  openQuestion(0);
  const lean = addVotes(walk.start, walk.fork, walk.end);
  const level = min(walk.depth, 7);
  const bestSide = sideOf(walk.bestId);
  const misfits = popcnt(changes(position - canvas.stride - 2, best.distance) & 31);
  const matchState = 3 * min(bitLength(best.age), 6) + min(misfits, 2);
  addCell(2048, 8 * walk.fork + lean);
  addCell(1024, 8 * sides + level);
  addCell(2048, 8 * (9 * matchState + 3 * bestSide + sideOf(walk.nextId)) + (lean & 6) + i32(walk.depth > 0));
  addCell(128, 8 * (3 * refusedSide + bestSide) + level);
  let seen = 0;
  for (let index = 0; index < model.contextCount; index++) {
    const cell = lineOf(index) + 8 * walk.path;
    seen |= i32(load<u32>(cell) !== 0) << index;
    addCellAt(cell, 0.25, 0.25);
  }
  addWeights(level);
  addWeights(4 * (seen & 63) + bestSide);
  addWeights(walk.fork);
  if (job.strength > 1) addWeights(sides);
}
