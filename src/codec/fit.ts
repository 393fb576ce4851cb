// Shrinks a view with a proper filter, row by row.
import { CHANNEL_COUNTS, samplesPerRow } from '../image.js';
import { channelCount, hasAlpha, isWide, type PageInfo, type PageSamples, type PageStream } from '../page.js';
import { blendable } from './blendable.js';
import { fromNumbers, toNumbers } from './numbers.js';
import type { View } from './view.js';

interface Kernel {
  /** In pixels of the result. */
  radius: number;
  at(distance: number): number;
}

/** The source's pixels from `first` on that make one of the result. */
interface Taps {
  first: number;
  weights: number[];
}

const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));
const LANCZOS: Kernel = { radius: 3, at: (distance) => sinc(distance) * sinc(distance / 3) };
/** Measurements have no range to clamp to, so their filter must not overshoot. */
const TENT: Kernel = { radius: 1, at: (distance) => 1 - Math.abs(distance) };

/** Along one axis. The source's pixel i is the full-size pixel (`sourceStart` + i) * `step`. */
function findTaps(
  kernel: Kernel,
  region: { start: number; length: number },
  source: { start: number; length: number; step: number },
  count: number,
): Taps[] {
  const scale = region.length / count / source.step;
  return Array.from({ length: count }, (_, place) => {
    const center = (place + 0.5) * scale + (region.start - 0.5) / source.step - source.start;
    const [low, high] = [
      Math.floor(center - kernel.radius * scale) + 1,
      Math.ceil(center + kernel.radius * scale) - 1,
    ];
    const first = Math.min(Math.max(0, low), source.length - 1);
    const length = Math.min(source.length - 1, high) - first + 1;
    const weights = Array.from({ length }, (_, tap) => kernel.at((first + tap - center) / scale));
    return { first, weights: length > 1 ? weights : [1] };
  });
}

/**
 * Gives a row as pairs: each sample times its weight, then that weight. A colour weighs as much as its alpha, and
 * what is no finite number nothing.
 */
function pairMaker(info: PageInfo): (row: PageSamples) => Float64Array {
  const channels = channelCount(info);
  const alpha = hasAlpha(info.layout) && !info.premultiplied ? CHANNEL_COUNTS[info.layout] - 1 : 0;
  const pairs = new Float64Array(2 * samplesPerRow(info));
  return (row) => {
    const numbers = toNumbers(row, info);
    for (let at = 0, index = 0; at < row.length; at += channels) {
      for (let channel = 0; channel < channels; channel++) {
        const value = numbers[at + channel];
        const weight = channel < alpha ? numbers[at + alpha] : 1;
        const counts = Number.isFinite(value * weight);
        pairs[index++] = counts ? value * weight : 0;
        pairs[index++] = counts ? weight : 0;
      }
    }
    return pairs;
  };
}

function shrinkRow(pairs: Float64Array, columns: Taps[], perPixel: number): Float64Array {
  const row = new Float64Array(columns.length * perPixel);
  for (let column = 0, to = 0; column < columns.length; column++) {
    const { first, weights } = columns[column];
    for (let part = 0; part < perPixel; part++) {
      let sum = 0;
      for (let tap = 0; tap < weights.length; tap++)
        sum += weights[tap] * pairs[(first + tap) * perPixel + part];
      row[to++] = sum;
    }
  }
  return row;
}

function divide(pairs: Float64Array): Float64Array {
  const numbers = new Float64Array(pairs.length / 2);
  for (let index = 0; index < numbers.length; index++)
    numbers[index] = pairs[2 * index] / pairs[2 * index + 1];
  return numbers;
}

/** The page holds the pixels of `view`. One that fits already stays as it is. */
export function fitPage(source: PageStream, view: View, longest: number): PageStream {
  const { region } = view;
  if (Math.max(view.width, view.height) <= longest) return source;
  const page = blendable(source);
  const shrink = Math.max(region.width, region.height) / longest;
  const [width, height] = [region.width, region.height].map((length) =>
    Math.max(1, Math.round(length / shrink)),
  );
  const info = { ...page.info, width, height };
  const [kernel, step] = [isWide(info) ? TENT : LANCZOS, 2 ** view.reduce];
  const columns = findTaps(
    kernel,
    { start: region.x, length: region.width },
    { start: view.x, length: view.width, step },
    width,
  );
  const rows = findTaps(
    kernel,
    { start: region.y, length: region.height },
    { start: view.y, length: view.height, step },
    height,
  );
  const pairsOf = pairMaker(page.info);
  const rowLength = samplesPerRow(page.info);
  async function* strips(): AsyncGenerator<PageSamples> {
    /** Of the rows from `done` on that have been begun. */
    const sums: Float64Array[] = [];
    let [y, done] = [0, 0];
    for await (const strip of page.strips) {
      for (let at = 0; at < strip.length; at += rowLength, y++) {
        const row = shrinkRow(pairsOf(strip.subarray(at, at + rowLength)), columns, 2 * channelCount(info));
        for (let open = 0; rows[done + open]?.first <= y; open++) {
          const weight = rows[done + open].weights[y - rows[done + open].first];
          sums[open] ??= new Float64Array(row.length);
          for (let index = 0; index < row.length; index++) sums[open][index] += weight * row[index];
        }
        for (; done < height && rows[done].first + rows[done].weights.length <= y + 1; done++) {
          yield fromNumbers(divide(sums.splice(0, 1)[0]), info);
        }
      }
    }
  }
  return { info, strips: strips() };
}
