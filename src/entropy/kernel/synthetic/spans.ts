// A span is a run of pixels that repeat those to the west, to the north or at the best match.
// One answer covers it all, so flat areas and repeated glyphs cost almost no time.
import { answerByCounters, COUNTER_BYTES } from './bits';
import { canvas, changes, idAt, idsAt } from './canvas';
import { bitLength, byStrength } from './job';
import { best } from './matches';

const WEST = 0;
const NORTH = 1;
const MATCH = 2;
const MAX_SPAN = 64;
/** A span stops this far short of a change in the rows above. */
const LOOK_AHEAD = 2;
/** A match this old cuts short the spans that it contradicts. */
const TRUSTED_AGE = 8;
const FINE_STATES = 64;

/** Each coarse counter is followed by its fine ones. */
const SPAN_COUNTERS = memory.data(COUNTER_BYTES * 3 * 64 * (1 + FINE_STATES), 16);
const BREAK_COUNTERS = memory.data(COUNTER_BYTES * (MAX_SPAN + 1) * (1 + 3), 16);

@unmanaged
class Spans {
  /** The span on offer repeats the pixels this far back. */
  distance: i32;
  kind: i32;
  leastLength: i32;
  /** How old a match must be for a span of its own. */
  leastAge: i32;
  /** A bit for each of the eight pixels to the left that must repeat as well. */
  leftMask: i32;
  /** The latest answers, a one for each span that broke. */
  history: i32;
  /** How many spans have held in a row. */
  streak: i32;
}

export const spans = changetype<Spans>(memory.data(offsetof<Spans>()));

export function startSpans(): void {
  spans.leastLength = byStrength(1, 1, 8);
  spans.leastAge = byStrength(2, 4, 48);
  spans.leftMask = byStrength(0xc0, 0xf0, 0xff);
}

/** The length of the span on offer at `position`, or 0 for none. `room` pixels are left in the segment. */
export function offerSpan(position: i32, room: i32): i32 {
  const limit = min(room, MAX_SPAN);
  // A nearer match would overlap the span.
  const age = best.distance >= MAX_SPAN ? best.age : 0;
  const lastKind = age >= spans.leastAge ? MATCH : NORTH;
  for (spans.kind = WEST; spans.kind <= lastKind; spans.kind++) {
    spans.distance = spans.kind === WEST ? 1 : spans.kind === NORTH ? canvas.stride : best.distance;
    let length = reach(position, spans.distance, limit);
    if (length > 0 && spans.kind !== MATCH && age >= TRUSTED_AGE) length = agreement(position, length);
    if (length >= min(spans.leastLength, room)) return length;
  }
  spans.streak = 0;
  return 0;
}

/** How far ahead the two rows above repeat at `distance`; nothing unless the left does too. @inline */
function reach(position: i32, distance: i32, limit: i32): i32 {
  if (changes(position - 8, distance) & spans.leftMask) return 0;
  let length = -2;
  while (length < limit + LOOK_AHEAD) {
    const above = position + length - canvas.stride;
    const changed = changes(above, distance) | changes(above - canvas.stride, distance);
    length += ctz(changed | 0x100);
    if (changed !== 0) break;
  }
  return min(length - LOOK_AHEAD, limit);
}

/** How far the best match foretells the same pixels as the span. @inline */
function agreement(position: i32, limit: i32): i32 {
  const west = i16x8.splat(i16(idAt(position - 1)));
  let length = 0;
  while (length < limit) {
    const source = spans.kind === WEST ? west : idsAt(position + length - canvas.stride);
    const changed = i16x8.bitmask(i16x8.ne(source, idsAt(position + length - best.distance)));
    length += ctz(changed | 0x100);
    if (changed !== 0) break;
  }
  return min(length, limit);
}

/** Codes whether the whole span on offer holds. */
export function codeSpan(length: i32, truth: bool): bool {
  const coarseState = 64 * spans.kind + 8 * bitLength(length) + min(bitLength(spans.streak), 7);
  const fineState =
    16 * ((bitLength(best.age) + 1) / 3) + 2 * min(popcnt(spans.history), 7) + (spans.history & 1);
  const coarse = SPAN_COUNTERS + COUNTER_BYTES * (1 + FINE_STATES) * coarseState;
  const held = answerByCounters(coarse + COUNTER_BYTES * (1 + fineState), coarse, truth);
  spans.history = (spans.history << 1) | i32(!held);
  spans.streak = held ? spans.streak + 1 : 0;
  return held;
}

/** Codes how many pixels of a broken span hold, by asking at each whether the break is there. */
export function codeBreak(length: i32, truth: i32): i32 {
  let holding = 0;
  for (; holding < length - 1; holding++) {
    const coarse = BREAK_COUNTERS + COUNTER_BYTES * (1 + 3) * (length - holding);
    if (answerByCounters(coarse + COUNTER_BYTES * (1 + spans.kind), coarse, holding === truth)) break;
  }
  return holding;
}
