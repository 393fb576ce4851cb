// A page is an image that may also have wide samples or many channels. A file holds any number of pages.
import {
  allocate,
  bitDepth,
  CHANNEL_COUNTS,
  type ImageInfo,
  type ImageStream,
  type Layout,
  type Samples,
  samplesPerRow,
} from './image.js';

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

export type SampleType = Pick<PageInfo, 'maxValue' | 'float'>;

export const MAX_CHANNELS = 4096;
export const MAX_INTEGER = 2 ** 32 - 1;

export function isFloatSize(bits: unknown): bits is 16 | 32 | 64 {
  return bits === 16 || bits === 32 || bits === 64;
}

/** Floats, and integers of more than 16 bits. */
export function isWide({ maxValue }: SampleType): boolean {
  return maxValue > 65535;
}

export function channelCount({
  layout,
  extraChannels = 0,
}: Pick<PageInfo, 'layout' | 'extraChannels'>): number {
  return CHANNEL_COUNTS[layout] + extraChannels;
}

/** Alpha is the last of the layout's channels. */
export function hasAlpha(layout: Layout): boolean {
  return layout === 'rgba' || layout.endsWith('-alpha');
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
  return allocate<PageSamples>(arrayTypeOf(type), count);
}

/** True if an `Image`, and so format 1, can express the page. */
export function isPlain(info: PageInfo): boolean {
  return !isWide(info) && !info.extraChannels && !info.premultiplied;
}

/** Says why the fields cannot describe one page, if they cannot. */
export function findContradiction(info: PageInfo): string | undefined {
  if (info.float && info.signed) return 'floats cannot be marked as signed';
  if (info.layout === 'palette' && isWide(info)) return 'the indices of a palette have at most 16 bits';
  return undefined;
}

/** True if the pages differ at most in their samples and metadata. */
export function areAlike(a: PageInfo, b: PageInfo): boolean {
  const fields = [
    'width',
    'height',
    'layout',
    'maxValue',
    'signed',
    'float',
    'extraChannels',
    'premultiplied',
  ] as const;
  const [ours, theirs] = [a.palette ?? [], b.palette ?? []];
  return (
    fields.every((field) => (a[field] || 0) === (b[field] || 0)) &&
    ours.constructor === theirs.constructor &&
    ours.length === theirs.length &&
    ours.every((value, index) => value === theirs[index])
  );
}

/** The memory that a page's samples take. */
export function pageBytes(info: PageInfo): number {
  return samplesPerRow(info) * info.height * arrayTypeOf(info).BYTES_PER_ELEMENT;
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
