import { deflateRaw, Inflate } from 'pako';
import { concatBytes } from '../base/bytes.js';
import { embeddedThread } from './embedded.js';
import type { Host, Thread, ThreadListener } from './host.js';

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

function crc32(bytes: Uint8Array, seed = 0): number {
  let remainder = ~seed;
  for (let index = 0; index < bytes.length; index++)
    remainder = CRC_TABLE[(remainder ^ bytes[index]) & 255] ^ (remainder >>> 8);
  return ~remainder >>> 0;
}

function inflate(bytes: Uint8Array, maxLength: number): Uint8Array {
  const pieces: Uint8Array[] = [];
  let length = 0;
  const stream = new Inflate({ raw: true });
  stream.onData = (piece) => {
    length += piece.length;
    if (length > maxLength) throw new RangeError(`the stream holds more than ${maxLength} bytes`);
    pieces.push(piece);
  };
  stream.push(bytes, true);
  if (stream.err || !stream.ended) throw new Error(stream.msg || 'the stream is cut short');
  return concatBytes(pieces);
}

let scriptUrl: string | undefined;

function startWorker(script: string, { onMessage, onError }: ThreadListener): Thread {
  scriptUrl ??= URL.createObjectURL(new Blob([script], { type: 'text/javascript' }));
  const worker = new Worker(scriptUrl);
  worker.onmessage = ({ data }) => onMessage(data as never);
  worker.onerror = (event) => {
    event.preventDefault();
    onError(
      new Error(event.message ?? "iwt cannot start a worker; the page's policy must allow worker-src blob:"),
    );
  };
  return {
    send: (message, moved = []) => worker.postMessage(message, moved),
    holdProcess: () => undefined,
    stop: () => worker.terminate(),
  };
}

export const host: Host = {
  crc32,
  deflate: (bytes, level) => deflateRaw(bytes, level && { level }),
  inflate,
  equalBytes: (first, second) =>
    first.length === second.length && first.every((byte, index) => byte === second[index]),

  readAsset: () => undefined,
  loadAddon: () => undefined,

  isolatesWorkers: true,
  coreCount: () => navigator.hardwareConcurrency,
  createCounters: (count) => new Int32Array(count),
  startThread: (listener) => embeddedThread((script) => startWorker(script, listener), listener),
  parent: () => ({
    send: (message, transfer) => self.postMessage(message, { transfer }),
    listen(onMessage) {
      self.addEventListener('message', (event) => onMessage((event as MessageEvent).data));
      // Unlike a thrown error, a rejection would not reach the parent.
      self.addEventListener('unhandledrejection', (event) => {
        throw (event as PromiseRejectionEvent).reason;
      });
    },
  }),
  openChannel: () => undefined,
  // A timer would take a second in a tab that is hidden.
  yieldTurn: () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(port1.close());
      port2.postMessage(0);
    }),
};
