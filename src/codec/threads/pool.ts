// Worker threads that last as long as the process, but do not keep it alive while they are idle.

import { IwtError } from '../../errors.js';
import { kernelModule } from '../../platform/assets.js';
import { host, type Thread } from '../../platform/index.js';
import { type Reply, type Request, type TileResult, transferables, type WorkerSetup } from './tasks.js';

/** So many threads start at once, to be there as helpers: a level of a colour image has nine bands. */
const EAGER_THREADS = 9;

interface Job {
  request: Request;
  /** Once this aborts, nobody waits for the result. */
  signal: AbortSignal;
  resolve: (result: TileResult) => void;
  reject: (error: unknown) => void;
}

export class Pool {
  private static readonly byName = new Map<string, Pool>();

  /** The name of the channel on which its threads hear of bands to help with. */
  readonly channel = `iwt ${Math.random()}`;
  /** Each thread, with the jobs that it has been sent. */
  private readonly workers = new Map<Thread, Job[]>();
  private queue: Job[] = [];

  private constructor(
    private readonly size: number,
    private readonly jobsPerThread: number,
  ) {
    while (this.workers.size < Math.min(size, EAGER_THREADS)) this.spawn();
  }

  static of(size: number, jobsPerThread: number): Pool {
    const name = `${size}x${jobsPerThread}`;
    const pool = Pool.byName.get(name) ?? new Pool(size, jobsPerThread);
    Pool.byName.set(name, pool);
    return pool;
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

  /** Hands out the jobs that are still wanted, and lets only their threads hold the process open. */
  dispatch(): void {
    this.queue = this.queue.filter(({ signal }) => !signal.aborted);
    while (this.queue.length > 0 && this.hasRoom) {
      const [job] = this.queue.splice(0, 1);
      const worker = this.workerWithRoom() ?? this.spawn();
      this.workers.get(worker)?.push(job);
      worker.send(job.request, transferables(job.request.task));
    }
    for (const [worker, jobs] of this.workers) worker.holdProcess(jobs.some(({ signal }) => !signal.aborted));
  }

  private workerWithRoom(): Thread | undefined {
    return [...this.workers].find(([, jobs]) => jobs.length < this.jobsPerThread)?.[0];
  }

  private spawn(): Thread {
    const jobs: Job[] = [];
    const onReply = (reply: Reply): void => {
      const job = jobs.shift();
      if ('result' in reply) job?.resolve(reply.result);
      else job?.reject(new IwtError(reply.code, reply.message));
      this.dispatch();
    };
    const worker = host.startThread(onReply, (error) => {
      for (const job of jobs) job.reject(error);
      this.workers.delete(worker);
      this.dispatch();
    });
    worker.send({ kernel: kernelModule('subbands'), channel: this.channel } satisfies WorkerSetup);
    this.workers.set(worker, jobs);
    return worker;
  }
}
