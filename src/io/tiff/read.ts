import {
  checkPixelCount,
  type ImageInfo,
  type ImageStream,
  type MetadataBlock,
  type Samples,
} from '../../image.js';
import type { ReadOptions } from '../format.js';
import type { Input } from '../input.js';
import { BLOCK } from '../metadata.js';
import { warnOfLossySource } from '../sharp/pixels.js';
import { decompress } from './decompress.js';
import { describeTiff, JPEG_COMPRESSIONS } from './describe.js';
import type { Directory } from './directory.js';
import { TiffFile } from './file.js';
import { tagsToBlocks } from './metadata.js';
import { translateSamples } from './samples.js';
import { EXTRA_SAMPLE, PHOTOMETRIC, TAG } from './tags.js';

/** The tags are read here; sharp is trusted only to decompress. */
export async function readTiff(input: Input, { maxPixels, warn }: ReadOptions): Promise<ImageStream> {
  const bytes = await input.readRest();
  const file = new TiffFile(bytes);
  const { directory } = file;
  const described = describeTiff(file);
  checkPixelCount(described.width, described.height, maxPixels);
  if (JPEG_COMPRESSIONS.includes(directory.number(TAG.Compression, 1)))
    warnOfLossySource('JPEG in TIFF', warn);
  const info = { ...described, metadata: [...markBlocks(directory, described), ...tagsToBlocks(file, warn)] };
  async function* strips(): AsyncGenerator<Samples> {
    for await (const band of decompress(bytes, directory, info)) yield translateSamples(band, info);
  }
  return { info, strips: strips() };
}

/** Blocks that mean something by being there. */
function markBlocks(directory: Directory, { layout }: ImageInfo): MetadataBlock[] {
  const names: string[] = [];
  if (directory.number(TAG.Photometric, -1) === PHOTOMETRIC.whiteIsZero) names.push(BLOCK.whiteIsZero);
  if (/alpha|rgba/.test(layout) && directory.number(TAG.ExtraSamples, -1) === EXTRA_SAMPLE.unspecified) {
    names.push(BLOCK.notAlpha);
  }
  return names.map((name) => ({ name, data: new Uint8Array(0) }));
}
