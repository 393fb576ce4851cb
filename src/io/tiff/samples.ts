import { bitDepth, CHANNEL_COUNTS, type ImageInfo, type Samples } from '../../image.js';
import { BLOCK, hasBlock } from '../metadata.js';
import { flipBits } from '../strips.js';
import type { Directory } from './directory.js';
import { EXTRA_SAMPLE, PHOTOMETRIC, SAMPLE_FORMAT, TAG, TYPE } from './tags.js';

/**
 * Turns samples as a TIFF stores them into samples as an `Image` holds them, where 0 is black and a signed
 * sample is offset. Both changes flip bits, so it also turns them back.
 */
export function translateSamples(samples: Samples, info: ImageInfo): Samples {
  const offset = info.signed ? flipBits(samples, (info.maxValue + 1) / 2) : samples;
  return isWhiteZero(info) ? flipBits(offset, info.maxValue, CHANNEL_COUNTS[info.layout]) : offset;
}

/** Sets the tags that say what the samples are, with the channels interleaved. */
export function describeSamples(directory: Directory, info: ImageInfo): void {
  const channels = CHANNEL_COUNTS[info.layout];
  const short = (tag: number, value: number, count = 1): void =>
    directory.set(tag, TYPE.short, new Array(count).fill(value));
  directory.set(TAG.ImageWidth, TYPE.long, [info.width]);
  directory.set(TAG.ImageLength, TYPE.long, [info.height]);
  short(TAG.BitsPerSample, depthOf(info), channels);
  short(TAG.Photometric, photometricOf(info));
  short(TAG.SamplesPerPixel, channels);
  short(TAG.PlanarConfiguration, 1);
  if (info.signed) short(TAG.SampleFormat, SAMPLE_FORMAT.signed, channels);
  if (info.palette) directory.set(TAG.ColorMap, TYPE.short, colorMap(info.palette, 2 ** depthOf(info)));
  if (/alpha|rgba/.test(info.layout)) {
    short(TAG.ExtraSamples, hasBlock(info, BLOCK.notAlpha) ? EXTRA_SAMPLE.unspecified : EXTRA_SAMPLE.alpha);
  }
}

/** Indices are widened to a power of two, which is what readers know. */
export function depthOf({ maxValue, palette }: ImageInfo): number {
  return palette ? 2 ** bitDepth(bitDepth(maxValue) - 1) : bitDepth(maxValue);
}

function isWhiteZero(info: ImageInfo): boolean {
  return info.layout.startsWith('gray') && hasBlock(info, BLOCK.whiteIsZero);
}

function photometricOf(info: ImageInfo): number {
  if (info.layout === 'palette') return PHOTOMETRIC.palette;
  if (info.layout.startsWith('rgb')) return PHOTOMETRIC.rgb;
  if (info.layout.startsWith('cmyk')) return PHOTOMETRIC.cmyk;
  return isWhiteZero(info) ? PHOTOMETRIC.whiteIsZero : PHOTOMETRIC.blackIsZero;
}

function colorMap(palette: Samples, entries: number): Uint16Array {
  const scale = palette instanceof Uint8Array ? 257 : 1;
  const planes = new Uint16Array(3 * entries);
  for (const [index, value] of palette.subarray(0, planes.length).entries()) {
    planes[(index % 3) * entries + Math.floor(index / 3)] = value * scale;
  }
  return planes;
}
