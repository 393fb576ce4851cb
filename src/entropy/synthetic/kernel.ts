// Loads the kernel in kernel/synthetic and runs it over a raster, a row at a time.
import { IwtError } from '../../errors.js';
import { kernelModule } from '../../platform/assets.js';
import type { Segment } from './form.js';
import type { PaletteTree } from './palette.js';

/** Fast, balanced, max. */
export type Strength = 0 | 1 | 2;

/** A raster as the kernel sees it. */
export interface Job {
  width: number;
  height: number;
  channels: number;
  maxValue: number;
  segments: Segment[];
  strength: Strength;
  /** Present if the one channel holds leaves of this tree. */
  tree?: PaletteTree;
  /** Hears of each segment once it is coded. */
  onPixels?: (count: number) => void;
}

/** Moves a segment's samples between the raster and the kernel's interleaved row. */
type Transfer = (segment: Segment, row: Uint16Array) => void;

interface Kernel {
  LOOKS: WebAssembly.Global;
  BRANCHES: WebAssembly.Global;
  setJob(
    encodes: boolean,
    strength: Strength,
    width: number,
    height: number,
    channels: number,
    maxValue: number,
  ): void;
  startModel(hasPalette: boolean): number;
  allocateStream(length: number): number;
  usedBytes(): number;
  startStream(stream: number, length: number): void;
  codeSegment(y: number, start: number, end: number): void;
  overran(): boolean;
  finishEncoder(): number;
  finishDecoder(): boolean;
}

/** In pages of 64 KiB; the kernel's static data must fit. */
const FIRST_PAGES = 8;
/** A raster that takes more is so much work that fresh memory adds nothing to speak of. */
const MOST_KEPT_BYTES = 2 ** 25;

/** Each fresh memory hastens a full garbage collection, so many small rasters take turns with one. */
let spare: { memory: WebAssembly.Memory; usedBytes: number } | undefined;

function zeroedMemory(): WebAssembly.Memory {
  if (!spare) return new WebAssembly.Memory({ initial: FIRST_PAGES });
  const { memory, usedBytes } = spare;
  spare = undefined;
  new Uint8Array(memory.buffer).fill(0, 0, usedBytes);
  return memory;
}

/** The kernel and its buffers last until the next call. */
function startKernel(
  job: Job,
  encodes: boolean,
  streamLength: number,
): { kernel: Kernel; row: Uint16Array; stream: Uint8Array } {
  const { width, height, channels, maxValue, strength, tree } = job;
  const module = kernelModule('synthetic');
  const memory = zeroedMemory();
  const kernel = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernel;
  kernel.setJob(encodes, strength, width, height, channels, maxValue);
  if (tree) {
    new Float32Array(memory.buffer, kernel.LOOKS.value).set(tree.looks);
    new Uint8Array(memory.buffer, kernel.BRANCHES.value).set(tree.branches);
  }
  const rowAddress = kernel.startModel(tree !== undefined);
  const streamAddress = kernel.allocateStream(streamLength);
  if (memory.buffer.byteLength <= MOST_KEPT_BYTES) spare = { memory, usedBytes: kernel.usedBytes() };
  const row = new Uint16Array(memory.buffer, rowAddress, width * channels);
  return { kernel, row, stream: new Uint8Array(memory.buffer, streamAddress, streamLength) };
}

/** Returns nothing if the stream outgrows `capacity`. The stream lasts until the next run. */
export function runEncoder(job: Job, capacity: number, fillRow: Transfer): Uint8Array | undefined {
  const { kernel, row, stream } = startKernel(job, true, capacity);
  kernel.startStream(stream.byteOffset, capacity);
  for (const segment of job.segments) {
    fillRow(segment, row);
    kernel.codeSegment(segment.y, segment.start, segment.end);
    if (kernel.overran()) return undefined;
    job.onPixels?.(segment.end - segment.start);
  }
  return stream.subarray(0, kernel.finishEncoder());
}

export function runDecoder(job: Job, bytes: Uint8Array, takeRow: Transfer): void {
  const { kernel, row, stream } = startKernel(job, false, bytes.length);
  stream.set(bytes);
  kernel.startStream(stream.byteOffset, bytes.length);
  for (const segment of job.segments) {
    kernel.codeSegment(segment.y, segment.start, segment.end);
    if (kernel.overran()) throw new IwtError('damaged', `the synthetic stream ends in row ${segment.y}`);
    takeRow(segment, row);
    job.onPixels?.(segment.end - segment.start);
  }
  if (!kernel.finishDecoder()) throw new IwtError('damaged', 'the synthetic stream runs past its last row');
}
