// Decides whether histogram packing pays, and with which sets of values.
import { coarseLog2 } from '../../base/log2.js';
import type { Raster } from '../../image.js';

/** A first look takes this many samples for each possible value; it clears most photographs. */
const GLANCE_SAMPLES_PER_VALUE = 32;
/** Beside values this rare, an unused one is chance: the thin tail of a smooth histogram. */
const CHANCE_COUNT = 4;
/** Bits per sample that packing must promise, since it also bends the scale that predictions work on. */
const LEAST_GAIN = 0.03;
/** Further bits per sample that a set for each channel must promise, since the channels then drift apart. */
const LEAST_GAIN_APART = 0.25;

function countValues({ samples, channels, maxValue }: Raster, channel: number, step: number): Uint32Array {
  const counts = new Uint32Array(maxValue + 1);
  for (let at = channel; at < samples.length; at += step * channels) counts[samples[at]]++;
  return counts;
}

function usedValues(histograms: Uint32Array[]): Uint16Array {
  const values: number[] = [];
  for (let value = 0; value < histograms[0].length; value++) {
    if (histograms.some((counts) => counts[value] > 0)) values.push(value);
  }
  return Uint16Array.from(values);
}

/** Closing a gap of g saves about log2(g) bits on the samples beside it. */
function bitsSaved(counts: Uint32Array, values: Uint16Array): number {
  let bits = 0;
  for (let index = 1; index < values.length; index++) {
    const beside = Math.min(counts[values[index - 1]], counts[values[index]]) - CHANCE_COUNT;
    if (beside > 0) bits += beside * coarseLog2(values[index] - values[index - 1]);
  }
  return bits;
}

function looksSparse(raster: Raster, channel: number): boolean {
  const pixels = raster.width * raster.height;
  const step = Math.floor(pixels / (GLANCE_SAMPLES_PER_VALUE * (raster.maxValue + 1))) | 1;
  const counts = countValues(raster, channel, step);
  return bitsSaved(counts, usedValues([counts])) * step > (LEAST_GAIN / 2) * pixels;
}

/** The values to pack each of a group of channels to, or no sets if the group is better left alone. */
export function chooseValueSets(
  raster: Raster,
  group: number[],
  storedBytes: (values: Uint16Array) => number,
): Uint16Array[] {
  if (!group.some((channel) => looksSparse(raster, channel))) return [];
  const histograms = group.map((channel) => countValues(raster, channel, 1));
  const gainPerSample = (sets: Uint16Array[]): number => {
    const saved = sets.reduce((sum, values, index) => sum + bitsSaved(histograms[index], values), 0);
    const spent = [...new Set(sets)].reduce((sum, values) => sum + 8 * storedBytes(values), 0);
    return (saved - spent) / (group.length * raster.width * raster.height);
  };

  const union = usedValues(histograms);
  const together = histograms.map(() => union);
  const apart = histograms.map((counts) => usedValues([counts]));
  const gainTogether = gainPerSample(together);
  if (gainPerSample(apart) > Math.max(gainTogether, 0) + LEAST_GAIN_APART) return apart;
  return gainTogether > LEAST_GAIN ? together : [];
}
