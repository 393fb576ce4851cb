// Anti-aliased text reuses its colours, so the first channel often settles the others. Once it is coded,
// one question offers the last colour that was spelt with the same value.
import { answerByCounters, COUNTER_BYTES, chanceIn, count } from './bits';
import { identifyPixel, isPixel, NO_ID, PIXEL, sampleOf } from './canvas';
import { job } from './job';

/** Four coarse counters, each followed by sixteen fine ones. */
const COUNTERS = memory.data(COUNTER_BYTES * 4 * 17, 16);

@unmanaged
class Completions {
  /** For each value of the first channel: an id, then a bit for each time that it was right. */
  entries: usize;
  /** The same bits for all values together. */
  history: i32;
  leastChance: f32;
  /** The counter of an offer that was too unlikely to make, or 0. */
  withheld: usize;
}

const completions = changetype<Completions>(memory.data(offsetof<Completions>()));

export function startCompletions(least: f32): void {
  completions.entries = heap.alloc(4 * (job.maxValue + 1));
  completions.leastChance = least;
}

/** With the first channel of `PIXEL` coded: returns the pixel's id if that completes it, or `NO_ID`. */
export function codeCompletion(): i32 {
  const first = i32(load<u16>(PIXEL));
  const entry = completions.entries + 4 * first;
  const id = i32(load<u16>(entry));
  completions.withheld = 0;
  if (job.channels === 1 || sampleOf(id, 0) !== first) return NO_ID;
  const coarse = COUNTERS + COUNTER_BYTES * 17 * (load<u8>(entry, 2) & 3);
  const fine = coarse + COUNTER_BYTES * (1 + (completions.history & 15));
  if (chanceIn(fine) < completions.leastChance) {
    completions.withheld = fine;
    return NO_ID;
  }
  const completes = answerByCounters(fine, coarse, isPixel(id));
  remember(entry, completes);
  return completes ? id : NO_ID;
}

/** With all of `PIXEL` spelt out: makes it the completion of its first channel, and returns its id. */
export function finishSpelling(): i32 {
  const id = identifyPixel();
  const entry = completions.entries + 4 * load<u16>(PIXEL);
  if (completions.withheld) {
    count(completions.withheld, load<u16>(entry) === id);
    remember(entry, load<u16>(entry) === id);
  }
  store<u16>(entry, id);
  return id;
}

/** @inline */
function remember(entry: usize, completes: bool): void {
  store<u8>(entry, (load<u8>(entry, 2) << 1) | i32(completes), 2);
  completions.history = (completions.history << 1) | i32(completes);
}
