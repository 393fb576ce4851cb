// Runs the range coder over bands. The streams of a level can be shared out among threads.
import { host } from '../../platform/index.js';
import { countProgress } from '../progress.js';
import { createKernel, type Kernel, STRIP_ROWS } from './kernel.js';

/** A band's model, placed in a level. */
export interface PlacedBand {
  handle: number;
  width: number;
  height: number;
}

/** The place of a stream in the kernel's memory. */
export interface StreamBuffer {
  address: number;
  /** The stream's length in the decoder; the room for it in the encoder. */
  bytes: number;
  decoding: boolean;
}

/** The bands of a level, each with a stream of its own. Any thread can be sent this. */
export interface LevelWork {
  memory: WebAssembly.Memory;
  bands: PlacedBand[];
  buffers: StreamBuffer[];
  /** In shared memory: the next band to take; then each band's finished strips; then each stream's length. */
  board: Int32Array;
  progress?: Int32Array;
}

/** Stands for the length of a stream that overflowed its room or is damaged. */
export const FAILED = -1;

const FINISHED = 2 ** 31 - 1;

export function createWork(
  { memory }: Kernel,
  bands: PlacedBand[],
  buffers: StreamBuffer[],
  progress?: Int32Array,
): LevelWork {
  return {
    memory,
    bands,
    buffers,
    progress,
    board: host.createCounters(1 + 2 * bands.length),
  };
}

/** Waits for the threads that took the last bands. */
export function awaitLengths({ board, bands }: LevelWork): number[] {
  awaitStrips(board, bands.length - 1, FINISHED);
  return [...board.subarray(1 + bands.length)];
}

export function openStream(kernel: Kernel, { address, bytes, decoding }: StreamBuffer): void {
  if (decoding) kernel.startDecoder(address, bytes);
  else kernel.startEncoder(address, bytes);
}

/** Returns the stream's length, or FAILED. */
export function closeStream(kernel: Kernel, { bytes, decoding }: StreamBuffer): number {
  if (!decoding) return kernel.finishEncoder();
  return kernel.finishDecoder() ? bytes : FAILED;
}

export function stripCount({ height }: PlacedBand): number {
  return Math.ceil(height / STRIP_ROWS);
}

function awaitStrips(board: Int32Array, band: number, needed: number): void {
  if (band < 0) return;
  for (let done = Atomics.load(board, 1 + band); done < needed; done = Atomics.load(board, 1 + band)) {
    Atomics.wait(board, 1 + band, done);
  }
}

function announceStrips(board: Int32Array, band: number, done: number): void {
  Atomics.store(board, 1 + band, done);
  Atomics.notify(board, 1 + band);
}

function codeBand(work: LevelWork, index: number, kernel: Kernel): number {
  const [band, buffer] = [work.bands[index], work.buffers[index]];
  openStream(kernel, buffer);
  for (let strip = 0; strip < stripCount(band); strip++) {
    // A strip's lowest rows look into the next strip of the bands before it.
    awaitStrips(work.board, index - 1, strip + 2);
    kernel.codeStrip(band.handle, strip, buffer.decoding);
    announceStrips(work.board, index, strip + 1);
    countProgress(work.progress, band.width * Math.min(STRIP_ROWS, band.height - strip * STRIP_ROWS));
  }
  return closeStream(kernel, buffer);
}

/** Takes bands until none is left. They are taken in order, so a thread only ever waits for a busy one. */
export function codeBands(work: LevelWork, ownKernel?: Kernel): void {
  const { board, bands } = work;
  let kernel = ownKernel;
  for (let index = Atomics.add(board, 0, 1); index < bands.length; index = Atomics.add(board, 0, 1)) {
    let length = FAILED;
    try {
      kernel ??= createKernel(work.memory);
      length = codeBand(work, index, kernel);
    } finally {
      // A band can be a strip shorter than those before it; its end must still vouch for theirs.
      awaitStrips(board, index - 1, FINISHED);
      Atomics.store(board, 1 + bands.length + index, length);
      announceStrips(board, index, FINISHED);
    }
  }
}
