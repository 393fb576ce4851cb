// A palette for rasters of few colours, and the binary tree over colour space that the kernel walks.
import { allocateSamples, type Raster, type Samples } from '../../image.js';
import type { Segment } from './form.js';

export const MAX_COLORS = 256;
const HANDFUL = 64;
/** With fewer, listing the colours costs more than it saves. */
const LEAST_CHANGES_PER_COLOR = 8;
/** Four numbers place a colour: lightness, two of hue, and whatever else there is. */
const AXES = 4;

export interface PaletteTree {
  /** The colours from the lowest leaf to the highest. */
  order: number[];
  /** How each leaf looks. */
  looks: number[];
  /** For each fork, named by the first leaf of its upper branch: the forks down its two branches. */
  branches: Uint8Array;
}

export interface Indexed {
  /** One row of the colours in use, in ascending order. */
  colors: Raster;
  /** For each pixel outside the holes, the index of its colour; for each colour in the row, its index. */
  indices: Uint8Array;
  ascending: number[];
  /** How many pixels differ from the one before. */
  changes: number;
}

/** Returns nothing if the raster has too many colours. */
export function indexColors(raster: Raster, segments: Segment[]): Indexed | undefined {
  const { width, height, channels, maxValue, samples } = raster;
  if ((maxValue + 1) ** channels > Number.MAX_SAFE_INTEGER) return undefined;
  const indices = new Uint8Array(width * height);
  const places = new Map<number, number>();
  const firstPixels: number[] = [];
  let changes = 0;
  for (const { y, start, end } of segments) {
    let lastKey = -1;
    let index = 0;
    for (let pixel = y * width + start; pixel < y * width + end; pixel++) {
      let key = 0;
      for (let at = pixel * channels; at < (pixel + 1) * channels; at++)
        key = key * (maxValue + 1) + samples[at];
      if (key !== lastKey) {
        index = places.get(key) ?? firstPixels.push(pixel) - 1;
        if (index === MAX_COLORS) return undefined;
        if (index === places.size) places.set(key, index);
        lastKey = key;
        changes++;
      }
      indices[pixel] = index;
    }
  }
  const ascending = [...places].sort(([first], [second]) => first - second).map(([, index]) => index);
  const colors = pickPixels(
    raster,
    ascending.map((index) => firstPixels[index]),
  );
  return { colors, indices, ascending, changes };
}

function pickPixels(raster: Raster, pixels: number[]): Raster {
  const { channels, maxValue } = raster;
  const samples = allocateSamples(maxValue, pixels.length * channels);
  for (const [place, pixel] of pixels.entries()) {
    samples.set(raster.samples.subarray(pixel * channels, (pixel + 1) * channels), place * channels);
  }
  return { width: pixels.length, height: 1, channels, maxValue, samples };
}

/** The tree suits a handful of colours and dithering; the shades of anti-aliased text do better as numbers. */
export function paysToIndex({ colors, indices, changes }: Indexed): boolean {
  const isDense = 4 * changes > indices.length;
  return changes >= LEAST_CHANGES_PER_COLOR * colors.width && (colors.width <= HANDFUL || isDense);
}

/** On a scale of 0 to 255. `palette` gives R, G, B for a raster whose samples are indices. */
function lookOf({ channels, maxValue, samples }: Raster, color: number, palette?: Samples): number[] {
  const own = samples.subarray(color * channels, (color + 1) * channels);
  // An index past the palette's end has no values, and so looks black.
  const values = palette ? palette.subarray(3 * own[0], 3 * own[0] + 3) : own;
  const most = palette ? 256 ** palette.BYTES_PER_ELEMENT - 1 : maxValue;
  const [red = 0, green = 0, blue = 0, other = 0] = Array.from(values, (value) => (value * 255) / most);
  if (values.length < 3) return [red, 0, 0, green];
  return [(red + 2 * green + blue) / 4, (red - blue) / 2, (2 * green - red - blue) / 4, other];
}

/** Splits the colours again and again, at the mean of the axis along which they spread most. */
export function growTree(colors: Raster, palette?: Samples): PaletteTree {
  const looks = Array.from({ length: colors.width }, (_, color) => lookOf(colors, color, palette));
  const order: number[] = [];
  const branches = new Uint8Array(2 * MAX_COLORS);
  const grow = (members: number[]): number => {
    if (members.length === 1) {
      order.push(members[0]);
      return 0;
    }
    const [lower, upper] = split(members, looks);
    const lowerFork = grow(lower);
    const fork = order.length;
    branches.set([lowerFork, grow(upper)], 2 * fork);
    return fork;
  };
  branches[0] = grow([...looks.keys()]);
  return { order, looks: order.flatMap((color) => looks[color]), branches };
}

function split(members: number[], looks: number[][]): [number[], number[]] {
  const axes = Array.from({ length: AXES }, (_, axis) => {
    const mean = members.reduce((sum, color) => sum + looks[color][axis], 0) / members.length;
    const spread = members.reduce((sum, color) => sum + Math.abs(looks[color][axis] - mean), 0);
    return { axis, mean, spread };
  });
  const { axis, mean } = axes.reduce((widest, next) => (next.spread > widest.spread ? next : widest));
  const lower = members.filter((color) => looks[color][axis] <= mean);
  const upper = members.filter((color) => looks[color][axis] > mean);
  // A palette may hold one colour many times over.
  const half = members.length >> 1;
  return lower.length > 0 && upper.length > 0
    ? [lower, upper]
    : [members.slice(0, half), members.slice(half)];
}
