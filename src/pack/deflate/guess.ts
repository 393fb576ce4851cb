// Finds a writer's habits by describing the start of its stream in a few ways.
import type { Effort } from '../../codec/options.js';
import type { DeflateOutcome } from '../../entropy/deflate/kernel.js';
import type { Seekable } from '../../io/seekable.js';
import { DeflateCoder } from './coder.js';
import type { Habits } from './habits.js';

/** How zlib searches at each level, from 1: good, lazy, nice, depth, filed. */
const ZLIB_LEVELS = [
  [4, 0, 8, 4, 4],
  [4, 0, 16, 8, 5],
  [4, 0, 32, 32, 6],
  [4, 4, 16, 16, 258],
  [8, 16, 32, 32, 258],
  [8, 16, 128, 128, 258],
  [8, 32, 128, 256, 258],
  [32, 128, 258, 1024, 258],
  [32, 258, 258, 4096, 258],
];
const ZLIB_REACH = 32768 - 262;
/** Enough to follow zlib at any level. */
const ZLIB_TRIES = 1024;
/** Against another writer, each doubling saves a few percent of the description. */
const OTHER_TRIES: Readonly<Record<Effort, number>> = { fast: 16, balanced: 64, max: 1024 };
/** A writer whose distances are all up to this only looks for runs. */
const RUN_REACH = 8;
const LEARNING_BYTES = 16;
const TRIAL_WORK = 2 ** 14;

/** A writer that overlooks nothing. */
const THOROUGH = {
  hashing: 1,
  shortest: 3,
  reach: 32768,
  depth: 0,
  good: 258,
  lazy: 258,
  nice: 258,
  filed: 258,
};

interface Trial {
  habits: Habits;
  bytes: number;
  seen: DeflateOutcome['seen'];
}

/** `levels` are those of zlib that may have written the stream, the likeliest first. */
export async function guessHabits(
  deflated: Seekable,
  text: Seekable,
  levels: readonly number[],
  effort: Effort,
): Promise<Habits> {
  const tokens = Math.min(Math.max(deflated.size / 40, 2 ** 12), 2 ** 17);
  const improve = async (start: Trial, candidates: readonly Habits[]): Promise<Trial> => {
    let best = start;
    for (const habits of candidates) {
      if (isFlawless(best)) break;
      const trial = await tryHabits(deflated, text, habits, tokens);
      if (trial.bytes < best.bytes) best = trial;
    }
    return best;
  };
  const first = await tryHabits(deflated, text, { ...THOROUGH, tries: OTHER_TRIES[effort] }, tokens);
  const { shortest, farthest } = first.seen;
  if (farthest > 0 && farthest <= RUN_REACH) {
    const runs = await improve(first, [{ ...first.habits, reach: farthest, lazy: 0 }]);
    if (isFarBetter(runs, first)) return runs.habits;
  }
  // Under libpng's usual strategy, zlib drops matches of under six bytes.
  const atLevels = levels.map((level) => zlibHabits(level, shortest >= 6 ? 6 : 3));
  const atLevel = await improve({ ...first, bytes: Number.POSITIVE_INFINITY }, atLevels);
  const { habits } = atLevel;
  // Chromium's zlib and zlib-ng hash four bytes, and at its middle levels the latter takes each match at once.
  const ofFourBytes = { ...habits, hashing: 0, shortest: Math.max(habits.shortest, 4) };
  const greedy = { ...ofFourBytes, shortest: 4, lazy: 0, filed: Math.min(16 * habits.lazy, 258) };
  const forks = shortest > 3 ? [ofFourBytes, greedy] : [];
  const zlib = await improve(atLevel, [{ ...habits, hashing: 2 }, ...forks]);
  // A match that the search cannot find is dear, so a lack of short ones has to be borne out by their being declined.
  if (isFarBetter(zlib, first)) return zlib.habits;
  const isFollowed = zlib.bytes <= LEARNING_BYTES + zlib.seen.tokens / 500;
  return isFollowed ? { ...zlib.habits, shortest: 3 } : first.habits;
}

function zlibHabits(level: number, shortest: number): Habits {
  const [good, lazy, nice, depth, filed] = ZLIB_LEVELS[level - 1];
  return { hashing: 1, shortest, reach: ZLIB_REACH, depth, good, lazy, nice, filed, tries: ZLIB_TRIES };
}

function isFarBetter(trial: Trial, other: Trial): boolean {
  return 2 * trial.bytes + LEARNING_BYTES < other.bytes;
}

/** The habits foresaw every token, and the bytes went on learning that. */
function isFlawless({ bytes }: Trial): boolean {
  return bytes <= LEARNING_BYTES;
}

async function tryHabits(deflated: Seekable, text: Seekable, habits: Habits, tokens: number): Promise<Trial> {
  const coder = new DeflateCoder();
  const trial = { habits, bytes: 0, seen: { tokens: 0, shortest: 0, farthest: 0 } };
  try {
    for await (const { segment, seen } of coder.describe(deflated, text, habits, TRIAL_WORK)) {
      // A segment's last byte only ends it.
      trial.bytes += segment.length - 1;
      trial.seen = seen;
      if (seen.tokens >= tokens) break;
    }
    return trial;
  } finally {
    coder.close();
  }
}
