// Under `ulimit -v` WebAssembly needs flags that only the start of a process can set. The pool's workers get them
// anyway, but the LERC reader runs on the main thread. So the command starts itself again.
import { type IOType, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { SIGNALS } from '../io/drafts.js';
import { frugalFlags } from '../platform/node-threads.js';

/** The main thread needs little WebAssembly memory, and room for the rows of the images. */
const SHARE_OF_ADDRESSES = 1 / 32;

/** Ends as the new process does. */
export function relaunch(argv: readonly string[]): void {
  const stdio: (IOType | 'ipc' | number)[] = ['inherit', 'inherit', 'inherit'];
  // Node would close a descriptor that an argument names.
  for (const argument of argv) {
    const descriptor = Number(/^\/(?:dev|proc\/self)\/fd\/(\d{1,4})$/.exec(argument)?.[1]);
    if (descriptor > 2 && existsSync(`/dev/fd/${descriptor}`)) stdio[descriptor] = descriptor;
  }
  const child = spawn(
    process.execPath,
    [...process.execArgv, ...frugalFlags(SHARE_OF_ADDRESSES), ...argv.slice(1)],
    {
      stdio: [...Array.from(stdio, (entry) => entry ?? 'ignore'), 'ipc'],
      env: { ...process.env, IWT_LAUNCHER: String(process.pid) },
    },
  );
  for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
  child.on('exit', (status, signal) => {
    process.exitCode = status ?? 1;
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
  });
}
