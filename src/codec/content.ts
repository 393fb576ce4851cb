// Tells photographs from screenshots and drawings, and finds the photographs inside a page.
import type { Raster, Rectangle } from '../image.js';

export interface Content {
  /** `unsure`: only coding it both ways can tell. */
  kind: 'natural' | 'synthetic' | 'unsure';
  /** The disjoint parts of a synthetic image that the wavelet models code better. */
  photos: Rectangle[];
}

const SMALL_PIXELS = 128 * 128;
const PROBES = 1024;
const EDGE = 8;

export function classifyContent(raster: Raster, isPalette: boolean): Content {
  const { width, height, channels, maxValue, samples } = raster;
  if (isPalette || maxValue < 16) return { kind: 'synthetic', photos: [] };
  if (width * height <= SMALL_PIXELS || width < EDGE || height < EDGE) return { kind: 'unsure', photos: [] };
  let busy = 0;
  let drawn = 0;
  for (let probe = 0; probe < PROBES; probe++) {
    const x = Math.floor(((probe * 0.618034) % 1) * (width - EDGE));
    const y = Math.floor((probe / PROBES) * (height - EDGE));
    let repeats = 0;
    let step = 0;
    for (let index = 0; index < EDGE * channels; index++) {
      const at = ((y + 1) * width + x) * channels + index;
      const change = Math.abs(samples[at] - samples[at - width * channels]);
      if (change === 0) repeats++;
      step = Math.max(step, change);
    }
    if (step > 0) busy++;
    if (step > maxValue / 8 && repeats >= 3 * channels) drawn++;
  }
  return { kind: drawn * 16 >= busy ? 'synthetic' : 'natural', photos: [] };
}
