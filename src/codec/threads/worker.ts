// A thread of the pool. It codes the tiles that it is sent, and between them helps with the others' bands.
import type { DeflateCall, DeflateKernel } from '../../entropy/deflate/kernel.js';
import { codeStrips, type LevelWork } from '../../entropy/subbands/schedule.js';
import { IwtError } from '../../errors.js';
import { withAssets } from '../../platform/assets.js';
import { type Channel, host } from '../../platform/index.js';
import { offerOn } from './offers.js';
import { type Order, type Reply, type Request, runTask, transferables } from './tasks.js';

const parent = host.parent();
let offers: Channel | undefined;
let deflate: DeflateKernel | undefined;
let onAsset: (asset: Uint8Array) => void;

function fetchAsset(name: string): Promise<Uint8Array> {
  parent.send({ needs: name } satisfies Reply);
  return new Promise((resolve) => {
    onAsset = resolve;
  });
}

async function serve({ task, progress }: Request): Promise<void> {
  try {
    const result = await withAssets(
      () => runTask(task, { progress, offer: offers && offerOn(offers) }),
      fetchAsset,
    );
    parent.send({ result } satisfies Reply, transferables(result));
  } catch (error) {
    // Anything else is a bug or a lack of memory, and ends the thread.
    if (!(error instanceof IwtError)) throw error;
    parent.send({ code: error.code, message: error.message } satisfies Reply);
  }
}

async function serveDeflate(call: DeflateCall): Promise<void> {
  deflate ??= await withAssets(
    async () => new (await import('../../entropy/deflate/kernel.js')).DeflateKernel(),
    fetchAsset,
  );
  parent.send(deflate.run(call));
}

parent.listen((order: Order) => {
  if ('task' in order) serve(order);
  else if ('deflate' in order) serveDeflate(order.deflate);
  else if ('asset' in order) onAsset(order.asset);
  else offers = host.openChannel(order.channel, (work: LevelWork) => codeStrips(work));
});
