import { bitDepth, type Samples } from '../../image.js';
import { channelCount, type PageInfo, sampleBits } from '../../page.js';
import { BLOCK, hasBlock } from '../metadata.js';
import type { Directory } from './directory.js';
import { EXTRA_SAMPLE, PHOTOMETRIC, PLANAR, SAMPLE_FORMAT, TAG, TYPE } from './tags.js';
import type { Words } from './words.js';

/**
 * Turns, in place, samples as a TIFF stores them into samples as a page holds them, where 0 is black and a signed
 * sample is offset. Both changes flip bits, so it also turns them back.
 */
export function translateSamples(words: Words, info: PageInfo): void {
  const flip = (mask: number, step: number): void => {
    for (let index = 0; index < words.length; index += step) words[index] ^= mask;
  };
  if (info.signed) flip((info.maxValue + 1) / 2, 1);
  if (isWhiteZero(info)) flip(info.maxValue, channelCount(info));
}

/** Sets the tags that say what the samples are, with the channels interleaved. */
export function describeSamples(directory: Directory, info: PageInfo): void {
  const channels = channelCount(info);
  const short = (tag: number, value: number, count = 1): void =>
    directory.set(tag, TYPE.short, new Array(count).fill(value));
  directory.set(TAG.ImageWidth, TYPE.long, [info.width]);
  directory.set(TAG.ImageLength, TYPE.long, [info.height]);
  short(TAG.BitsPerSample, depthOf(info), channels);
  short(TAG.Photometric, photometricOf(info));
  short(TAG.SamplesPerPixel, channels);
  short(TAG.PlanarConfiguration, PLANAR.interleaved);
  if (info.float || info.signed)
    short(TAG.SampleFormat, info.float ? SAMPLE_FORMAT.float : SAMPLE_FORMAT.signed, channels);
  if (info.palette) directory.set(TAG.ColorMap, TYPE.short, colorMap(info.palette, 2 ** depthOf(info)));
  const extras = [...alphaOf(info), ...new Array(info.extraChannels ?? 0).fill(EXTRA_SAMPLE.unspecified)];
  if (extras.length > 0) directory.set(TAG.ExtraSamples, TYPE.short, extras);
}

/** Indices are widened to a power of two, which is what readers know. */
function depthOf(info: PageInfo): number {
  return info.palette ? 2 ** bitDepth(sampleBits(info) - 1) : sampleBits(info);
}

function isWhiteZero(info: PageInfo): boolean {
  return !info.float && info.layout.startsWith('gray') && hasBlock(info, BLOCK.whiteIsZero);
}

function alphaOf(info: PageInfo): number[] {
  if (!/alpha|rgba/.test(info.layout)) return [];
  if (info.premultiplied) return [EXTRA_SAMPLE.premultiplied];
  return [hasBlock(info, BLOCK.notAlpha) ? EXTRA_SAMPLE.unspecified : EXTRA_SAMPLE.alpha];
}

function photometricOf(info: PageInfo): number {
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
