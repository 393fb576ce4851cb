// Between the samples of a page and planes of their values, with or without a colour transform.
import { fromNumbers, toNumbers } from '../codec/numbers.js';
import { type ColorTransform, colorMagnitude, forwardColor, inverseColor } from '../color/index.js';
import { invert } from '../color/matrix.js';
import { linearMatrix, mixChannels } from '../color/transform.js';
import { channelCount, type Page, type PageInfo, type PageSamples } from '../page.js';
import {
  largestMagnitude,
  type RealPlane,
  toIntegers,
  tooWide,
  toReal,
} from './decompositions/decomposition.js';

type SampleKind = Pick<PageInfo, 'maxValue' | 'signed' | 'float'>;

const offsetOf = ({ signed, float, maxValue }: SampleKind): number =>
  signed && !float ? (maxValue + 1) / 2 : 0;

/** The numbers that the samples stand for, channel by channel: signed ones lose their offset. */
export function valuesOf(samples: PageSamples, kind: SampleKind, channels = 1): Float64Array[] {
  const [numbers, offset] = [toNumbers(samples, kind), offsetOf(kind)];
  return Array.from({ length: channels }, (_, channel) => {
    const values = new Float64Array(numbers.length / channels);
    for (let index = 0; index < values.length; index++)
      values[index] = numbers[index * channels + channel] - offset;
    return values;
  });
}

export function pagePlanes(page: Page): RealPlane[] {
  const { width, height, samples } = page;
  return valuesOf(samples, page, channelCount(page)).map((data) => ({ width, height, data }));
}

/** Rounds the values to the nearest that the page can hold, and counts those that lay beyond its range. */
export function pageSamples(
  planes: RealPlane[],
  kind: SampleKind,
): { samples: PageSamples; clipped: number } {
  const [numbers, offset] = [new Float64Array(planes.length * planes[0].data.length), offsetOf(kind)];
  let clipped = 0;
  for (const [channel, { data }] of planes.entries()) {
    for (let index = 0; index < data.length; index++) {
      const value = data[index] + offset;
      numbers[index * planes.length + channel] = value;
      if (!kind.float && (value < -0.5 || value >= kind.maxValue + 0.5)) clipped++;
    }
  }
  return { samples: fromNumbers(numbers, kind), clipped };
}

/** New planes after the colour transform, or with `direction` -1 before it. With `real` it does not round. */
export function recolor(
  color: ColorTransform,
  planes: RealPlane[],
  real: boolean,
  direction: 1 | -1,
): RealPlane[] {
  const [taken, others] = [planes.slice(0, color.matrix.length), planes.slice(color.matrix.length)];
  if (real) {
    const [matrix, mixed] = [linearMatrix(color), taken.map(toReal)];
    mixChannels(direction > 0 ? matrix : invert(matrix).inverse, mixed);
    return [...mixed, ...others];
  }
  // Twice the range of unsigned samples covers that of signed ones.
  if (direction > 0 && taken.some((plane) => colorMagnitude(color, 2 * largestMagnitude(plane)) >= 2 ** 31))
    throw tooWide();
  const integers = taken.map(toIntegers);
  (direction > 0 ? forwardColor : inverseColor)(color, integers);
  return [...integers.map(toReal), ...others];
}
