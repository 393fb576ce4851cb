// The order in which the strips of a level are coded, and how threads share them.
//
// A strip's lowest rows look into the next strip of the bands before it. So all bands go down the level together,
// each a strip behind the one before, and only the strips between the first and the last need to be held.
//
//   step    0  1  2  3  4  5  6 ...        three channels; each number is a strip
//   HL 0    0  1  2  3  4  5  6
//   HL 1       0  1  2  3  4  5
//   HL 2          0  1  2  3  4
//   LH 0                0  1  2            a step later still, so that a step's phases do not wait for each other
import { host } from '../../platform/index.js';
import { countProgress } from '../progress.js';
import { createKernel, type Kernel } from './kernel.js';
import { LANES } from './layout.js';

/** A band's model, placed in a level. */
export interface PlacedBand {
  handle: number;
  width: number;
  height: number;
}

/** The strips of a level. Any thread can be sent this. */
export interface LevelWork {
  memory: WebAssembly.Memory;
  /** The kernel's handles. */
  channels: number[];
  /** By phase, then channel. */
  bands: PlacedBand[];
  strips: number;
  /** The bands of a channel share a memory of values, so their order is part of the format. */
  takeTurns: boolean;
  /** In shared memory: each band's finished strips, then the next job to take. */
  board: Int32Array;
  progress?: Int32Array;
}

interface Job {
  band: number;
  strip: number;
  /** The job of the same channel that has to be over first. */
  follows?: Job;
}

const lagOf = (band: number, channels: number): number => band + Math.floor(band / channels);

/** How many strips the planes must hold. One is spare, so that the first band need not wait for the last. */
export const ringStrips = (channels: number): number => lagOf(3 * channels - 1, channels) + 2;

export const createBoard = (bands: number): Int32Array => host.createCounters(bands + 1);

/** Step by step; within a step by phase plus channel, which puts jobs that can run at once side by side. */
function listJobs({ channels: { length: channels }, bands, strips, takeTurns }: LevelWork): Job[] {
  const rank = (band: number): number => Math.floor(band / channels) + (band % channels);
  const order = [...bands.keys()].sort((a, b) => rank(a) - rank(b));
  const jobs: Job[] = [];
  const latest: Job[] = [];
  for (let step = 0; jobs.length < bands.length * strips; step++) {
    for (const band of order) {
      const strip = step - lagOf(band, channels);
      if (strip < 0 || strip >= strips) continue;
      const team = takeTurns ? band % channels : band;
      latest[team] = { band, strip, follows: latest[team] };
      jobs.push(latest[team]);
    }
  }
  return jobs;
}

function awaitStrips(board: Int32Array, band: number, needed: number): void {
  for (let done = Atomics.load(board, band); done < needed; done = Atomics.load(board, band))
    Atomics.wait(board, band, done);
}

function runJob(work: LevelWork, { band, strip, follows }: Job, kernel: Kernel): void {
  const { board, bands, channels, strips } = work;
  if (follows) awaitStrips(board, follows.band, follows.strip + 1);
  if (band > 0) awaitStrips(board, band - 1, Math.min(strip + 2, strips));
  else awaitStrips(board, bands.length - 1, strip + 1 - ringStrips(channels.length));
  try {
    if (band === 0) for (const channel of channels) kernel.loadLowBand(channel, strip);
    kernel.codeStrip(bands[band].handle, strip);
  } finally {
    Atomics.store(board, band, strip + 1);
    Atomics.notify(board, band);
  }
  const { width, height } = bands[band];
  countProgress(work.progress, width * Math.min(LANES, height - strip * LANES));
}

/** Takes jobs until none is left. They are taken in order, so a thread only ever waits for a busy one. */
export function codeStrips(work: LevelWork, ownKernel?: Kernel): void {
  const { board, bands, strips } = work;
  if (Atomics.load(board, bands.length) >= bands.length * strips) return;
  const [kernel, jobs] = [ownKernel ?? createKernel(work.memory), listJobs(work)];
  const take = (): Job | undefined => jobs[Atomics.add(board, bands.length, 1)];
  for (let job = take(); job; job = take()) runJob(work, job, kernel);
}

/** Waits for the threads that took the last jobs. */
export function awaitLevel({ board, bands, strips }: LevelWork): void {
  awaitStrips(board, bands.length - 1, strips);
}
