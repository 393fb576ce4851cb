// A page as a screen takes it: red, green, blue and alpha in 8 bits.
import { fromHalf } from '../base/half.js';
import { IwtError } from '../errors.js';
import { CHANNEL_COUNTS } from '../image.js';
import { channelCount, hasAlpha, isWide, type Page, type PageInfo } from '../page.js';
import { isObject, takeOptions } from './arguments.js';
import { blockOf, transparentKey } from './known-blocks.js';
import { checkInteger } from './options.js';

export interface DisplayOptions {
  /** One channel to show as grey, or three as red, green and blue, counted from 0. Default: as the layout says. */
  bands?: readonly number[];
  /** The values shown as black and as white. Default: all that integers can take, or all that the floats do. */
  range?: readonly [number, number];
}

/** The browser's `ImageData`, or else an object with its fields. */
export type ImageDataLike = typeof globalThis extends { ImageData: { prototype: infer Type } }
  ? Type
  : { width: number; height: number; data: Uint8ClampedArray };

const RGBA = 4;
const ALPHA = 3;

/** Gives the number that a sample stands for. */
export function sampleMeaning({ float, signed, maxValue }: PageInfo): (sample: number) => number {
  if (float === 16) return fromHalf;
  const offset = signed && !float ? (maxValue + 1) / 2 : 0;
  return (sample) => sample - offset;
}

function alphaChannel(info: PageInfo): number | undefined {
  return hasAlpha(info.layout) && !blockOf(info, 'not-alpha') ? CHANNEL_COUNTS[info.layout] - 1 : undefined;
}

/** The channels that carry the layout's colour. */
export function colorChannels({ layout }: PageInfo): number[] {
  if (layout.startsWith('cmyk')) return [0, 1, 2, 3];
  return layout.startsWith('rgb') ? [0, 1, 2] : [0];
}

/** All that integers can take; for floats, 0 to 1. */
export function nominalRange(info: PageInfo): [number, number] {
  const meaning = sampleMeaning(info);
  return info.float ? [0, 1] : [meaning(0), meaning(info.maxValue)];
}

function finiteRange(page: Page, bands: readonly number[]): [number, number] {
  const [{ samples }, meaning, step] = [page, sampleMeaning(page), channelCount(page)];
  let [least, greatest] = [Infinity, -Infinity];
  for (const band of bands) {
    for (let at = band; at < samples.length; at += step) {
      const value = meaning(samples[at]);
      if (value < least && value > -Infinity) least = value;
      if (value > greatest && value < Infinity) greatest = value;
    }
  }
  return [least, greatest];
}

/** Maps a channel onto one of the four of `rgba`. A NaN makes its pixel transparent. */
function paintChannel(
  rgba: Uint8ClampedArray,
  to: number,
  page: Page,
  from: number,
  [low, high]: readonly number[],
): void {
  const [{ samples }, meaning, step] = [page, sampleMeaning(page), channelCount(page)];
  // Halves, since the span of two doubles may overflow.
  const gain = high === low ? 0 : 255 / (high / 2 - low / 2);
  const brightness = (sample: number): number => (meaning(sample) / 2 - low / 2) * gain;
  if (!isWide(page)) {
    const table = new Uint8ClampedArray(page.maxValue + 1).map((_, sample) => brightness(sample));
    for (let at = from, index = to; at < samples.length; at += step, index += RGBA)
      rgba[index] = table[samples[at]];
    return;
  }
  for (let at = from, index = to; at < samples.length; at += step, index += RGBA) {
    rgba[index] = brightness(samples[at]);
    if (Number.isNaN(meaning(samples[at]))) rgba[index | ALPHA] = 0;
  }
}

function paintPalette(rgba: Uint8ClampedArray, page: Page, palette: Uint8Array | Uint16Array): void {
  const [{ samples }, step, opacities] = [page, channelCount(page), blockOf(page, 'alpha')];
  const divisor = palette instanceof Uint16Array ? 257 : 1;
  for (let at = 0, index = 0; at < samples.length; at += step, index += RGBA) {
    for (let color = 0; color < 3; color++) rgba[index + color] = palette[3 * samples[at] + color] / divisor;
    rgba[index + ALPHA] = opacities?.[samples[at]] ?? 255;
  }
}

/** `rgba` holds cyan, magenta, yellow and black. */
function turnInksToLight(rgba: Uint8ClampedArray): void {
  for (let index = 0; index < rgba.length; index += RGBA) {
    const light = 1 - rgba[index + ALPHA] / 255;
    for (let color = 0; color < 3; color++) rgba[index + color] = (255 - rgba[index + color]) * light;
    rgba[index + ALPHA] = 255;
  }
}

function applyColorKey(rgba: Uint8ClampedArray, page: Page): void {
  const [{ samples }, step, key] = [page, channelCount(page), transparentKey(page)];
  if (!key) return;
  for (let at = 0, index = ALPHA; at < samples.length; at += step, index += RGBA) {
    let channel = 0;
    while (channel < step && samples[at + channel] === key[channel]) channel++;
    if (channel === step) rgba[index] = 0;
  }
}

function unpremultiply(rgba: Uint8ClampedArray): void {
  for (let index = 0; index < rgba.length; index += RGBA) {
    for (let color = 0; color < 3; color++) rgba[index + color] *= 255 / rgba[index + ALPHA];
  }
}

function paint(rgba: Uint8ClampedArray, page: Page, { bands, range }: DisplayOptions): void {
  if (page.palette && !bands) {
    paintPalette(rgba, page, page.palette);
    return;
  }
  const channels = bands ?? colorChannels(page);
  const shown = range ?? (page.float ? finiteRange(page, channels) : nominalRange(page));
  const sources = channels.length === 1 ? [0, 0, 0].fill(channels[0]) : channels;
  const alpha = bands ? undefined : alphaChannel(page);
  const paintAlpha = (): void => {
    if (alpha !== undefined) paintChannel(rgba, ALPHA, page, alpha, nominalRange(page));
  };
  paintAlpha();
  for (const [to, from] of sources.entries()) paintChannel(rgba, to, page, from, shown);
  if (sources.length === RGBA) {
    turnInksToLight(rgba);
    paintAlpha();
  }
  if (alpha !== undefined && page.premultiplied) unpremultiply(rgba);
  if (!bands) applyColorKey(rgba, page);
}

function checkArguments(page: Page, { bands, range }: DisplayOptions): void {
  if (
    !isObject(page) ||
    !ArrayBuffer.isView(page.samples) ||
    page.samples.length !== page.width * page.height * channelCount(page)
  )
    throw new IwtError('invalid-image', 'toImageData takes an image or a page, as decode gives it');
  if (bands !== undefined && !(Array.isArray(bands) && [1, 3].includes(bands.length)))
    throw new IwtError('invalid-option', 'bands must be a list of one channel or of three');
  for (const band of bands ?? []) checkInteger('a band', band ?? Number.NaN, 0, channelCount(page) - 1);
  if (range !== undefined && !(Array.isArray(range) && range.length === 2 && range.every(Number.isFinite)))
    throw new IwtError('invalid-option', 'range must be a list of two finite numbers');
}

/** An image or a page, for a canvas. Neither its colour profile nor its orientation is applied. */
export function toImageData(page: Page, given?: DisplayOptions): ImageDataLike {
  const options = takeOptions(given);
  checkArguments(page, options);
  const { width, height } = page;
  const data = new Uint8ClampedArray(RGBA * width * height).fill(255);
  paint(data, page, options);
  return typeof ImageData === 'function'
    ? new ImageData(data, width, height)
    : ({ width, height, data } as ImageDataLike);
}
