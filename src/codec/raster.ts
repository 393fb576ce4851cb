// Moving pixels between rasters and planes.

import { trailingZeros } from '../base/bits.js';
import { bytesOf } from '../base/bytes.js';
import type { Picks } from '../container/picks.js';
import {
  CHANNEL_COUNTS,
  createPlane,
  type Image,
  type Plane,
  type Raster,
  type Rectangle,
  type Samples,
  samplesPerRow,
} from '../image.js';
import {
  allocatePageSamples,
  channelCount,
  type PageInfo,
  type PageSamples,
  type SampleType,
} from '../page.js';
import { crc32 } from '../platform/index.js';

/** A raster before it has samples. */
export type RasterShape = Omit<Raster, 'samples'>;

/** A raster whose samples may be wide. */
export interface PageRaster extends RasterShape, SampleType {
  samples: PageSamples;
}

/** Its samples are wide only if the shape says so. */
export function createRaster<Kind extends PageRaster = Raster>(shape: NoInfer<Omit<Kind, 'samples'>>): Kind {
  const { width, height, channels, maxValue, float } = shape;
  const samples = allocatePageSamples({ maxValue, float }, width * height * channels);
  return { width, height, channels, maxValue, ...(float && { float }), samples } as Kind;
}

/** Shares the samples, which may be those of any number of rows. */
export function rasterOf(info: PageInfo, samples: PageSamples): PageRaster {
  const { width, maxValue, float } = info;
  return {
    width,
    height: samples.length / samplesPerRow(info),
    channels: channelCount(info),
    maxValue,
    float,
    samples,
  };
}

/** One of the frames that stand below each other in the raster. It shares their samples. */
export function frameOf(raster: PageRaster, frame: number, frames: number): PageRaster {
  const length = raster.samples.length / frames;
  return {
    ...raster,
    height: raster.height / frames,
    samples: raster.samples.subarray(frame * length, (frame + 1) * length),
  };
}

/** Shares the image's samples. */
export function asRaster({ width, height, layout, maxValue, samples }: Image): Raster {
  return { width, height, channels: CHANNEL_COUNTS[layout], maxValue, samples };
}

/** Copies whatever part of `source` lands inside `target` when its corner is put at (x, y). */
export function paste(target: PageRaster, source: PageRaster, x: number, y: number): void {
  const { channels } = target;
  const left = Math.max(0, -x);
  const length = (Math.min(source.width, target.width - x) - left) * channels;
  if (length <= 0) return;
  for (let row = Math.max(0, -y); row < Math.min(source.height, target.height - y); row++) {
    const start = (row * source.width + left) * channels;
    target.samples.set(
      source.samples.subarray(start, start + length),
      ((y + row) * target.width + x + left) * channels,
    );
  }
}

export function crop(raster: Raster, { x, y, width, height }: Rectangle): Raster {
  if (width === raster.width && height === raster.height) return raster;
  const part = createRaster({ ...raster, width, height });
  paste(part, raster, -x, -y);
  return part;
}

/** The same memory, with a 64-bit float as two words, the low one first. Unlike a float, a word is copied exactly. */
export function wordsOf(samples: PageSamples): Samples | Uint32Array {
  if (!(samples instanceof Float32Array || samples instanceof Float64Array)) return samples;
  return new Uint32Array(samples.buffer, samples.byteOffset, samples.byteLength / 4);
}

/** Every `step`th place from `first` up to `end`. */
export function everyNth(first: number, end: number, step: number): number[] {
  return Array.from({ length: Math.ceil((end - first) / step) }, (_, index) => first + index * step);
}

/** The pixels where the columns and rows cross. */
export function pick(raster: PageRaster, { columns, rows }: Picks): PageRaster {
  const picked = createRaster<PageRaster>({ ...raster, width: columns.length, height: rows.length });
  const [from, to] = [wordsOf(raster.samples), wordsOf(picked.samples)];
  const words = raster.channels * (raster.float === 64 ? 2 : 1);
  let index = 0;
  for (const row of rows) {
    for (const column of columns) {
      const start = (row * raster.width + column) * words;
      for (let word = 0; word < words; word++) to[index++] = from[start + word];
    }
  }
  return picked;
}

/** Copies the `wanted` channels, by default all, to planes. */
export function splitChannels(
  { width, height, channels, samples }: Raster,
  wanted: number[] = [...Array(channels).keys()],
  planes: Plane[] = wanted.map(() => createPlane(width, height)),
): Plane[] {
  for (const [index, { data }] of planes.entries()) gather(data, samples, wanted[index], channels);
  return planes;
}

function gather(data: Int32Array, samples: Samples, first: number, step: number): void {
  for (let index = 0, at = first; index < data.length; index++, at += step) data[index] = samples[at];
}

/** The low band of a lifted bank can overshoot, and a damaged file can hold anything. */
export function clamp(value: number, limit: number): number {
  if (value >>> 0 <= limit) return value;
  return value < 0 ? 0 : limit;
}

function scatter(data: Int32Array, samples: Samples, first: number, step: number, limit: number): void {
  for (let index = 0, at = first; index < data.length; index++, at += step)
    samples[at] = clamp(data[index], limit);
}

/** Copies planes to the `wanted` channels, clamped to 0 to `maxValue`. */
export function mergeChannels(
  { channels, maxValue, samples }: Raster,
  wanted: number[],
  planes: Plane[],
): void {
  for (const [index, { data }] of planes.entries()) scatter(data, samples, wanted[index], channels, maxValue);
}

/** CRC-32 of the samples; wider ones than a byte count low byte first, as WebAssembly hosts store them. */
export function checksum({ samples }: PageRaster, seed: number): number {
  return crc32(bytesOf(samples), seed);
}

/** The greatest depth, up to the wanted one, at whose grid all the lengths that are or-ed together end. */
export function alignedDepth(wanted: number, lengths: number): number {
  return lengths === 0 ? wanted : Math.min(wanted, trailingZeros(lengths));
}

export function sizeAtDepth({ width, height }: Pick<Raster, 'width' | 'height'>, depth: number) {
  return { width: Math.ceil(width / 2 ** depth), height: Math.ceil(height / 2 ** depth) };
}
