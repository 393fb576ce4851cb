// Samples of any type as numbers, for the views that compute with them.
import { fromHalf, toHalf } from '../base/half.js';
import { allocatePageSamples, type PageSamples, type SampleType } from '../page.js';

export function toNumbers(samples: PageSamples, { float }: SampleType): ArrayLike<number> {
  return float === 16 ? Float32Array.from(samples, fromHalf) : samples;
}

/** Integers are rounded, and kept within their range. */
export function fromNumbers(numbers: Float64Array, type: SampleType): PageSamples {
  const samples = allocatePageSamples(type, numbers.length);
  for (let index = 0; index < numbers.length; index++) {
    const value = numbers[index];
    if (type.float) samples[index] = type.float === 16 ? toHalf(value) : value;
    else samples[index] = Math.max(0, Math.min(type.maxValue, Math.round(value)));
  }
  return samples;
}
