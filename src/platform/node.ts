import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { BroadcastChannel } from 'node:worker_threads';
import { crc32, deflateRawSync, inflateRawSync } from 'node:zlib';
import { isInPackage, packageFile } from '../package-file.js';
import { embeddedThread } from './embedded.js';
import type { Host } from './host.js';
import { addressLimit, parent, startWorker, workerFile } from './node-threads.js';

/** A bundled program's workers wait for their assets, which a helper with a band cannot do. */
const isolatesWorkers = !isInPackage || addressLimit !== undefined;

export function assetUrl(name: string): URL {
  return packageFile(`${name.endsWith('.wasm') ? 'dist' : 'src/entropy/weights'}/${name}`);
}

export const host: Host = {
  // zlib forgets the seed when it is given no memory.
  crc32: (bytes, seed = 0) => (bytes.length > 0 ? crc32(bytes, seed) : seed),
  deflate: (bytes, level) => deflateRawSync(bytes, { level }),
  inflate: (bytes, maxOutputLength) => inflateRawSync(bytes, { maxOutputLength }),
  equalBytes: (first, second) => Buffer.compare(first, second) === 0,

  readAsset: (name) => (isInPackage ? readFileSync(assetUrl(name)) : undefined),
  loadAddon(name) {
    try {
      return isInPackage ? createRequire(packageFile('dist/'))(`./${name}.node`) : undefined;
    } catch {
      return undefined;
    }
  },

  isolatesWorkers,
  coreCount: availableParallelism,
  createCounters: (count) => new Int32Array(new SharedArrayBuffer(4 * count)),
  startThread: (listener) =>
    isInPackage
      ? startWorker(workerFile(), listener)
      : embeddedThread((script) => startWorker(script, listener), listener),
  parent,
  openChannel(name, onMessage) {
    if (isolatesWorkers) return undefined;
    const channel = new BroadcastChannel(name);
    if (onMessage) channel.onmessage = ({ data }) => onMessage(data);
    return channel.unref();
  },
  yieldTurn: () => setImmediate(),
};
