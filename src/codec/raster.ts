// Moving pixels between rasters and planes.

import { bytesOf } from '../base/bytes.js';
import {
  allocateSamples,
  CHANNEL_COUNTS,
  createPlane,
  type Image,
  type Plane,
  type Raster,
  type Rectangle,
  type Samples,
} from '../image.js';
import { crc32 } from '../platform/index.js';

/** A raster before it has samples. */
export type RasterShape = Omit<Raster, 'samples'>;

export function createRaster({ width, height, channels, maxValue }: RasterShape): Raster {
  return { width, height, channels, maxValue, samples: allocateSamples(maxValue, width * height * channels) };
}

/** Shares the image's samples. */
export function asRaster({ width, height, layout, maxValue, samples }: Image): Raster {
  return { width, height, channels: CHANNEL_COUNTS[layout], maxValue, samples };
}

/** Copies whatever part of `source` lands inside `target` when its corner is put at (x, y). */
export function paste(target: Raster, source: Raster, x: number, y: number): void {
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

/** Every `step`th pixel along both axes, from (x, y) on. */
export function subsample(raster: Raster, step: number, x: number, y: number): Raster {
  if (step === 1) return raster;
  const { channels, samples } = raster;
  const count = (length: number): number => Math.max(0, Math.ceil(length / step));
  const small = createRaster({ ...raster, width: count(raster.width - x), height: count(raster.height - y) });
  let index = 0;
  for (let row = y; row < raster.height; row += step) {
    for (let column = x; column < raster.width; column += step) {
      const start = (row * raster.width + column) * channels;
      for (let channel = 0; channel < channels; channel++) small.samples[index++] = samples[start + channel];
    }
  }
  return small;
}

export function splitChannels(
  { width, height, channels, samples }: Raster,
  planes: Plane[] = Array.from({ length: channels }, () => createPlane(width, height)),
): Plane[] {
  for (const [channel, { data }] of planes.entries()) gather(data, samples, channel, channels);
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

/** Clamps the values to 0 to `maxValue`. */
export function mergeChannels(planes: Plane[], maxValue: number): Raster {
  const channels = planes.length;
  const raster = createRaster({ ...planes[0], channels, maxValue });
  for (const [channel, { data }] of planes.entries())
    scatter(data, raster.samples, channel, channels, maxValue);
  return raster;
}

/** CRC-32 of the samples; 16-bit ones count low byte first, as WebAssembly hosts store them. */
export function checksum({ samples }: Raster, seed: number): number {
  return crc32(bytesOf(samples), seed);
}
