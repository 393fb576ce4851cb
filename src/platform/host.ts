// All that the core asks of the place where it runs.

/** The pool's end of a worker thread. */
export interface Thread {
  send(message: unknown, moved?: ArrayBuffer[]): void;
  /** Whether the thread keeps the process from ending. At first it does not. */
  holdProcess(holds: boolean): void;
  stop(): void;
}

export interface ThreadListener<Message = never> {
  onMessage(message: Message): void;
  /** The thread has ended, or has never begun. */
  onError(error: unknown): void;
}

/** A worker's end of its thread. */
export interface Parent {
  send(message: unknown, moved?: ArrayBuffer[]): void;
  listen<Message>(onMessage: (message: Message) => void): void;
}

/** Reaches every other thread that has opened a channel of the same name. It keeps no process alive. */
export interface Channel {
  postMessage(message: unknown): void;
  close(): void;
}

export interface Host {
  /** Goes on from the checksum `seed`. */
  crc32(bytes: Uint8Array, seed?: number): number;
  /** Raw Deflate. The bytes differ between hosts and versions, so no format may depend on them. */
  deflate(bytes: Uint8Array, level?: 9): Uint8Array;
  /** Throws a RangeError if the result would pass `maxLength`, and another error if the stream is broken. */
  inflate(bytes: Uint8Array, maxLength: number): Uint8Array;
  equalBytes(first: Uint8Array, second: Uint8Array): boolean;

  /** A kernel (`NAME.wasm`) or a weights file, if the package's files are at hand. */
  readAsset(name: string): Uint8Array | undefined;
  /** The exports of the Node-API addon `dist/NAME.node`, if there is one that this machine can load. */
  loadAddon(name: string): unknown;

  /** Only workers can run kernels, and they share no memory: each codes its tile alone and unwatched. */
  isolatesWorkers: boolean;
  coreCount(): number;
  /** Zeros for `Atomics`. */
  createCounters(count: number): Int32Array;
  startThread<Message>(listener: ThreadListener<Message>): Thread;
  parent(): Parent;
  /** Nothing if workers are isolated. */
  openChannel<Message>(name: string, onMessage?: (message: Message) => void): Channel | undefined;
  /** Lets waiting messages and events in. */
  yieldTurn(): Promise<void>;
}
