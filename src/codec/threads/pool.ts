// Worker threads that last as long as the process, but do not keep it alive while they are idle.
import { threadId, Worker } from 'node:worker_threads';
import { kernelModule } from '../../entropy/subbands/kernel.js';
import { IwtError } from '../../errors.js';
import { packageFile } from '../../package-file.js';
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
  private static readonly bySize = new Map<number, Pool>();

  private readonly setup: WorkerSetup;
  /** Each thread, with its job if it has one. */
  private readonly workers = new Map<Worker, Job | undefined>();
  private queue: Job[] = [];

  private constructor(private readonly size: number) {
    this.setup = { kernel: kernelModule(), channel: `${packageFile('')} ${threadId} ${size}` };
    while (this.workers.size < Math.min(size, EAGER_THREADS)) this.spawn();
  }

  static of(size: number): Pool {
    const pool = Pool.bySize.get(size) ?? new Pool(size);
    Pool.bySize.set(size, pool);
    return pool;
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
    const idle = [...this.workers.keys()].filter((worker) => !this.workers.get(worker));
    while (idle.length < this.queue.length && this.workers.size < this.size) idle.push(this.spawn());
    for (const [index, job] of this.queue.splice(0, idle.length).entries()) {
      this.workers.set(idle[index], job);
      idle[index].postMessage(job.request, transferables(job.request.task));
    }
    for (const [worker, job] of this.workers) {
      if (job && !job.signal.aborted) worker.ref();
      else worker.unref();
    }
  }

  private spawn(): Worker {
    const worker = new Worker(packageFile('dist/worker.cjs'), {
      workerData: this.setup,
      execArgv: [],
    });
    worker.on('message', (reply: Reply) => {
      const job = this.workers.get(worker);
      if ('result' in reply) job?.resolve(reply.result);
      else job?.reject(new IwtError(reply.code, reply.message));
      this.workers.set(worker, undefined);
      this.dispatch();
    });
    worker.on('error', (error) => {
      this.workers.get(worker)?.reject(error);
      this.workers.delete(worker);
      this.dispatch();
    });
    worker.unref();
    this.workers.set(worker, undefined);
    return worker;
  }
}
