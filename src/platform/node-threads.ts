// Node's workers: threads, or processes where addresses are rationed.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { parentPort, Worker } from 'node:worker_threads';
import { packageFile } from '../package-file.js';
import type { Parent, Thread, ThreadListener } from './host.js';

const PAGE_BYTES = 65536;
const MOST_PAGES = 65536;
/** A worker's address space holds each kernel's memory, and Node itself. */
const SHARE_OF_ADDRESSES = 1 / 5;

function readAddressLimit(): number | undefined {
  try {
    const match = /^Max address space +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'));
    return match ? Number(match[1]) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * In bytes, from `ulimit -v`. V8 claims 10 GB of addresses for each WebAssembly memory, and only a flag at the
 * start of a process makes it stop. So under any limit the workers are processes.
 */
export const addressLimit = readAddressLimit();

/** For a process in which each WebAssembly memory claims no more than this share of the addresses. */
export function frugalFlags(share: number): string[] {
  const pages = Math.min(MOST_PAGES, Math.floor((share * (addressLimit ?? Infinity)) / PAGE_BYTES));
  return ['--disable-wasm-trap-handler', `--wasm-max-mem-pages=${pages}`];
}

/** The worker's file, or its text. */
type Script = URL | string;

export const workerFile = (): URL => packageFile('dist/worker.cjs');

const createWorker = (script: Script): Worker =>
  new Worker(script, { eval: typeof script === 'string', execArgv: [] });

let spare: Worker | undefined;

/** Starts `workerFile` for the next `startWorker`. One that fails before then is forgotten. */
export function startSpareWorker(): void {
  if (addressLimit) return;
  spare = createWorker(workerFile()).on('error', () => {
    spare = undefined;
  });
  spare.unref();
}

function startWorkerThread(script: Script, { onMessage, onError }: ThreadListener): Thread {
  const worker = spare ?? createWorker(script);
  spare = undefined;
  worker.on('message', (message) => onMessage(message as never));
  worker.on('error', onError).unref();
  return {
    send: (message, moved) => worker.postMessage(message, moved),
    holdProcess: (holds) => (holds ? worker.ref() : worker.unref()),
    stop: () => void worker.terminate(),
  };
}

function startWorkerProcess(script: Script, { onMessage, onError }: ThreadListener): Thread {
  // Loaded only here, since it would slow every start.
  const { spawn }: typeof import('node:child_process') = createRequire(process.execPath)(
    'node:child_process',
  );
  const isText = typeof script === 'string';
  const child = spawn(
    process.execPath,
    [...frugalFlags(SHARE_OF_ADDRESSES), isText ? '-' : fileURLToPath(script)],
    {
      stdio: [isText ? 'pipe' : 'ignore', 'ignore', 'ignore', 'ipc'],
      serialization: 'advanced',
    },
  );
  const fail = (): void =>
    onError(new Error(`a worker ended early; ulimit -v may leave it too little memory`));
  child.stdin?.on('error', fail).end(script);
  child.on('message', (message) => onMessage(message as never));
  child.on('error', fail).on('exit', fail);
  const holdProcess = (holds: boolean): void => {
    for (const handle of [child, child.channel]) handle?.[holds ? 'ref' : 'unref']();
  };
  holdProcess(false);
  return { send: (message) => child.send(message as object), holdProcess, stop: () => child.kill() };
}

export function startWorker(script: Script, listener: ThreadListener): Thread {
  return addressLimit ? startWorkerProcess(script, listener) : startWorkerThread(script, listener);
}

export function parent(): Parent {
  return {
    send: (message, moved) => (parentPort ? parentPort.postMessage(message, moved) : process.send?.(message)),
    listen: (onMessage) => ((parentPort ?? process) as NodeJS.EventEmitter).on('message', onMessage),
  };
}
