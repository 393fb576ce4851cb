// The coder for screenshots and drawings; docs/format/synthetic.md specifies it. The encoder and the decoder
// run the same code: each question carries its true answer, which the decoder replaces with the one it reads.
import { finishDecoder, overran, STREAM_PADDING, startDecoder, startEncoder } from '../range-coder';
import {
  clearMisses,
  codeCandidates,
  gatherNeighborIds,
  learnCandidates,
  startCandidates,
} from './candidates';
import {
  colorOf,
  holds,
  idAt,
  identifyPixel,
  PIXEL,
  paint,
  paintMargins,
  positionOf,
  startCanvas,
} from './canvas';
import { startForecast } from './forecast';
import { channels, encoding, setJob, width } from './job';
import { ageMatches, findMatches, startMatches } from './matches';
import { startMixer } from './mixer';
import { codeSamples, startSamples } from './samples';
import { codeSpan, offerSpan, spanDistance, startSpans } from './spans';
import { startTallies } from './tallies';

export { finishEncoder } from '../range-coder';
export { finishDecoder, overran };

/** The row in hand, as interleaved 16-bit samples. */
let row: usize = 0;
let channelMask = i16x8.splat(0);

/** Sets the model up, and returns the address of the row buffer. */
export function startRaster(
  encodes: bool,
  strength: i32,
  columns: i32,
  rows: i32,
  planes: i32,
  maxValue: i32,
): usize {
  setJob(encodes, strength, columns, rows, planes, maxValue);
  startCanvas();
  startMixer();
  startTallies();
  startSpans();
  startMatches();
  startCandidates();
  startSamples();
  startForecast();
  channelMask = i16x8.lt_s(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat(i16(channels)));
  row = heap.alloc(2 * channels * width + 16);
  return row;
}

/** Returns the address of `length` bytes for the stream. */
export function allocateStream(length: usize): usize {
  return heap.alloc(1 + length + 2 * STREAM_PADDING) + 1;
}

export function startStream(stream: usize, length: usize): void {
  if (encoding) startEncoder(stream, length);
  else startDecoder(stream, length);
}

export function startRow(y: i32): void {
  paintMargins(y);
}

/** Codes columns [start, end) of row `y`, from or into the row buffer. */
export function codeSegment(y: i32, start: i32, end: i32): void {
  const origin = positionOf(0, y);
  let x = start;
  while (x < end) {
    const length = offerSpan(origin + x, end - x);
    if (length === 0) codePixel(origin + x, x++, 0, 0);
    else if (codeSpan(x, length, encoding && repeats(origin + x, x, length)))
      x = copySpan(origin, x, x + length);
    else x = codeBrokenSpan(origin, x, x + length);
  }
  if (encoding) return;
  for (x = start; x < end; x++) v128.store(row + 2 * channels * x, colorOf(idAt(origin + x)));
}

/** @inline */
function colorInRow(x: i32): v128 {
  return v128.and(v128.load(row + 2 * channels * x), channelMask);
}

function repeats(position: i32, x: i32, length: i32): bool {
  const advance = i32(spanDistance > 1);
  for (let step = 0, source = position - spanDistance; step < length; step++, source += advance) {
    if (!holds(idAt(source), colorInRow(x + step))) return false;
  }
  return true;
}

function copySpan(origin: i32, start: i32, end: i32): i32 {
  const advance = i32(spanDistance > 1);
  for (let x = start, source = origin + start - spanDistance; x < end; x++, source += advance) {
    paint(origin + x, idAt(source));
  }
  clearMisses(start, end - start);
  return end;
}

/** Codes pixel by pixel until one departs from the span, and returns the column after it. */
function codeBrokenSpan(origin: i32, start: i32, end: i32): i32 {
  let x = start;
  while (x < end) {
    const spanId = idAt(origin + x - spanDistance);
    codePixel(origin + x, x, spanId, end - x);
    if (idAt(origin + x++) !== spanId) break;
  }
  return x;
}

function codePixel(position: i32, x: i32, spanId: i32, spanLeft: i32): void {
  v128.store(PIXEL, colorInRow(x));
  gatherNeighborIds(position);
  findMatches(position, x);
  let id = codeCandidates(position, x, spanId, spanLeft);
  if (id < 0) {
    codeSamples(position, x);
    id = identifyPixel();
  }
  paint(position, id);
  learnCandidates(x, id);
  ageMatches(position, x);
}
