// A thread of the pool. It codes the tiles that it is sent, and between them helps with the others' bands.
import { codeBands, type LevelWork } from '../../entropy/subbands/streams.js';
import { IwtError } from '../../errors.js';
import { adoptAsset } from '../../platform/assets.js';
import { type Channel, host } from '../../platform/index.js';
import { offerOn } from './offers.js';
import { type Reply, type Request, runTask, transferables, type WorkerSetup } from './tasks.js';

const parent = host.parent();
let offers: Channel | undefined;

async function serve({ task, progress }: Request): Promise<void> {
  try {
    const result = await runTask(task, { progress, offer: offers && offerOn(offers) });
    parent.send({ result } satisfies Reply, transferables(result));
  } catch (error) {
    // Anything else is a bug or a lack of memory, and ends the thread.
    if (!(error instanceof IwtError)) throw error;
    parent.send({ code: error.code, message: error.message } satisfies Reply);
  }
}

parent.listen((message: WorkerSetup | Request) => {
  if ('task' in message) return serve(message);
  adoptAsset('subbands.wasm', message.kernel);
  offers = host.openChannel(message.channel, (work: LevelWork) => codeBands(work));
});
