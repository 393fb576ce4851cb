// The coder for screenshots and drawings; docs/format/synthetic.md specifies it. The encoder and the decoder
// run the same code: each question carries its true answer, which the decoder replaces with the one it reads.
import { STREAM_PADDING, startDecoder, startEncoder } from '../bit-coder';
import { clearMisses, codeCandidates, learnCandidates, startCandidates } from './candidates';
import { colorOf, holds, idAt, NO_ID, PIXEL, paint, paintMargins, positionOf, startCanvas } from './canvas';
import { gatherNeighborIds } from './contexts';
import { job } from './job';
import { ageMatches, findMatches, startMatches } from './matches';
import { codePaletteColor, startPalette } from './palette';
import { codeQuickly, startQuick } from './quick';
import { codeSamples, startSamples } from './samples';
import { codeBreak, codeSpan, offerSpan, spans, startSpans } from './spans';

export { finishDecoder, finishEncoder, overran } from '../bit-coder';
export { BRANCHES, LOOKS } from './forks';
export { setJob } from './job';

/** The models for a pixel that no span covers. */
const PALETTE = 0;
const QUICK = 1;
const MIXING = 2;

let model = 0;
/** The row in hand, as interleaved 16-bit samples, and the canvas position of its first pixel. */
let row: usize = 0;
let origin = 0;
let channelMask = i16x8.splat(0);

/** Follows `setJob`, and returns the address of the row buffer. */
export function startModel(hasPalette: bool): usize {
  model = hasPalette ? PALETTE : job.strength === 0 ? QUICK : MIXING;
  startCanvas();
  startSpans();
  startMatches();
  if (model === PALETTE) startPalette();
  if (model === QUICK) startQuick();
  if (model === MIXING) {
    startCandidates();
    startSamples();
  }
  channelMask = i16x8.lt_s(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat(i16(job.channels)));
  row = heap.alloc(2 * job.channels * job.width + 16);
  return row;
}

/** Returns the address of `length` bytes for the stream. */
export function allocateStream(length: usize): usize {
  return heap.alloc(1 + length + 2 * STREAM_PADDING) + 1;
}

/** The memory from here on stays untouched. */
export function usedBytes(): usize {
  return heap.alloc(0);
}

export function startStream(stream: usize, length: usize): void {
  if (job.encoding) startEncoder(stream, length);
  else startDecoder(stream, length);
}

/** Codes columns [start, end) of row `y`, from or into the row buffer. */
export function codeSegment(y: i32, start: i32, end: i32): void {
  paintMargins(y);
  origin = positionOf(0, y);
  let x = start;
  while (x < end) {
    const length = offerSpan(origin + x, end - x);
    if (length > 0) {
      const repeats = job.encoding ? countRepeats(x, length) : 0;
      const holding = codeSpan(length, repeats === length) ? length : codeBreak(length, repeats);
      copySpan(x, holding);
      x += holding;
      if (holding === length) continue;
    }
    codePixel(x, length > 0 ? idAt(origin + x - spans.distance) : NO_ID);
    x++;
  }
}

/** @inline */
function colorInRow(x: i32): v128 {
  return v128.and(v128.load(row + 2 * job.channels * x), channelMask);
}

/** How many of the span's pixels are as it says. @inline */
function countRepeats(start: i32, length: i32): i32 {
  // The pixels to the west are not painted yet, but all equal the first of them.
  const advance = i32(spans.distance > 1);
  const source = origin + start - spans.distance;
  let count = 0;
  while (count < length && holds(idAt(source + advance * count), colorInRow(start + count))) count++;
  return count;
}

/** The decoder writes each colour out at once, since its id may be given away before the row ends. @inline */
function place(x: i32, id: i32): void {
  paint(origin + x, id);
  if (!job.encoding) v128.store(row + 2 * job.channels * x, colorOf(id));
}

/** @inline */
function copySpan(start: i32, length: i32): void {
  const advance = i32(spans.distance > 1);
  const source = origin + start - spans.distance;
  for (let step = 0; step < length; step++) place(start + step, idAt(source + advance * step));
  if (model === MIXING) clearMisses(start, length);
}

/** A pixel that broke a span is known not to be `refusedId`. */
function codePixel(x: i32, refusedId: i32): void {
  const position = origin + x;
  v128.store(PIXEL, colorInRow(x));
  gatherNeighborIds(position);
  findMatches(position, x);
  let id = NO_ID;
  if (model === PALETTE) id = codePaletteColor(position, refusedId);
  if (model === QUICK) id = codeQuickly(position, refusedId);
  if (model === MIXING) {
    id = codeCandidates(position, x, refusedId);
    if (id === NO_ID) id = codeSamples(position, x);
    learnCandidates(x, id);
  }
  place(x, id);
  ageMatches(position, x);
}
