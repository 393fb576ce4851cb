// A worker takes as long to start as the command line takes to reach its first tile, so the two can overlap.
// The arguments are not parsed yet: this is a guess, and a wrong one costs only time.
import { availableParallelism } from 'node:os';
import { statIfPresent } from '../io/paths.js';
import { startSpareWorker } from '../platform/node-threads.js';

/** A command that codes tiles, and is not kept to one thread. */
const THREADED = /^(encode|decode|pack|unpack|verify) (?!.*(-T|--threads)[ =]?1\b)/;
/** A file of this size is work for more than one thread. */
const LARGE_BYTES = 2 ** 21;
const MOST_LOOKS = 16;

const isLarge = (path: string): boolean => (statIfPresent(path)?.size ?? 0) >= LARGE_BYTES;

export function giveWorkerHeadStart(args: readonly string[]): void {
  if (THREADED.test(args.join(' ')) && args.slice(1, MOST_LOOKS).some(isLarge) && availableParallelism() > 1)
    startSpareWorker();
}
