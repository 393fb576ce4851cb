import { CHANNEL_COUNTS, type ImageInfo, type Samples } from '../../image.js';
import { BLOCK, hasBlock } from '../metadata.js';
import { flipBits } from '../rows.js';

export function isWhiteZero(info: ImageInfo): boolean {
  return info.layout.startsWith('gray') && hasBlock(info, BLOCK.whiteIsZero);
}

/**
 * Turns samples as a TIFF stores them into samples as an `Image` holds them, where 0 is black and a signed
 * sample is offset. Both changes flip bits, so it also turns them back.
 */
export function translateSamples(samples: Samples, info: ImageInfo): Samples {
  const offset = info.signed ? flipBits(samples, (info.maxValue + 1) / 2) : samples;
  return isWhiteZero(info) ? flipBits(offset, info.maxValue, CHANNEL_COUNTS[info.layout]) : offset;
}
