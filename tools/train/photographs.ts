// The photographs to train on, and crops of them.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import type { Raster } from '../../src/image.js';
import type { Random } from '../random.js';
import type { Field } from './fields.js';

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

/** R, G and B of a crop, from 0 to 255, in one of eight orientations, each pixel the mean of `shrink` by `shrink`. */
export function cut(
  { width, height, samples }: Raster,
  edge: number,
  shrink: number,
  random: Random,
): Field[] {
  const [left, top] = [random.below(width - edge * shrink + 1), random.below(height - edge * shrink + 1)];
  const [mirrorX, mirrorY, transpose] = [random.chance(0.5), random.chance(0.5), random.chance(0.5)];
  const crop = [0, 1, 2].map(() => new Float32Array(edge * edge));
  const share = 1 / shrink ** 2;
  for (let y = 0; y < edge * shrink; y++) {
    const row = mirrorY ? edge - 1 - Math.floor(y / shrink) : Math.floor(y / shrink);
    for (let x = 0; x < edge * shrink; x++) {
      const column = mirrorX ? edge - 1 - Math.floor(x / shrink) : Math.floor(x / shrink);
      const from = 3 * ((top + y) * width + left + x);
      const to = transpose ? column * edge + row : row * edge + column;
      for (let channel = 0; channel < 3; channel++) crop[channel][to] += samples[from + channel] * share;
    }
  }
  return crop;
}
