import {
  allocateSamples,
  bitDepth,
  CHANNEL_COUNTS,
  type ImageInfo,
  type Samples,
  samplesPerRow,
} from '../../image.js';
import { packedRowBytes, unpackRows } from '../rows.js';
import { decodePixels } from '../sharp/pixels.js';
import { unsupportedTiff } from './describe.js';
import type { TiffFile } from './file.js';
import { PHOTOMETRIC, SAMPLE_FORMAT, TAG } from './tags.js';

/** None, LZW, Deflate, PackBits, the older Deflate and Zstandard: these know bytes, not pixels. */
const BYTE_COMPRESSIONS: readonly number[] = [1, 5, 8, 32773, 32946, 50000];

/**
 * The samples as the file stores them. sharp decompresses them, but would expand a palette, clamp signed
 * samples, refuse odd depths and misread some planes. So the tags are altered in memory until it sees plain
 * unsigned samples.
 */
export function decompress(file: TiffFile, info: ImageInfo): Promise<Samples> {
  file.overwrite(TAG.SampleFormat, SAMPLE_FORMAT.unsigned);
  file.overwrite(TAG.PlanarConfiguration, 1);
  const planar = CHANNEL_COUNTS[info.layout] > 1 && file.directory.number(TAG.PlanarConfiguration, 1) === 2;
  return planar ? readPlanes(file, info) : readInterleaved(file, info);
}

function readInterleaved(file: TiffFile, info: ImageInfo): Promise<Samples> {
  const depth = bitDepth(info.maxValue);
  const layout = info.layout === 'palette' ? 'gray' : info.layout;
  if (layout.startsWith('gray')) file.overwrite(TAG.Photometric, PHOTOMETRIC.blackIsZero);
  const isNative = depth % 8 === 0 || (layout === 'gray' && [1, 2, 4].includes(depth));
  return isNative ? decodePixels(file.bytes, { ...info, layout }) : readPacked(file, info);
}

/** Presents each plane as a grey image of its own. */
async function readPlanes(file: TiffFile, info: ImageInfo): Promise<Samples> {
  if (file.directory.number(TAG.Photometric, -1) === PHOTOMETRIC.yCbCr)
    throw unsupportedTiff('YCbCr in planes');
  const channels = CHANNEL_COUNTS[info.layout];
  let samples: Samples | undefined;
  presentAsGray(file, bitDepth(info.maxValue));
  for (let channel = 0; channel < channels; channel++) {
    for (const tag of [TAG.StripOffsets, TAG.StripByteCounts, TAG.TileOffsets, TAG.TileByteCounts]) {
      file.selectPart(tag, channel, channels);
    }
    const plane = await readInterleaved(file, { ...info, layout: 'gray' });
    samples ??= allocateSamples(info.maxValue, plane.length * channels);
    for (let index = 0; index < plane.length; index++) samples[index * channels + channel] = plane[index];
  }
  return samples as Samples;
}

/** Presents each packed row as a row of 8-bit grey pixels, and unpacks those. */
async function readPacked(file: TiffFile, info: ImageInfo): Promise<Samples> {
  const { directory } = file;
  const depth = bitDepth(info.maxValue);
  const bytewise = BYTE_COMPRESSIONS.includes(directory.number(TAG.Compression, 1));
  if (!bytewise || directory.number(TAG.Predictor, 1) !== 1 || directory.fields.has(TAG.TileWidth)) {
    throw unsupportedTiff(`${depth}-bit samples in tiles, with a predictor or under JPEG`);
  }
  const width = packedRowBytes(samplesPerRow(info), depth);
  presentAsGray(file, 8);
  file.overwrite(TAG.ImageWidth, width);
  const rows = await decodePixels(file.bytes, { width, height: info.height, layout: 'gray', maxValue: 255 });
  return unpackRows(rows as Uint8Array, samplesPerRow(info), depth);
}

function presentAsGray(file: TiffFile, depth: number): void {
  file.overwrite(TAG.BitsPerSample, depth);
  file.overwrite(TAG.SamplesPerPixel, 1);
  file.overwrite(TAG.Photometric, PHOTOMETRIC.blackIsZero);
  file.overwrite(TAG.ExtraSamples);
  // libtiff insists on one of each for every channel.
  file.overwrite(TAG.SMinSampleValue, 0);
  file.overwrite(TAG.SMaxSampleValue, 0);
}
