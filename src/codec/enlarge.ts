import type { Raster } from '../image.js';
import { createRaster } from './raster.js';

/** Fills in for lost levels: pixel (x, y) of `small` goes to (x, y) times `factor`, with blends or copies between. */
export function enlarge(
  small: Raster,
  factor: number,
  width: number,
  height: number,
  blend: boolean,
): Raster {
  if (factor === 1) return small;
  const { channels, samples } = small;
  const large = createRaster({ ...small, width, height });
  const mix = (first: number, second: number, position: number): number =>
    blend ? first + ((second - first) * (position % factor)) / factor : first;
  let index = 0;
  for (let y = 0; y < height; y++) {
    const row = Math.floor(y / factor);
    const down = row + 1 < small.height ? small.width * channels : 0;
    for (let x = 0; x < width; x++) {
      const column = Math.floor(x / factor);
      const right = column + 1 < small.width ? channels : 0;
      const start = (row * small.width + column) * channels;
      for (let at = start; at < start + channels; at++) {
        const upper = mix(samples[at], samples[at + right], x);
        large.samples[index++] = Math.round(
          mix(upper, mix(samples[at + down], samples[at + down + right], x), y),
        );
      }
    }
  }
  return large;
}
