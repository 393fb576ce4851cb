// Work on the caller's thread must not keep its signals, timers and other events waiting.
import { host } from './index.js';

const LONGEST_STRETCH_MS = 30;

let last = 0;

/** For a long loop that awaits nothing real: pauses whenever it has run for a while. */
export async function breathe(): Promise<void> {
  if (performance.now() - last < LONGEST_STRETCH_MS) return;
  await host.yieldTurn();
  last = performance.now();
}

/** The same items with such pauses between them, until `signal` aborts. */
export async function* paced<Item>(
  items: AsyncIterable<Item> | Iterable<Item>,
  signal?: AbortSignal,
): AsyncGenerator<Item> {
  for await (const item of items) {
    await breathe();
    signal?.throwIfAborted();
    yield item;
  }
}
