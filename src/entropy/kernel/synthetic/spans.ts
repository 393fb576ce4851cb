// A span is a run of pixels that repeat those to the west, to the north or at the best match.
// One answer covers it all, so flat areas cost almost no time.
import { idsAt, stride } from './canvas';
import { bitLength, byStrength } from './job';
import { bestAge, bestDistance } from './matches';
import { addCell, addWeights, answer, openQuestion } from './mixer';

const SPAN_QUESTION = 0;
const MIN_SPAN: i32 = 8;
const LOOK_AHEAD: i32 = 2;
const TRUSTED_AGE: i32 = 8;
const COPY_AGE: i32 = 32;
const SPAN_KINDS: i32 = 3;

/** The span on offer repeats the pixels this far back. */
export let spanDistance = 0;
let spanKind = 0;
let maxSpan = 0;
/** The latest answers, one bit each. */
let history = 0;
let streak = 0;

export function startSpans(): void {
  maxSpan = byStrength(32, 32, 32);
}

/** A bit for each of eight pixels that differs from the one `distance` back. @inline */
function changes(position: i32, distance: i32): i32 {
  return i16x8.bitmask(i16x8.ne(idsAt(position), idsAt(position - distance)));
}

/** How many pixels ahead the two rows above repeat at `distance`, less a margin; 0 if the left does not. @inline */
function reach(position: i32, distance: i32, limit: i32): i32 {
  if (changes(position - 8, distance) !== 0) return 0;
  let length = -2;
  while (length < limit + LOOK_AHEAD) {
    const changed =
      changes(position - stride + length, distance) | changes(position - 2 * stride + length, distance);
    length += ctz(changed | 0x100);
    if (changed !== 0) break;
  }
  return min(length - LOOK_AHEAD, limit);
}

/** The length of the span on offer at `position`, or 0 for none. `room` pixels are left in the row. */
export function offerSpan(position: i32, room: i32): i32 {
  const limit = min(room, maxSpan);
  for (spanKind = 0; spanKind < SPAN_KINDS; spanKind++) {
    if (spanKind === 2 && (bestAge < COPY_AGE || bestDistance < stride)) break;
    spanDistance = spanKind === 0 ? 1 : spanKind === 1 ? stride : bestDistance;
    let length = reach(position, spanDistance, limit);
    if (length < min(MIN_SPAN, room)) continue;
    if (bestAge >= TRUSTED_AGE && bestDistance >= stride) length = min(length, agreement(position, length));
    if (length >= min(MIN_SPAN, room)) return length;
  }
  streak = 0;
  return 0;
}

/** How far the best match foretells the same pixels as the span. */
function agreement(position: i32, limit: i32): i32 {
  let length = 0;
  while (length < limit) {
    const source =
      spanKind === 0
        ? i16x8.splat(i16x8.extract_lane_s(idsAt(position - 1), 0))
        : idsAt(position + length - spanDistance);
    const changed = i16x8.bitmask(i16x8.ne(source, idsAt(position + length - bestDistance)));
    length += ctz(changed | 0x100);
    if (changed !== 0) break;
  }
  return length;
}

/** Codes whether the span on offer holds. */
export function codeSpan(x: i32, length: i32, holds: bool): bool {
  openQuestion(SPAN_QUESTION);
  const size = bitLength(length);
  addCell((spanKind << 10) | (size << 7) | (bitLength(bestAge) << 3) | min(bitLength(streak), 7));
  addCell((spanKind << 10) | (history & 0x3ff));
  addCell((((x >> 4) & 0x3ff) << 2) | i32(streak > 0) | (i32((history & 0xffff) === 0) << 1));
  addCell((bitLength(history) << 7) | (popcnt(history) << 1) | i32(streak > 0));
  addWeights(spanKind);
  const held = answer(holds);
  history = ((history << 1) | i32(!held)) & 0x3fffffff;
  streak = held ? streak + 1 : 0;
  return held;
}
