import {
  bitDepth,
  CHANNEL_COUNTS,
  checkPixelCount,
  type ImageInfo,
  type ImageStream,
  type MetadataBlock,
  type Samples,
  samplesPerRow,
} from '../../image.js';
import type { ReadOptions } from '../format.js';
import type { Input } from '../input.js';
import { BLOCK } from '../metadata.js';
import { packedRowBytes, unpackRows } from '../rows.js';
import { decodePixels, warnOfLossySource } from '../sharp/pixels.js';
import { describeTiff, JPEG_COMPRESSIONS, unsupportedTiff } from './describe.js';
import type { Directory } from './directory.js';
import { invalidTiff, TiffFile } from './file.js';
import { tagsToBlocks } from './metadata.js';
import { translateSamples } from './samples.js';
import { EXTRA_SAMPLE, PHOTOMETRIC, SAMPLE_FORMAT, TAG } from './tags.js';

/** None, LZW, Deflate, PackBits, the older Deflate and Zstandard: these know bytes, not pixels. */
const BYTE_COMPRESSIONS: readonly number[] = [1, 5, 8, 32773, 32946, 50000];

/**
 * sharp decompresses, but would expand a palette, clamp signed samples and refuse odd depths. So the tags
 * are read here, and then altered in memory until sharp sees plain unsigned samples.
 */
export async function readTiff(input: Input, { maxPixels, warn }: ReadOptions): Promise<ImageStream> {
  const bytes = await input.readRest();
  const file = new TiffFile(bytes);
  const { directory } = file;
  const described = describeTiff(file);
  checkPixelCount(described.width, described.height, maxPixels);
  checkExtents(directory, bytes.length);
  if (JPEG_COMPRESSIONS.includes(directory.number(TAG.Compression, 1)))
    warnOfLossySource('JPEG in TIFF', warn);
  const decode = disguise(file, described);
  const info = { ...described, metadata: [...markBlocks(directory, described), ...tagsToBlocks(file, warn)] };
  async function* strips(): AsyncGenerator<Samples> {
    for await (const strip of decode(bytes)) yield translateSamples(strip, info);
  }
  return { info, strips: strips() };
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

type Decoder = (bytes: Uint8Array) => AsyncGenerator<Samples>;

function disguise(file: TiffFile, info: ImageInfo): Decoder {
  const depth = bitDepth(info.maxValue);
  const layout = info.layout === 'palette' ? 'gray' : info.layout;
  file.overwrite(TAG.SampleFormat, SAMPLE_FORMAT.unsigned);
  if (layout.startsWith('gray')) file.overwrite(TAG.Photometric, PHOTOMETRIC.blackIsZero);
  const isNative = depth === 8 || depth === 16 || (layout === 'gray' && [1, 2, 4].includes(depth));
  return isNative ? (bytes) => decodePixels(bytes, { ...info, layout }) : disguiseAsBytes(file, info);
}

/** Presents each packed row as a row of 8-bit grey pixels, which are unpacked afterwards. */
function disguiseAsBytes(file: TiffFile, info: ImageInfo): Decoder {
  const { directory } = file;
  const depth = bitDepth(info.maxValue);
  const planar = directory.number(TAG.PlanarConfiguration, 1) !== 1 && CHANNEL_COUNTS[info.layout] > 1;
  const predicted = directory.number(TAG.Predictor, 1) !== 1;
  const bytewise = BYTE_COMPRESSIONS.includes(directory.number(TAG.Compression, 1));
  if (planar || predicted || !bytewise || directory.fields.has(TAG.TileWidth)) {
    throw unsupportedTiff(`${depth}-bit samples in tiles, in planes or under a pixel-wise compression`);
  }
  const rowSamples = samplesPerRow(info);
  const width = packedRowBytes(rowSamples, depth);
  file.overwrite(TAG.ImageWidth, width);
  file.overwrite(TAG.BitsPerSample, 8);
  file.overwrite(TAG.SamplesPerPixel, 1);
  file.overwrite(TAG.Photometric, PHOTOMETRIC.blackIsZero);
  file.overwrite(TAG.ExtraSamples);
  return async function* (bytes) {
    for await (const rows of decodePixels(bytes, {
      width,
      height: info.height,
      layout: 'gray',
      maxValue: 255,
    })) {
      yield unpackRows(rows as Uint8Array, rowSamples, depth);
    }
  };
}
