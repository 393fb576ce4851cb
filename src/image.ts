import { IwtError } from './errors.js';
import type { PageSamples } from './page.js';

/** What the channels of a pixel mean. A `palette` pixel is one index. */
export type Layout = 'gray' | 'gray-alpha' | 'rgb' | 'rgba' | 'cmyk' | 'cmyk-alpha' | 'palette';

/** Interleaved samples, row by row: 8-bit storage up to a `maxValue` of 255, 16-bit above. */
export type Samples = Uint8Array | Uint16Array;

/** Bytes that travel with the image. The codec keeps their order and never looks inside. */
export interface MetadataBlock {
  /** 1 to 32 printable ASCII characters. */
  name: string;
  data: Uint8Array;
}

/** Everything about an image but its samples. */
export interface ImageInfo {
  width: number;
  height: number;
  layout: Layout;
  /** The largest value a sample may take, 1 to 65535: 255 for 8 bits, 4095 for 12. */
  maxValue: number;
  /** The source's samples are signed; each is held here plus (maxValue + 1) / 2. */
  signed?: boolean;
  /** R, G, B of each entry, 8 or 16 bits by the array's type. Present exactly for the `palette` layout. */
  palette?: Samples;
  metadata?: MetadataBlock[];
}

export interface Image extends ImageInfo {
  samples: Samples;
}

/** An image that arrives from top to bottom, any number of whole rows at a time. Strips are never reused. */
export interface ImageStream {
  info: ImageInfo;
  strips: AsyncIterable<Samples>;
}

export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Bare pixels, as the coders see a tile. */
export interface Raster {
  width: number;
  height: number;
  channels: number;
  maxValue: number;
  samples: Samples;
}

/** One channel, widened for the transforms. */
export interface Plane {
  width: number;
  height: number;
  data: Int32Array;
}

export const DEFAULT_MAX_PIXELS = 2 ** 30;
export const MAX_METADATA_BLOCKS = 4096;
export const MAX_METADATA_BYTES = 64 * 2 ** 20;

export const CHANNEL_COUNTS: Readonly<Record<Layout, number>> = {
  gray: 1,
  'gray-alpha': 2,
  rgb: 3,
  rgba: 4,
  cmyk: 4,
  'cmyk-alpha': 5,
  palette: 1,
};

export function bitDepth(maxValue: number): number {
  return 32 - Math.clz32(maxValue);
}

export function samplesPerRow(info: ImageInfo & { extraChannels?: number }): number {
  return info.width * (CHANNEL_COUNTS[info.layout] + (info.extraChannels ?? 0));
}

export function allocate<Items>(type: new (count: number) => Items, count: number): Items {
  try {
    return new type(count);
  } catch (cause) {
    throw new IwtError('too-large', `${count} samples do not fit in memory at once`, { cause });
  }
}

export function allocateSamples(maxValue: number, count: number): Samples {
  return allocate<Samples>(maxValue > 255 ? Uint16Array : Uint8Array, count);
}

export function createPlane(width: number, height: number): Plane {
  return { width, height, data: new Int32Array(width * height) };
}

export function checkPixelCount(width: number, height: number, maxPixels = DEFAULT_MAX_PIXELS): void {
  if (width * height > maxPixels) {
    throw new IwtError(
      'too-large',
      `${width}x${height} is over the limit of ${maxPixels} pixels; raise --max-pixels if you trust the file`,
    );
  }
}

export function overlap(a: Rectangle, b: Rectangle): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

export function streamImage<Whole extends ImageInfo & { samples: PageSamples }>({ samples, ...info }: Whole) {
  async function* strips(): AsyncGenerator<Whole['samples']> {
    yield samples;
  }
  return { info, strips: strips() };
}

export async function collectImage<Info extends ImageInfo, Strip extends PageSamples>(image: {
  info: Info;
  strips: AsyncIterable<Strip>;
}): Promise<Info & { samples: Strip }> {
  const count = samplesPerRow(image.info) * image.info.height;
  let samples: Strip | undefined;
  let filled = 0;
  for await (const strip of image.strips) {
    samples ??=
      strip.length === count ? strip : allocate(strip.constructor as new (count: number) => Strip, count);
    if (samples !== strip) samples.set(strip, filled);
    filled += strip.length;
  }
  if (!samples || filled < count) throw new IwtError('invalid-image', 'the image ends before its last row');
  return { ...image.info, samples };
}

/** The first sample above `limit`, if there is one. */
export function findAbove(samples: PageSamples, limit: number): number | undefined {
  if (limit >= 256 ** samples.BYTES_PER_ELEMENT - 1) return undefined;
  for (let index = 0; index < samples.length; index++) if (samples[index] > limit) return samples[index];
  return undefined;
}
