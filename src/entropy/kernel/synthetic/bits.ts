// Yes-or-no answers through the range coder, and the cheap way to model them: two counters, no mixing.
import { BIT_PRECISION, decodeBit, decodeRawBits, encodeBit, encodeRawBits } from '../bit-coder';
import { job } from './job';

/** A counter is the share of yeses, less one half, and the number of answers it rests on. */
export const COUNTER_BYTES = 8;
const MOST_ANSWERS: f32 = 255;
/** How many answers the coarse counter is worth to the fine one. */
const COARSE_WEIGHT: f32 = 4;

/** The decoder ignores `truth` and returns what it reads. @inline */
export function codeBit(truth: bool, chance: f32): bool {
  const chanceOfYes = 1 + i32(chance * f32((1 << BIT_PRECISION) - 2));
  if (!job.encoding) return decodeBit(chanceOfYes);
  encodeBit(truth, chanceOfYes);
  return truth;
}

/** @inline */
export function chanceIn(counter: usize): f32 {
  return load<f32>(counter) + 0.5;
}

/** @inline */
export function count(counter: usize, yes: bool): void {
  const answers = load<f32>(counter, 4);
  const lean = load<f32>(counter);
  store<f32>(counter, lean + (f32(yes) - 0.5 - lean) / (answers + 1.5));
  store<f32>(counter, answers + f32(answers < MOST_ANSWERS), 4);
}

/** Codes an answer by a fine counter that falls back on a coarse one while it is young. */
export function answerByCounters(fine: usize, coarse: usize, truth: bool): bool {
  const answers = load<f32>(fine, 4);
  const chance = (chanceIn(fine) * answers + chanceIn(coarse) * COARSE_WEIGHT) / (answers + COARSE_WEIGHT);
  const yes = codeBit(truth, chance);
  count(fine, yes);
  count(coarse, yes);
  return yes;
}

/** Codes `length` bits that are as good as random. @inline */
export function codeRawBits(truth: i32, length: i32): i32 {
  if (!job.encoding) return decodeRawBits(length);
  encodeRawBits(truth, length);
  return truth;
}
