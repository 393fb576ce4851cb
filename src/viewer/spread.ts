// How a page's values are spread, from a sample of them: for the histogram and the automatic contrast.
import { sampleMeaning } from '../codec/display.js';
import { channelCount, type Page } from '../page.js';

export type Range = [low: number, high: number];

const SAMPLED_PIXELS = 50_000;
/** The share at each end that automatic contrast lets clip. */
const CLIPPED = 0.002;
/** A value so many spans away from the others marks missing data. */
const REMOTE = 2;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** The finite values of some pixels, ascending, without a lone far value at either end. */
export function sampleValues(parts: Page[], bands: readonly number[]): Float64Array {
  const values: number[] = [];
  for (const part of parts) {
    const [pixels, channels, meaning] = [part.width * part.height, channelCount(part), sampleMeaning(part)];
    const count = Math.min(pixels, Math.ceil(SAMPLED_PIXELS / parts.length));
    for (let index = 0; index < count; index++) {
      // An even stride could fall in step with the columns.
      const pixel = count < pixels ? Math.floor(((index * GOLDEN_RATIO) % 1) * pixels) : index;
      for (const band of bands) values.push(meaning(part.samples[pixel * channels + band]));
    }
  }
  return withoutMarkers(Float64Array.from(values.filter(Number.isFinite)).sort());
}

function withoutMarkers(values: Float64Array): Float64Array {
  const [least, greatest] = [values[0], values[values.length - 1]];
  const [first, end] = [values.lastIndexOf(least) + 1, values.indexOf(greatest)];
  const [low, high] = [values[first], values[end - 1]];
  if (!(high >= low)) return values;
  const isRemote = (gap: number, otherGap: number): boolean => gap > REMOTE * (high - low || otherGap);
  const [below, above] = [low - least, greatest - high];
  return values.subarray(isRemote(below, above) ? first : 0, isRemote(above, below) ? end : values.length);
}

/** Nothing if the values have no spread. */
export function rangeOf(values: Float64Array, clipped = 0): Range | undefined {
  const skipped = Math.floor(clipped * values.length);
  const [low, high] = [values[skipped], values[values.length - 1 - skipped]];
  return high > low ? [low, high] : undefined;
}

export function automaticRange(values: Float64Array): Range | undefined {
  return rangeOf(values, CLIPPED) ?? rangeOf(values);
}

export function histogram(values: Float64Array, [low, high]: Range, bins: number): Uint32Array {
  const counts = new Uint32Array(bins);
  for (const value of values) counts[Math.min(bins - 1, Math.floor((bins * (value - low)) / (high - low)))]++;
  return counts;
}
