// Runs the tiles of one image: here if they are little work, else several at once in the pool.
import { type Channel, host } from '../../platform/index.js';
import type { Effort, RunOptions } from '../options.js';
import { offerOn } from './offers.js';
import { Pool } from './pool.js';
import { type ResultOf, runTask, type TileTask } from './tasks.js';

/** Roughly, in microseconds a sample. It decides only where a tile is coded. */
const COSTS: Record<Effort, number> = { fast: 0.06, balanced: 0.35, max: 2 };
/** Less work than this is not worth sending anywhere. */
const TRIVIAL_COST = 10_000;
/** Until this much has been done here, starting the pool would cost more than it saves. */
const POOL_COST = 120_000;
/** A tile that costs less keeps Ctrl-C and the progress bar waiting for no time that matters. */
const BRIEF_COST = 500_000;
/** With more threads than this, the calling one has enough to do in feeding the others. */
const FEW_THREADS = 2;
const PROGRESS_INTERVAL_MS = 100;

let costSoFar = 0;

export interface RunnerOptions extends RunOptions {
  /** The calling thread has nothing else to do, so it may code brief tiles, which spares a worker's start. */
  mayBlock?: boolean;
}

interface Running<Result> {
  result: Promise<Result>;
  isDone: boolean;
  samples: number;
  progress?: Int32Array;
}

function samplesOf(task: TileTask): number {
  return 'raster' in task
    ? task.raster.samples.length
    : task.area.width * task.area.height * task.channels * task.frames;
}

export class TileRunner {
  private readonly threads: number;
  private readonly abandonment = new AbortController();
  private pool?: Pool;
  /** Set if this thread is one of those that code. */
  private offers?: Channel;

  /** Of all the tiles that will be run, as far as is known. */
  private samples = 0;
  /** The highest guess at their cost. */
  private cost = 0;

  constructor(private readonly options: RunnerOptions) {
    this.threads = options.threads ?? host.coreCount();
  }

  get usesPool(): boolean {
    return this.pool !== undefined;
  }

  /**
   * Call it before each tile that may be dearer than those so far, with a guess at the `samples` in all the tiles.
   * It starts the pool if they would call for it, were they all like this one.
   */
  prepare(samples: number, effort: Effort, tileSamples: number, levelsLeftOut = 0): void {
    const costPerSample = COSTS[effort] / 4 ** levelsLeftOut;
    const added = Math.max(0, samples * costPerSample - this.cost);
    this.samples = samples;
    this.cost += added;
    if (this.cost >= TRIVIAL_COST) costSoFar += added;
    if (host.isolatesWorkers) this.pool ??= Pool.of(this.threads, 1);
    else if (this.cost >= TRIVIAL_COST && costSoFar >= POOL_COST)
      this.pool ??= this.joinPool(tileSamples * costPerSample);
    this.pool?.expect(added);
  }

  private joinPool(tileCost: number): Pool {
    if (!this.options.mayBlock || this.threads > FEW_THREADS || tileCost >= BRIEF_COST)
      return Pool.of(this.threads, 1);
    // A worker holds a second job, to go on with while this thread is busy.
    const pool = Pool.of(this.threads - 1, 2);
    this.offers = host.openChannel(pool.channel);
    return pool;
  }

  /** The results in the order of the tasks. Only a few tiles are held at any time. */
  async *run<Task extends TileTask>(tasks: AsyncIterable<Task>): AsyncGenerator<ResultOf<Task>> {
    const { onProgress, signal } = this.options;
    const { abandonment } = this;
    const running: Running<ResultOf<Task>>[] = [];
    let [started, finished, share] = [0, 0, 0];
    const report = async (): Promise<void> => {
      const begun = running.reduce(
        (sum, tile) => sum + Math.min(tile.samples, tile.progress ? Atomics.load(tile.progress, 0) : 0),
        0,
      );
      // A later run can raise the guess.
      share = Math.max(share, Math.min(1, (finished + begun) / this.samples));
      // From the timer, nobody else would catch what the caller's function throws or rejects with.
      try {
        await onProgress?.(share);
      } catch (error) {
        this.abandon(error);
      }
    };
    const onAbort = (): void => this.abandon(signal?.reason);
    const takeFirst = async (): Promise<ResultOf<Task>> => {
      const result = await running[0].result;
      finished += running[0].samples;
      running.shift();
      report();
      abandonment.signal.throwIfAborted();
      return result;
    };
    const timer = onProgress && setInterval(report, PROGRESS_INTERVAL_MS);
    // A caller that stops asking for results must not be left with a process that cannot end.
    timer?.unref?.();
    signal?.addEventListener('abort', onAbort);
    try {
      signal?.throwIfAborted();
      for await (const task of tasks) {
        abandonment.signal.throwIfAborted();
        started += samplesOf(task);
        const codesHere = this.offers && (started === this.samples || !this.pool?.hasRoom);
        running.push(this.start(task, codesHere ? undefined : this.pool));
        // The workers' replies must come in before the next tile is placed.
        if (codesHere) await host.yieldTurn();
        const mostHeld = 2 * (this.pool?.size ?? 1) + (this.offers ? 4 : 0);
        // Output that waited for the end would be written while all other threads idle.
        while (running.length >= mostHeld || running[0]?.isDone) yield await takeFirst();
      }
      while (running.length > 0) yield await takeFirst();
    } finally {
      clearInterval(timer);
      signal?.removeEventListener('abort', onAbort);
      this.offers?.close();
      this.abandon();
    }
  }

  private abandon(reason?: unknown): void {
    this.abandonment.abort(reason);
    this.pool?.dropUnwanted();
  }

  private start<Task extends TileTask>(task: Task, pool?: Pool): Running<ResultOf<Task>> {
    const progress = host.isolatesWorkers ? undefined : host.createCounters(1);
    const samples = samplesOf(task);
    const result = (pool?.run({ task, progress }, this.abandonment.signal) ??
      runTask(task, { progress, offer: this.offers && offerOn(this.offers) })) as Promise<ResultOf<Task>>;
    const running = { result, isDone: false, samples, progress };
    // A failure is thrown when the tile's turn comes; until then it must not count as unhandled.
    result.then(
      () => {
        running.isDone = true;
      },
      () => undefined,
    );
    return running;
  }
}
