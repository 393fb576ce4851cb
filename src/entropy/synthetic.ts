// Codes screenshots and drawings pixel by pixel, with no wavelet. The model is in kernel/synthetic.
import { readFileSync } from 'node:fs';
import { ByteReader, ByteWriter } from '../container/bytes.js';
import { IwtError } from '../errors.js';
import type { Raster, Rectangle } from '../image.js';
import {
  codedChannels,
  describeForm,
  type Form,
  findForm,
  readForm,
  reduceSegment,
  restoreSegment,
  type Segment,
  writeForm,
} from './synthetic-form.js';

/** Fast, balanced, max. */
export type Strength = 0 | 1 | 2;

interface Kernel {
  memory: WebAssembly.Memory;
  startRaster(
    encodes: boolean,
    strength: Strength,
    width: number,
    height: number,
    channels: number,
    maxValue: number,
  ): number;
  allocateStream(length: number): number;
  startStream(stream: number, length: number): void;
  startRow(y: number): void;
  codeSegment(y: number, start: number, end: number): void;
  overran(): boolean;
  finishEncoder(): number;
  finishDecoder(): boolean;
}

let compiled: WebAssembly.Module | undefined;

/** A fresh instance for each raster: its tables start as zeros, and its memory goes when it does. */
function startKernel(encodes: boolean, strength: Strength, raster: Raster, form: Form, streamLength: number) {
  compiled ??= new WebAssembly.Module(readFileSync(new URL('../../dist/synthetic.wasm', import.meta.url)));
  const kernel = new WebAssembly.Instance(compiled).exports as unknown as Kernel;
  const { width, height } = raster;
  const channels = codedChannels(form).length;
  const maxValue = Math.floor(raster.maxValue / form.divisor);
  const rowAddress = kernel.startRaster(encodes, strength, width, height, channels, maxValue);
  const streamAddress = kernel.allocateStream(streamLength);
  const row = new Uint16Array(kernel.memory.buffer, rowAddress, width * channels);
  const stream = new Uint8Array(kernel.memory.buffer, streamAddress, streamLength);
  return { kernel, row, stream };
}

function segmentsAround(holes: Rectangle[], { width, height }: Raster): Segment[] {
  const sorted = holes.toSorted((first, second) => first.x - second.x);
  const segments: Segment[] = [];
  for (let y = 0; y < height; y++) {
    let start = 0;
    for (const hole of sorted) {
      if (y < hole.y || y >= hole.y + hole.height) continue;
      if (hole.x > start) segments.push({ y, start, end: Math.min(hole.x, width) });
      start = Math.max(start, hole.x + hole.width);
      if (start >= width) break;
    }
    if (start < width) segments.push({ y, start, end: width });
  }
  return segments;
}

/** Codes the pixels outside `holes`. Returns nothing if that takes more bytes than the raster's samples. */
export function encodeSynthetic(
  raster: Raster,
  holes: Rectangle[],
  strength: Strength,
): Uint8Array | undefined {
  const segments = segmentsAround(holes, raster);
  const form = findForm(raster, segments);
  const writer = new ByteWriter();
  writeForm(writer, form);
  const capacity = raster.samples.byteLength - writer.finish().length;
  if (capacity < 0) return undefined;
  if (codedChannels(form).length === 0) return writer.finish();

  const { kernel, row, stream } = startKernel(true, strength, raster, form, capacity);
  kernel.startStream(stream.byteOffset, capacity);
  for (const segment of segments) {
    reduceSegment(form, raster, segment, row);
    kernel.startRow(segment.y);
    kernel.codeSegment(segment.y, segment.start, segment.end);
    if (kernel.overran()) return undefined;
  }
  return writer.bytes(stream.subarray(0, kernel.finishEncoder())).finish();
}

/** Fills the raster's samples outside `holes`. */
export function decodeSynthetic(
  bytes: Uint8Array,
  raster: Raster,
  holes: Rectangle[],
  strength: Strength,
): void {
  const segments = segmentsAround(holes, raster);
  const reader = new ByteReader(bytes);
  const form = readForm(reader, raster.channels, raster.maxValue);
  if (codedChannels(form).length === 0) {
    for (const segment of segments) restoreSegment(form, raster, segment, new Uint16Array());
    return;
  }

  const { kernel, row, stream } = startKernel(false, strength, raster, form, reader.remaining);
  stream.set(reader.bytes('stream of a drawing'));
  kernel.startStream(stream.byteOffset, stream.length);
  for (const segment of segments) {
    kernel.startRow(segment.y);
    kernel.codeSegment(segment.y, segment.start, segment.end);
    if (kernel.overran()) throw new IwtError('damaged', `the stream of a drawing ends in row ${segment.y}`);
    restoreSegment(form, raster, segment, row);
  }
  if (!kernel.finishDecoder())
    throw new IwtError('damaged', 'the stream of a drawing runs past its last row');
}

/** What was done to the raster before it was coded. Reads the first few bytes only. */
export function describeSynthetic(bytes: Uint8Array): string[] {
  return describeForm(readForm(new ByteReader(bytes), 5, 65535));
}
