import type { Plane } from '../image.js';
import { resolveColor } from './catalog.js';
import { type ColorTransform, forwardColor } from './transform.js';

const SAMPLED_PIXELS = 4096;
const CANDIDATES = ['rct', 'mrct', 'green', 'none'].map(resolveColor);

/** Second differences at scattered pixels: what a wavelet leaves in its finest bands. */
function sampleDetails({ width, data }: Plane): Int32Array {
  const reach = data.length > 2 * width ? width : 1;
  const span = Math.max(0, data.length - 2 * reach);
  // An odd stride does not keep to the same few columns of a power-of-two width.
  const stride = Math.floor(span / SAMPLED_PIXELS) | 1;
  return Int32Array.from({ length: Math.ceil(span / stride) }, (_, sample) => {
    const index = reach + sample * stride;
    const step = sample & 1 ? reach : 1;
    return 2 * data[index] - data[index - step] - data[index + step];
  });
}

/** Roughly the bits that the details take: log2 of each magnitude, linear between powers of two. */
function cost(transform: ColorTransform, details: Int32Array[]): number {
  const planes = details.map((data) => ({ width: data.length, height: 1, data: data.slice() }));
  forwardColor(transform, planes);
  let bits = 0;
  for (const { data } of planes) {
    for (const detail of data) {
      const magnitude = Math.abs(detail) + 2;
      const exponent = 31 - Math.clz32(magnitude);
      bits += exponent + magnitude / (1 << exponent);
    }
  }
  return bits;
}

/** The candidate that promises the smallest details on these R, G and B planes. */
export function estimateColor(planes: Plane[]): ColorTransform {
  const details = planes.map(sampleDetails);
  const costs = CANDIDATES.map((transform) => cost(transform, details));
  return CANDIDATES[costs.indexOf(Math.min(...costs))];
}
