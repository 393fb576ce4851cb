// A thread of the pool. It codes the tiles that it is sent, and between them helps with the others' bands.
import { BroadcastChannel, parentPort, workerData } from 'node:worker_threads';
import { adoptKernelModule } from '../../entropy/subbands/kernel.js';
import { codeBands } from '../../entropy/subbands/streams.js';
import { IwtError } from '../../errors.js';
import { offerOn } from './offers.js';
import { type Reply, type Request, runTask, transferables, type WorkerSetup } from './tasks.js';

const setup: WorkerSetup = workerData;
adoptKernelModule(setup.kernel);

const offers = new BroadcastChannel(setup.channel);
offers.onmessage = (event) => codeBands(event.data);
const offer = offerOn(offers);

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
