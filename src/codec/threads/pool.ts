import { threadId } from 'node:worker_threads';
import { Tinypool } from 'tinypool';
import { kernelModule } from '../../entropy/subbands/kernel.js';
import { IwtError } from '../../errors.js';
import type { Reply, Request, ResultOf, TileTask, WorkerSetup } from './tasks.js';

/** So many threads start at once, to be there as helpers: a level of a colour image has nine bands. */
const EAGER_THREADS = 9;

const pools = new Map<number, Tinypool>();

/** Pools last as long as the process, but do not keep it alive while they are idle. */
export function startPool(threads: number): Tinypool {
  const workerData: WorkerSetup = {
    kernel: kernelModule(),
    channel: `iwt ${import.meta.url} ${threadId} ${threads}`,
  };
  const pool =
    pools.get(threads) ??
    new Tinypool({
      filename: new URL('../../../dist/codec/threads/worker.js', import.meta.url).href,
      minThreads: Math.min(threads, EAGER_THREADS),
      maxThreads: threads,
      idleTimeout: 1000,
      // An idle thread must stay in its event loop to hear offers.
      useAtomics: false,
      workerData,
    });
  pools.set(threads, pool);
  return pool;
}

export async function runInPool<Task extends TileTask>(
  threads: number,
  task: Task,
  progress: Int32Array,
): Promise<ResultOf<Task>> {
  const transferList = 'raster' in task ? [task.raster.samples.buffer as ArrayBuffer] : [];
  const reply: Reply = await startPool(threads).run({ task, progress } satisfies Request, { transferList });
  if ('code' in reply) throw new IwtError(reply.code, reply.message);
  return reply.result as ResultOf<Task>;
}
