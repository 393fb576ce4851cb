// Seeded images of the kinds that the synthetic coder is for, and a stand-in for a photograph.
import { allocateSamples } from '../../src/image.js';
import { hashNoise } from '../../tools/fixtures/noise.js';

/** A raster whose pixel is the array `pixel(x, y)`. */
export function rasterOf(width, height, maxValue, pixel) {
  const channels = pixel(0, 0).length;
  const samples = allocateSamples(maxValue, width * height * channels);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) samples.set(pixel(x, y), (y * width + x) * channels);
  }
  return { width, height, channels, maxValue, samples };
}

export function pixelOf({ width, channels, samples }, x, y) {
  return samples.subarray((y * width + x) * channels, (y * width + x + 1) * channels);
}

const pick = (count, x, y, seed) => Math.floor(hashNoise(x, y, seed) * count);

const blend = (from, to, share) =>
  from.map((value, index) => Math.round(value + (to[index] - value) * share));

/** How much of a pixel one of 40 glyphs covers: three anti-aliased strokes in a cell of 10 by 16. */
function coverage(glyph, x, y) {
  let nearest = Number.POSITIVE_INFINITY;
  for (let stroke = 0; stroke < 3; stroke++) {
    const [ax, ay, bx, by] = [6, 9, 6, 9].map((size, end) => 2 + size * hashNoise(glyph, stroke, end));
    const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2);
    const share = Math.min(Math.max(along, 0), 1);
    nearest = Math.min(
      nearest,
      Math.sqrt((x - ax - share * (bx - ax)) ** 2 + (y - ay - share * (by - ay)) ** 2),
    );
  }
  return Math.min(Math.max(1.2 - nearest, 0), 1);
}

/** Lines of text in three inks under a shaded title bar. */
export const textPage = (width, height) =>
  rasterOf(width, height, 255, (x, y) => {
    const [column, line] = [Math.floor(x / 10), Math.floor(y / 16)];
    const ground = line === 0 ? [200 - 3 * y, 210 - 3 * y, 240] : [250, 250, 245];
    const glyph = pick(50, column, line, 1);
    const ink = [
      [20, 20, 20],
      [10, 60, 200],
      [180, 30, 30],
    ][line % 3];
    return glyph < 40 ? blend(ground, ink, coverage(glyph, x % 10, y % 16)) : ground;
  });

/** Flat discs with anti-aliased rims. */
export const shapes = (width, height) =>
  rasterOf(width, height, 255, (x, y) => {
    let color = [255, 255, 255];
    for (let disc = 0; disc < 12; disc++) {
      const distance = Math.sqrt((x - pick(width, disc, 0, 2)) ** 2 + (y - pick(height, disc, 1, 2)) ** 2);
      const share = Math.min(Math.max(15 + pick(width / 5, disc, 2, 2) - distance, 0), 1);
      color = blend(
        color,
        [3, 4, 5].map((channel) => pick(256, disc, channel, 2)),
        share,
      );
    }
    return color;
  });

function hills(x, y, size, seed) {
  const [left, top] = [Math.floor(x / size), Math.floor(y / size)];
  const row = (at) => {
    const start = hashNoise(left, at, seed);
    return start + (hashNoise(left + 1, at, seed) - start) * (x / size - left);
  };
  return row(top) + (row(top + 1) - row(top)) * (y / size - top);
}

/** Soft shapes and fine detail under a camera's noise. */
export const photograph = (width, height, maxValue = 255, channels = 3) =>
  rasterOf(width, height, maxValue, (x, y) =>
    Array.from({ length: channels }, (_, channel) => {
      const scene = 0.5 * hills(x, y, 60, 3) + 0.15 * hills(x, y, 7, 4) + 0.3 * hills(x, y, 90, 5 + channel);
      return Math.round(maxValue * (scene + 0.03 * hashNoise(x, y, 10 + channel)));
    }),
  );

/** Each channel rounded to `levels` values; `diffusion` is the share of the error that is passed on. */
export function quantized(raster, levels, diffusion) {
  const { width, channels, maxValue } = raster;
  const wanted = Float64Array.from(raster.samples);
  const step = maxValue / (levels - 1);
  const samples = raster.samples.map((_, at) => {
    const value = Math.round(step * Math.min(Math.max(Math.round(wanted[at] / step), 0), levels - 1));
    const error = (diffusion * (wanted[at] - value)) / 16;
    for (const [ahead, weight] of [
      [1, 7],
      [width - 1, 3],
      [width, 5],
      [width + 1, 1],
    ]) {
      if (at + ahead * channels < wanted.length) wanted[at + ahead * channels] += weight * error;
    }
    return value;
  });
  return { ...raster, samples };
}

/** `inset` laid over `page` with its corner at (left, top). */
export const pasted = (page, inset, left, top) =>
  rasterOf(page.width, page.height, page.maxValue, (x, y) =>
    x >= left && x < left + inset.width && y >= top && y < top + inset.height
      ? pixelOf(inset, x - left, y - top)
      : pixelOf(page, x, y),
  );
