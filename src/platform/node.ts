import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { BroadcastChannel, parentPort, Worker } from 'node:worker_threads';
import { crc32, deflateRawSync, inflateRawSync } from 'node:zlib';
import { packageFile } from '../package-file.js';
import type { Host } from './host.js';

export function assetUrl(name: string): URL {
  return packageFile(`${name.endsWith('.wasm') ? 'dist' : 'src/entropy/weights'}/${name}`);
}

export const host: Host = {
  // zlib forgets the seed when it is given no memory.
  crc32: (bytes, seed = 0) => (bytes.length > 0 ? crc32(bytes, seed) : seed),
  deflate: (bytes, level) => deflateRawSync(bytes, { level }),
  inflate: (bytes, maxOutputLength) => inflateRawSync(bytes, { maxOutputLength }),
  equalBytes: (first, second) => Buffer.compare(first, second) === 0,

  readAsset: (name) => readFileSync(assetUrl(name)),
  loadAddon(name) {
    try {
      return createRequire(packageFile('dist/'))(`./${name}.node`);
    } catch {
      return undefined;
    }
  },

  coreCount: availableParallelism,
  createCounters: (count) => new Int32Array(new SharedArrayBuffer(4 * count)),
  startThread(onMessage, onError) {
    const worker = new Worker(packageFile('dist/worker.cjs'), { execArgv: [] });
    worker.on('message', onMessage).on('error', onError).unref();
    return {
      send: (message, moved) => worker.postMessage(message, moved),
      holdProcess: (holds) => (holds ? worker.ref() : worker.unref()),
    };
  },
  parent: () => ({
    send: (message, moved) => parentPort?.postMessage(message, moved),
    listen: (onMessage) => parentPort?.on('message', onMessage),
  }),
  openChannel(name, onMessage) {
    const channel = new BroadcastChannel(name);
    if (onMessage) channel.onmessage = ({ data }) => onMessage(data);
    return channel.unref();
  },
  yieldTurn: () => setImmediate(),
};
