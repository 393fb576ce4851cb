import type { DeflateCall, DeflateOutcome } from '../../entropy/deflate/kernel.js';
import { embeddedAsset } from '../../platform/embedded.js';
import { host } from '../../platform/index.js';
import type { Order } from './tasks.js';

/** A Deflate kernel in a worker of its own, for where only workers can run kernels. It takes one call at a time. */
export function startDeflateWorker(): (call: DeflateCall) => Promise<DeflateOutcome> {
  let waiting: { resolve(outcome: DeflateOutcome): void; reject(error: unknown): void } | undefined;
  let failure: unknown;
  const onError = (error: unknown): void => {
    failure = error;
    waiting?.reject(error);
  };
  const onMessage = (reply: DeflateOutcome | { needs: string }): void => {
    if ('needs' in reply)
      embeddedAsset(reply.needs).then((asset) => worker.send({ asset } satisfies Order), onError);
    else waiting?.resolve(reply);
  };
  const worker = host.startThread({ onMessage, onError });
  return (deflate) =>
    new Promise<DeflateOutcome>((resolve, reject) => {
      if (failure) throw failure;
      waiting = { resolve, reject };
      worker.holdProcess(true);
      worker.send({ deflate } satisfies Order);
    }).finally(() => worker.holdProcess(false));
}
