// Small rasters that stand for a large one in a trial of the coders.
import type { Raster, Rectangle } from '../../image.js';
import { spreadIndices } from '../probes.js';
import { createRaster, paste } from '../raster.js';

/** The seams between smaller blocks would tell against the wavelet. */
const BLOCK_EDGE = 64;

/** The blocks that are not of one colour, row by row. The others cost next to nothing in any coder. */
export function busyBlocks(raster: Raster): Rectangle[] {
  const width = Math.min(raster.width, Math.max(BLOCK_EDGE, Math.ceil(BLOCK_EDGE ** 2 / raster.height)));
  const height = Math.min(raster.height, Math.ceil(BLOCK_EDGE ** 2 / width));
  const blocks: Rectangle[] = [];
  for (let top = 0; top < raster.height; top += height) {
    for (let left = 0; left < raster.width; left += width) {
      const [x, y] = [Math.min(left, raster.width - width), Math.min(top, raster.height - height)];
      if (!isFlat(raster, { x, y, width, height })) blocks.push({ x, y, width, height });
    }
  }
  return blocks;
}

function isFlat({ width, channels, samples }: Raster, block: Rectangle): boolean {
  const first = (block.y * width + block.x) * channels;
  const [length, down] = [block.width * channels, width * channels];
  for (let at = first + channels; at < first + length; at++) {
    if (samples[at] !== samples[at - channels]) return false;
  }
  for (let row = first + down; row < first + block.height * down; row += down) {
    for (let at = row; at < row + length; at++) if (samples[at] !== samples[at - down]) return false;
  }
  return true;
}

/** `count` of the blocks side by side, one from each stretch of the list. */
export function sampleOf(raster: Raster, blocks: Rectangle[], count: number): Raster {
  const [{ width, height }] = blocks;
  const sample = createRaster({ ...raster, width: count * width, height });
  const block = createRaster({ ...raster, width, height });
  for (const [place, index] of spreadIndices(0, blocks.length, count).entries()) {
    const { x, y } = blocks[index];
    paste(block, raster, -x, -y);
    paste(sample, block, place * width, 0);
  }
  return sample;
}
