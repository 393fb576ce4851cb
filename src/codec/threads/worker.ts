// A thread of the pool. It codes the tiles that it is sent, and between them helps with the others' bands.
import { BroadcastChannel, parentPort, workerData } from 'node:worker_threads';
import { adoptKernelModule } from '../../entropy/subbands/kernel.js';
import { codeBands, type LevelWork } from '../../entropy/subbands/streams.js';
import { IwtError } from '../../errors.js';
import { type Reply, type Request, runTask, transferables, type WorkerSetup } from './tasks.js';

/** A level of fewer samples is over before a helper has woken. */
const LEAST_SHARED_BAND = 4096;

const setup: WorkerSetup = workerData;
adoptKernelModule(setup.kernel);

// An offer that a busy thread reads late has no bands left to take, and so does no harm.
const offers = new BroadcastChannel(setup.channel);
offers.onmessage = (event) => codeBands(event.data);

function offer(work: LevelWork): void {
  if (work.bands[0].width * work.bands[0].height >= LEAST_SHARED_BAND) offers.postMessage(work);
}

parentPort?.on('message', async ({ task, progress }: Request) => {
  try {
    const result = await runTask(task, { progress, offer });
    parentPort?.postMessage({ result } satisfies Reply, transferables(result));
  } catch (error) {
    // Anything else is a bug or a lack of memory, and ends the thread.
    if (!(error instanceof IwtError)) throw error;
    parentPort?.postMessage({ code: error.code, message: error.message } satisfies Reply);
  }
});
