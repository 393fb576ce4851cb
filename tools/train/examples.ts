// Training examples: crops of the photographs, altered to stand for the kinds of image that users bring.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { createRaster } from '../../src/codec/raster.js';
import type { Raster } from '../../src/image.js';
import type { Random } from '../random.js';

/** R, G and B of a square crop, from 0 to 255 but not yet rounded. */
type Crop = Float32Array[];

/** Every fifth photograph is kept out of training, to choose settings on. */
export function splitPhotographs(folder: string): { training: string[]; heldOut: string[] } {
  const paths = readdirSync(folder)
    .filter((name) => name.endsWith('.png'))
    .sort()
    .map((name) => join(folder, name));
  return { training: paths.filter((_, i) => i % 5 !== 2), heldOut: paths.filter((_, i) => i % 5 === 2) };
}

export async function readPhotograph(path: string): Promise<Raster> {
  const { data, info } = await sharp(path, { ignoreIcc: true })
    .removeAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, channels: 3, maxValue: 255, samples: data };
}

/** A crop in one of eight orientations, each pixel the mean of `shrink` by `shrink`. */
function cut({ width, height, samples }: Raster, edge: number, shrink: number, random: Random): Crop {
  const [left, top] = [random.below(width - edge * shrink + 1), random.below(height - edge * shrink + 1)];
  const [mirrorX, mirrorY, transpose] = [random.chance(0.5), random.chance(0.5), random.chance(0.5)];
  const crop = [0, 1, 2].map(() => new Float32Array(edge * edge));
  const share = 1 / shrink ** 2;
  for (let y = 0; y < edge * shrink; y++) {
    const row = mirrorY ? edge - 1 - Math.floor(y / shrink) : Math.floor(y / shrink);
    for (let x = 0; x < edge * shrink; x++) {
      const column = mirrorX ? edge - 1 - Math.floor(x / shrink) : Math.floor(x / shrink);
      const [from, to] = [
        3 * ((top + y) * width + left + x),
        transpose ? column * edge + row : row * edge + column,
      ];
      for (let channel = 0; channel < 3; channel++) crop[channel][to] += samples[from + channel] * share;
    }
  }
  return crop;
}

function luminance([red, green, blue]: Crop): Float32Array {
  return red.map((_, i) => 0.299 * red[i] + 0.587 * green[i] + 0.114 * blue[i]);
}

/** A [1 2 1] filter along both axes, as the lens of an oversampling scanner would apply. */
function soften(channel: Float32Array, edge: number): Float32Array {
  const along = (values: Float32Array, step: number): Float32Array =>
    values.map((value, i) => {
      const at = step === 1 ? i % edge : Math.floor(i / edge);
      return (values[at > 0 ? i - step : i] + 2 * value + values[at < edge - 1 ? i + step : i]) / 4;
    });
  return along(along(channel, 1), edge);
}

/** Stores the crop as 8-bit luma and half-size chroma, as video and many scanners do, and converts it back. */
function subsampleChroma(crop: Crop, edge: number, random: Random): Crop {
  const luma = luminance(crop);
  const [lumaStep, chromaStep] = [random.between(1, 1.5), random.between(1, 2)];
  const [red, blue] = [crop[0], crop[2]].map((channel) => {
    const stored = soften(
      channel.map((value, i) => value - luma[i]),
      edge,
    ).map((value) => Math.round(value / chromaStep));
    return stored.map((_, i) => {
      const [x, y] = [i % edge, Math.floor(i / edge)];
      const [left, top] = [x & ~1, y & ~1];
      const [right, bottom] = [Math.min(x + (x & 1), edge - 2), Math.min(y + (y & 1), edge - 2)];
      const sum =
        stored[top * edge + left] +
        stored[top * edge + right] +
        stored[bottom * edge + left] +
        stored[bottom * edge + right];
      return Math.round(sum / 4) * chromaStep;
    });
  });
  const storedLuma = luma.map((value) => Math.round(value / lumaStep) * lumaStep);
  return [
    storedLuma.map((value, i) => value + red[i]),
    storedLuma.map((value, i) => value - (0.299 * red[i] + 0.114 * blue[i]) / 0.587),
    storedLuma.map((value, i) => value + blue[i]),
  ];
}

async function passThroughJpeg(crop: Crop, edge: number, random: Random): Promise<Crop> {
  const pixels = Uint8ClampedArray.from(
    { length: 3 * edge * edge },
    (_, i) => crop[i % 3][Math.floor(i / 3)],
  );
  const jpeg = await sharp(pixels, { raw: { width: edge, height: edge, channels: 3 } })
    .jpeg({ quality: 80 + random.below(19), chromaSubsampling: random.pick(['4:2:0', '4:4:4']) })
    .toBuffer();
  const decoded = await sharp(jpeg).raw().toBuffer();
  return crop.map((channel, index) => channel.map((_, i) => decoded[3 * i + index]));
}

/** Widens to 10 to 16 bits, perhaps in linear light, with the noise of a sensor. */
function deepen(crop: Crop, edge: number, maxValue: number, random: Random): Crop {
  const linear = random.chance(0.5);
  const [readNoise, shotNoise] = [random.between(0, 0.002) * maxValue, random.between(0, 0.006) * maxValue];
  const softenings = random.pick([0, 0, 1, 2]);
  return crop.map((channel) => {
    let deep: Float32Array = channel.map((value) => {
      const light = linear ? (value / 255) ** 2 : value / 255;
      return light * maxValue + random.normal() * (readNoise + shotNoise * Math.sqrt(Math.abs(light)));
    });
    for (let pass = 0; pass < softenings; pass++) deep = soften(deep, edge);
    return deep;
  });
}

export async function makeExample(
  photograph: Raster,
  edge: number,
  gray: boolean,
  random: Random,
): Promise<Raster> {
  const deep = random.chance(gray ? 0.4 : 0.08);
  const mostShrink = Math.floor(Math.min(photograph.width, photograph.height) / edge);
  const shrink = Math.min(mostShrink, random.pick(deep ? [2, 3] : [1, 1, 1, 1, 2, 2, 3]));
  const maxValue = deep ? 2 ** (10 + random.below(7)) - 1 : 255;
  let crop = cut(photograph, edge, shrink, random);
  const history = random.next();
  if (!deep && history < 0.06) crop = await passThroughJpeg(crop, edge, random);
  else if (!deep && !gray && history < 0.2) crop = subsampleChroma(crop, edge, random);
  if (gray) crop = [random.chance(0.6) ? luminance(crop) : random.pick(crop)];
  if (deep) crop = deepen(crop, edge, maxValue, random);
  const channels = crop.length;
  const example = createRaster({ width: edge, height: edge, channels, maxValue });
  for (const [channel, values] of crop.entries()) {
    for (let i = 0; i < values.length; i++) {
      example.samples[i * channels + channel] = Math.min(maxValue, Math.max(0, Math.round(values[i])));
    }
  }
  return example;
}
