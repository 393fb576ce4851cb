// Worker threads that last as long as the process, but do not keep it alive while they are idle.
import { IwtError } from '../../errors.js';
import { embeddedAsset } from '../../platform/embedded.js';
import { host, type Thread } from '../../platform/index.js';
import { type Order, type Reply, type Request, type TileResult, transferables } from './tasks.js';

/** So many threads can help with one tile: a level of a colour image has nine bands. */
const HELPERS = 9;
/** The work, in microseconds, that pays for the start and the memory of a further thread. */
const COST_OF_THREAD = 100_000;
/** A worker that is busy for longer with a tile that nobody wants is quicker replaced than waited for. */
const GRACE_MS = 150;

interface Job {
  request: Request;
  /** Once this aborts, nobody waits for the result. */
  signal: AbortSignal;
  resolve: (result: TileResult) => void;
  reject: (error: unknown) => void;
}

const isWanted = ({ signal }: Job): boolean => !signal.aborted;

export class Pool {
  private static readonly byName = new Map<string, Pool>();

  /** The name of the channel on which its threads hear of bands to help with. */
  readonly channel = `iwt ${Math.random()}`;
  /** Each thread, with the jobs that it has been sent. */
  private readonly workers = new Map<Thread, Job[]>();
  private queue: Job[] = [];
  private cost = 0;

  private constructor(
    private readonly mostThreads: number,
    private readonly jobsPerThread: number,
  ) {
    while (!host.isolatesWorkers && this.workers.size < Math.min(mostThreads, HELPERS)) this.spawn();
  }

  static of(mostThreads: number, jobsPerThread: number): Pool {
    const name = `${mostThreads}x${jobsPerThread}`;
    const pool = Pool.byName.get(name) ?? new Pool(mostThreads, jobsPerThread);
    Pool.byName.set(name, pool);
    return pool;
  }

  /** Tells it of further work, in microseconds. */
  expect(cost: number): void {
    this.cost += cost;
  }

  /** How many threads it may have: past the helpers, only those that have both work and a core. */
  get size(): number {
    const useful = Math.min(host.coreCount(), Math.floor(this.cost / COST_OF_THREAD));
    return Math.min(this.mostThreads, Math.max(HELPERS, useful));
  }

  /** True if a job would be sent to a thread at once. */
  get hasRoom(): boolean {
    return this.workers.size < this.size || this.workerWithRoom() !== undefined;
  }

  run(request: Request, signal: AbortSignal): Promise<TileResult> {
    return new Promise((resolve, reject) => {
      this.queue.push({ request, signal, resolve, reject });
      this.dispatch();
    });
  }

  /** To be called when a signal has aborted. Its jobs fail at once, with the signal's reason. */
  dropUnwanted(): void {
    for (const job of [this.queue, ...this.workers.values()].flat()) {
      if (!isWanted(job)) job.reject(job.signal.reason);
    }
    this.queue = this.queue.filter(isWanted);
    // Where memory is shared, another thread may be waiting for a band of the unwanted tile.
    if (host.isolatesWorkers && this.strandedWorkers().length > 0)
      setTimeout(() => this.replaceStranded(), GRACE_MS);
    this.dispatch();
  }

  /** Hands out jobs, and lets only the threads that a wanted one waits for hold the process open. */
  private dispatch(): void {
    while (this.queue.length > 0 && this.hasRoom) {
      const [job] = this.queue.splice(0, 1);
      const worker = this.workerWithRoom() ?? this.spawn();
      this.workers.get(worker)?.push(job);
      worker.send(job.request satisfies Order, transferables(job.request.task));
    }
    for (const [worker, jobs] of this.workers)
      worker.holdProcess(this.queue.length > 0 || jobs.some(isWanted));
  }

  private strandedWorkers(): Thread[] {
    return [...this.workers].flatMap(([worker, jobs]) =>
      jobs.length === 0 || jobs.some(isWanted) ? [] : worker,
    );
  }

  private replaceStranded(): void {
    for (const worker of this.strandedWorkers()) this.dismiss(worker);
    this.dispatch();
  }

  private workerWithRoom(): Thread | undefined {
    return [...this.workers].find(([, jobs]) => jobs.length < this.jobsPerThread)?.[0];
  }

  private dismiss(worker: Thread): void {
    if (this.workers.delete(worker)) worker.stop();
  }

  private spawn(): Thread {
    const jobs: Job[] = [];
    const onError = (error: unknown): void => {
      for (const job of jobs) job.reject(error);
      this.dismiss(worker);
      this.dispatch();
    };
    const onMessage = (reply: Reply): void => {
      if ('needs' in reply) {
        embeddedAsset(reply.needs).then((asset) => worker.send({ asset } satisfies Order), onError);
        return;
      }
      const job = jobs.shift();
      if ('result' in reply) job?.resolve(reply.result);
      else job?.reject(new IwtError(reply.code, reply.message));
      this.dispatch();
    };
    const worker = host.startThread({ onMessage, onError });
    worker.send({ channel: this.channel } satisfies Order);
    this.workers.set(worker, jobs);
    return worker;
  }
}
