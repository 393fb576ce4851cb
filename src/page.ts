// A page is an image that may also have wide samples or many channels. A file holds any number of pages.
import { IwtError } from './errors.js';
import { bitDepth, CHANNEL_COUNTS, type ImageInfo, type ImageStream, type Samples } from './image.js';

/**
 * Interleaved samples, row by row. Integers take the narrowest unsigned array that holds `maxValue`; 16-bit floats
 * are bit patterns in a Uint16Array. Move floats with `set` or as bytes: reading one can change a NaN.
 */
export type PageSamples = Samples | Uint32Array | Float32Array | Float64Array;

/** Everything about a page but its samples. */
export interface PageInfo extends ImageInfo {
  /** The largest value a sample may take, 1 to 2^32 - 1; Infinity for floats. */
  maxValue: number;
  /** The samples are IEEE 754 floats of so many bits. */
  float?: 16 | 32 | 64;
  /** Channels that follow those of the layout: seven spectral bands are `gray` and 6 more. */
  extraChannels?: number;
  /** The colour channels have been multiplied by alpha. */
  premultiplied?: boolean;
}

export interface Page extends PageInfo {
  samples: PageSamples;
}

/** A page that arrives from top to bottom, any number of whole rows at a time. Strips are never reused. */
export interface PageStream {
  info: PageInfo;
  strips: AsyncIterable<PageSamples>;
}

/** Pages, one after the other. A page's strips can be read only until the next page is asked for. */
export interface PageSequence {
  /** Absent if it is not known until the end, as on a pipe. */
  count?: number;
  pages: AsyncIterable<PageStream>;
}

/**
 * All that a file holds, as one flat stream: each page's info and then its strips, with the pieces of a packed
 * file's recipe anywhere between. A piece comes back whole and in order, and may overtake pages and strips.
 */
export type Part = { info: PageInfo } | { strip: PageSamples } | { recipe: Uint8Array };

export type SampleType = Pick<PageInfo, 'maxValue' | 'float'>;

export const MAX_CHANNELS = 4096;

export function channelCount({
  layout,
  extraChannels = 0,
}: Pick<PageInfo, 'layout' | 'extraChannels'>): number {
  return CHANNEL_COUNTS[layout] + extraChannels;
}

export function sampleBits({ maxValue, float }: SampleType): number {
  return float ?? bitDepth(maxValue);
}

/** The kind of array that holds such samples. */
export function arrayTypeOf(type: SampleType) {
  const bits = sampleBits(type);
  if (bits <= 16) return bits <= 8 ? Uint8Array : Uint16Array;
  if (!type.float) return Uint32Array;
  return bits === 32 ? Float32Array : Float64Array;
}

export function allocatePageSamples(type: SampleType, count: number): PageSamples {
  try {
    return new (arrayTypeOf(type))(count);
  } catch (cause) {
    throw new IwtError('too-large', `${count} samples do not fit in memory at once`, { cause });
  }
}

/** True if an `Image`, and so format 1, can express the page. */
export function isPlain({ maxValue, extraChannels, premultiplied }: PageInfo): boolean {
  return maxValue <= 65535 && !extraChannels && !premultiplied;
}

export function isImageStream(page: PageStream): page is ImageStream {
  return isPlain(page.info);
}

export function sequenceOf(...pages: PageStream[]): PageSequence {
  async function* each(): AsyncGenerator<PageStream> {
    yield* pages;
  }
  return { count: pages.length, pages: each() };
}
