// Between the samples of a page and planes of their values, with or without a colour transform.
import { fromHalf, toHalf } from '../base/half.js';
import { type ColorTransform, colorMagnitude, forwardColor, inverseColor } from '../color/index.js';
import { invert } from '../color/matrix.js';
import { linearMatrix, mixChannels } from '../color/transform.js';
import { allocatePageSamples, channelCount, type Page, type PageInfo, type PageSamples } from '../page.js';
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

/** The numbers that every `step`th sample stands for: signed ones lose their offset. */
export function valuesOf(samples: PageSamples, kind: SampleKind, first = 0, step = 1): Float64Array {
  const [values, offset] = [new Float64Array(samples.length / step), offsetOf(kind)];
  for (let index = 0; index < values.length; index++) values[index] = samples[first + index * step] - offset;
  return kind.float === 16 ? values.map(fromHalf) : values;
}

export function pagePlanes(page: Page): RealPlane[] {
  const { width, height, samples } = page;
  const length = channelCount(page);
  return Array.from({ length }, (_, channel) => ({
    width,
    height,
    data: valuesOf(samples, page, channel, length),
  }));
}

/** Rounds the values to the nearest that the page can hold, and counts those that lay beyond its range. */
export function pageSamples(
  planes: RealPlane[],
  kind: SampleKind,
): { samples: PageSamples; clipped: number } {
  const samples = allocatePageSamples(kind, planes.length * planes[0].data.length);
  const offset = offsetOf(kind);
  let clipped = 0;
  const asInteger = (value: number): number => {
    const rounded = Math.round(value) + offset;
    if (rounded >= 0 && rounded <= kind.maxValue) return rounded;
    clipped++;
    return rounded < 0 ? 0 : kind.maxValue;
  };
  const convert = kind.float ? (kind.float === 16 ? toHalf : Number) : asInteger;
  for (const [channel, { data }] of planes.entries()) {
    for (let index = 0; index < data.length; index++)
      samples[index * planes.length + channel] = convert(data[index]);
  }
  return { samples, clipped };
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
