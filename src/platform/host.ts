// All that the core asks of the place where it runs.

/** The pool's end of a worker thread. */
export interface Thread {
  send(message: unknown, moved?: ArrayBuffer[]): void;
  /** Whether the thread keeps the process from ending. At first it does not. */
  holdProcess(holds: boolean): void;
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
  deflate(bytes: Uint8Array, level?: number): Uint8Array;
  /** Throws a RangeError if the result would pass `maxLength`, and another error if the stream is broken. */
  inflate(bytes: Uint8Array, maxLength: number): Uint8Array;
  equalBytes(first: Uint8Array, second: Uint8Array): boolean;

  /** A kernel (`NAME.wasm`) or a weights file, if the host can read it without waiting. */
  readAsset(name: string): Uint8Array | undefined;
  /** The exports of the Node-API addon `dist/NAME.node`, if there is one that this machine can load. */
  loadAddon(name: string): unknown;

  coreCount(): number;
  /** Zeros, in memory that threads share if they can. */
  createCounters(count: number): Int32Array;
  startThread<Message>(onMessage: (message: Message) => void, onError: (error: unknown) => void): Thread;
  parent(): Parent;
  /** Nothing if threads cannot share memory, since they then have nothing to offer each other. */
  openChannel<Message>(name: string, onMessage?: (message: Message) => void): Channel | undefined;
  /** Lets waiting messages and events in. */
  yieldTurn(): Promise<void>;
}
