// Work on the caller's thread, such as joining and filtering rows, must not keep its events waiting.
import { host } from '../../platform/index.js';

const TURN_MS = 20;

/** The same items, with a pause whenever they have come for a while, and none once `signal` has aborted. */
export async function* paced<Item>(
  items: AsyncIterable<Item> | Iterable<Item>,
  signal?: AbortSignal,
): AsyncGenerator<Item> {
  let paused = Date.now();
  for await (const item of items) {
    if (Date.now() - paused > TURN_MS) {
      await host.yieldTurn();
      paused = Date.now();
    }
    signal?.throwIfAborted();
    yield item;
  }
}
