import {
  allocateSamples,
  bitDepth,
  CHANNEL_COUNTS,
  type ImageInfo,
  type Samples,
  samplesPerRow,
} from '../../image.js';
import { packedRowBytes, unpackRows } from '../../packing.js';
import { decodePixels } from '../sharp/pixels.js';
import { type Band, cutIntoBands, type Pieces } from './bands.js';
import { unsupportedTiff } from './describe.js';
import { Directory } from './directory.js';
import { describeSamples } from './samples.js';
import { PHOTOMETRIC, TAG, TYPE } from './tags.js';

// sharp would expand a palette, clamp signed samples, refuse odd depths, misread some planes and fail on a
// harmless fault in any tag. So it never sees the file: each band of compressed data is wrapped in a new
// TIFF, which describes it as plain unsigned samples.

/** What libtiff needs in order to undo the compression. */
const CODING_TAGS: readonly number[] = [
  TAG.Compression,
  TAG.FillOrder,
  TAG.RowsPerStrip,
  TAG.T4Options,
  TAG.T6Options,
  TAG.Predictor,
  TAG.TileWidth,
  TAG.TileLength,
  TAG.JPEGTables,
  TAG.YCbCrCoefficients,
  TAG.YCbCrSubSampling,
  TAG.YCbCrPositioning,
];

/** None, LZW, Deflate, PackBits and the older Deflate: these know bytes, not pixels. */
const BYTE_COMPRESSIONS: readonly number[] = [1, 5, 8, 32773, 32946];

/** The samples as the file stores them, a band of rows at a time. */
export async function* decompress(
  file: Uint8Array,
  tags: Directory,
  info: ImageInfo,
): AsyncGenerator<Samples> {
  const { width, maxValue } = info;
  const layout = info.layout === 'palette' ? 'gray' : info.layout;
  for (const { height, planes } of cutIntoBands(file, tags, info)) {
    const band = { width, height, layout, maxValue };
    yield await (planes.length > 1 ? readPlanes(planes, tags, band) : readPieces(planes[0], tags, band));
  }
}

async function readPlanes(planes: Band['planes'], tags: Directory, band: ImageInfo): Promise<Samples> {
  if (isYCbCr(tags)) throw unsupportedTiff('YCbCr in planes');
  let samples: Samples | undefined;
  for (const [channel, pieces] of planes.entries()) {
    const plane = await readPieces(pieces, tags, { ...band, layout: 'gray' });
    samples ??= allocateSamples(band.maxValue, plane.length * planes.length);
    for (let index = 0; index < plane.length; index++)
      samples[index * planes.length + channel] = plane[index];
  }
  return samples as Samples;
}

async function readPieces(pieces: Pieces, tags: Directory, band: ImageInfo): Promise<Samples> {
  const depth = bitDepth(band.maxValue);
  if (depth % 8 === 0 || (CHANNEL_COUNTS[band.layout] === 1 && [1, 2, 4].includes(depth))) {
    return decodePixels(wrap(pieces, tags, band), band);
  }
  const bytewise = BYTE_COMPRESSIONS.includes(tags.number(TAG.Compression, 1));
  if (!bytewise || tags.number(TAG.Predictor, 1) !== 1 || tags.fields.has(TAG.TileWidth)) {
    throw unsupportedTiff(`${depth}-bit samples in tiles, with a predictor or under JPEG`);
  }
  // Each packed row passes for a row of 8-bit grey pixels.
  const width = packedRowBytes(samplesPerRow(band), depth);
  const rows = await readPieces(pieces, tags, { ...band, width, layout: 'gray', maxValue: 255 });
  return unpackRows(rows as Uint8Array, samplesPerRow(band), depth);
}

function wrap({ data, offsets, lengths }: Pieces, tags: Directory, band: ImageInfo): Uint8Array {
  const directory = new Directory(tags.littleEndian);
  for (const [tag, field] of tags.fields) if (CODING_TAGS.includes(tag)) directory.fields.set(tag, field);
  describeSamples(directory, band);
  if (isYCbCr(tags)) directory.set(TAG.Photometric, TYPE.short, [PHOTOMETRIC.yCbCr]);
  return Buffer.concat([directory.toBytesBefore(offsets, lengths), data]);
}

function isYCbCr(tags: Directory): boolean {
  return tags.number(TAG.Photometric, -1) === PHOTOMETRIC.yCbCr;
}
