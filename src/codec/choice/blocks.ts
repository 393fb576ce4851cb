// What small squares of pixels look like: the evidence on which photographs are sought in a page.
import type { Raster } from '../../image.js';

export const BLOCK_EDGE = 8;

/**
 * - `plain`: nearly every pixel repeats a neighbour, as in a flat area or along a straight edge.
 * - `smooth`: small steps among repeats. A clear sky and a drop shadow both look so.
 * - `drawn`: large steps among repeats, as in text and line art.
 * - `textured`: few repeats, as a camera's noise leaves it.
 * - `repeated`: a texture that recurs exactly, as in a tiling or a tile map.
 */
export type Look = 'plain' | 'smooth' | 'drawn' | 'textured' | 'repeated';

// A pixel is fresh if it differs from both its west and its north neighbour. A block has 49 with both.
const MOST_FRESH_IF_PLAIN = 3;
const MOST_FRESH_IF_SMOOTH = 14;
const MOST_FRESH_IF_DRAWN = 27;
/** As a share of the full range. */
const LARGE_STEP = 1 / 16;
const LONGEST_PERIOD = 256;

/** The look of the block whose top left pixel is (x, y). */
export function lookAt(raster: Raster, x: number, y: number): Look {
  const { width, channels, maxValue, samples } = raster;
  const stride = width * channels;
  let fresh = 0;
  let steps = 0;
  for (let row = 1; row < BLOCK_EDGE; row++) {
    const start = (y + row) * stride + (x + 1) * channels;
    for (let at = start; at < start + (BLOCK_EDGE - 1) * channels; ) {
      let across = 0;
      let down = 0;
      for (const end = at + channels; at < end; at++) {
        across |= Math.abs(samples[at] - samples[at - channels]);
        down |= Math.abs(samples[at] - samples[at - stride]);
      }
      if (across !== 0 && down !== 0) fresh++;
      steps |= across | down;
    }
  }
  if (fresh <= MOST_FRESH_IF_PLAIN) return 'plain';
  const isSharp = steps > LARGE_STEP * maxValue + 1;
  if (fresh <= (isSharp ? MOST_FRESH_IF_DRAWN : MOST_FRESH_IF_SMOOTH)) return isSharp ? 'drawn' : 'smooth';
  return recurs(raster, x, y) ? 'repeated' : 'textured';
}

/** Whether the same block lies a little way along its rows, towards the middle. */
function recurs({ width, channels, samples }: Raster, x: number, y: number): boolean {
  const start = (y * width + x) * channels;
  const step = 2 * x < width ? channels : -channels;
  const reach = Math.min(LONGEST_PERIOD, (width >> 1) - BLOCK_EDGE);
  const matches = (shift: number): boolean => {
    for (let row = 0, at = start; row < BLOCK_EDGE; row++, at += (width - BLOCK_EDGE) * channels) {
      for (const end = at + BLOCK_EDGE * channels; at < end; at++)
        if (samples[at] !== samples[at + shift]) return false;
    }
    return true;
  };
  for (let period = 1; period <= reach; period++) {
    if (samples[start] === samples[start + period * step] && matches(period * step)) return true;
  }
  return false;
}

/** A number that tells most colours apart. */
export function colorAt({ width, channels, samples }: Raster, x: number, y: number): number {
  let color = 0;
  for (let at = (y * width + x) * channels, end = at + channels; at < end; at++) {
    color = (Math.imul(color, 65599) + samples[at]) & 0x3fffffff;
  }
  return color;
}
