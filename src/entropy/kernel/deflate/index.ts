// Describes a Deflate stream given its text, and rebuilds it from the two; docs/format/deflate.md specifies it.
// Both directions run the same code: the encoder reads each field from the stream, and the decoder writes it there.
import { finishDecoder, finishEncoder, STREAM_PADDING, startDecoder, startEncoder } from '../bit-coder';
import { encoding, startAnswers } from './answers';
import { startBits } from './bitstream';
import { forgetBlocks, Stage, stage, startBlocks, step } from './blocks';
import { habits } from './search';
import { startText } from './text';
import { startTokens } from './tokens';

export { DEFLATED, DEFLATED_BYTES, deflatedBytes, dropDeflated } from './bitstream';
export { extendText, textAhead } from './text';
export { farthestSeen, shortestSeen, tokenCount } from './tokens';

export const SEGMENT_BYTES = 1 << 20;
/** A zero byte goes before it. */
export const SEGMENT = heap.alloc(1 + SEGMENT_BYTES + STREAM_PADDING) + 1;

/** Forgets all that has been learnt. */
export function startModel(encodes: bool): void {
  startAnswers(encodes);
  forgetBlocks();
}

export function startStream(
  hashing: i32,
  shortest: i32,
  reach: i32,
  depth: i32,
  good: i32,
  lazy: i32,
  nice: i32,
  filed: i32,
  tries: i32,
): void {
  habits.hashing = hashing;
  habits.shortest = shortest;
  habits.reach = reach;
  habits.depth = depth;
  habits.good = good;
  habits.lazy = lazy;
  habits.nice = nice;
  habits.filed = filed;
  habits.tries = tries;
  startBits();
  startText(shortest);
  startTokens();
  startBlocks();
}

/**
 * Codes steps until they add up to `work` or the stream ends. The decoder is given the segment's length. Returns
 * that length, or -1 if the segment is not sound or does not fit.
 */
export function codeSegment(work: i32, length: i32): i32 {
  if (encoding) startEncoder(SEGMENT, SEGMENT_BYTES);
  else {
    memory.fill(SEGMENT + length, 0, STREAM_PADDING);
    startDecoder(SEGMENT, length);
  }
  for (let done = 0; done < work && stage < Stage.Ended; ) done += step();
  if (stage === Stage.Failed) return -1;
  return encoding ? finishEncoder() : finishDecoder() ? length : -1;
}

export function streamEnded(): bool {
  return stage === Stage.Ended;
}
