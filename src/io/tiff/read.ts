import { checkPixelCount, type Image, type ImageInfo, type MetadataBlock } from '../../image.js';
import type { ReadOptions } from '../format.js';
import { BLOCK } from '../metadata.js';
import { warnOfLossySource } from '../sharp/pixels.js';
import { decompress } from './decompress.js';
import { describeTiff, JPEG_COMPRESSIONS } from './describe.js';
import type { Directory } from './directory.js';
import { invalidTiff, TiffFile } from './file.js';
import { tagsToBlocks } from './metadata.js';
import { translateSamples } from './samples.js';
import { EXTRA_SAMPLE, PHOTOMETRIC, TAG } from './tags.js';

/** The tags are read here; sharp is trusted only to decompress. */
export async function readTiff(bytes: Buffer, { maxPixels, warn }: ReadOptions): Promise<Image> {
  const file = new TiffFile(bytes);
  const { directory } = file;
  const described = describeTiff(file);
  checkPixelCount(described.width, described.height, maxPixels);
  checkExtents(directory, bytes.length);
  if (JPEG_COMPRESSIONS.includes(directory.number(TAG.Compression, 1)))
    warnOfLossySource('JPEG in TIFF', warn);
  const info = { ...described, metadata: [...markBlocks(directory, described), ...tagsToBlocks(file, warn)] };
  return { ...info, samples: translateSamples(await decompress(file, info), info) };
}

function checkExtents(directory: Directory, fileBytes: number): void {
  const tiled = directory.fields.has(TAG.TileOffsets);
  const offsets = directory.numbers(tiled ? TAG.TileOffsets : TAG.StripOffsets);
  const lengths = directory.numbers(tiled ? TAG.TileByteCounts : TAG.StripByteCounts);
  if (offsets.length === 0) throw invalidTiff('there is no image data');
  if (offsets.some((offset, index) => offset + (lengths[index] ?? 0) > fileBytes)) {
    throw invalidTiff('the file is cut short');
  }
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
