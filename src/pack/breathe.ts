import { setImmediate } from 'node:timers/promises';

const LONGEST_STRETCH_MS = 30;

let last = 0;

/** Lets signals, timers and other files have their turn during a long loop that awaits nothing real. */
export async function breathe(): Promise<void> {
  if (performance.now() - last < LONGEST_STRETCH_MS) return;
  await setImmediate();
  last = performance.now();
}
