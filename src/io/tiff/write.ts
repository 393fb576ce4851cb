import { promisify } from 'node:util';
import { deflate } from 'node:zlib';
import { IwtError } from '../../errors.js';
import {
  allocateSamples,
  bitDepth,
  CHANNEL_COUNTS,
  type ImageInfo,
  type ImageStream,
  type Samples,
  samplesPerRow,
} from '../../image.js';
import { asBuffer } from '../bytes.js';
import type { Warn, Writer } from '../format.js';
import { BLOCK, hasBlock } from '../metadata.js';
import { packRows, stripHeights } from '../rows.js';
import type { Directory } from './directory.js';
import { blocksToTags } from './metadata.js';
import { isWhiteZero, translateSamples } from './samples.js';
import { EXTRA_SAMPLE, PHOTOMETRIC, SAMPLE_FORMAT, TAG, TYPE } from './tags.js';

const DEFLATE_COMPRESSION = 8;
const DEFLATE_LEVEL = 4;
const HORIZONTAL_PREDICTOR = 2;
const MAX_FILE_BYTES = 2 ** 32 - 1;

export const tiffWriter: Writer = { obstacle, write };

function obstacle({ maxValue, palette }: ImageInfo): string | undefined {
  return palette || maxValue === 2 ** bitDepth(maxValue) - 1 ? undefined : `samples of 0 to ${maxValue}`;
}

/** The directory comes first and has to know every strip's length, so the compressed strips are held. */
async function* write(image: ImageStream, warn: Warn): AsyncGenerator<Uint8Array> {
  const { info } = image;
  const directory = blocksToTags(info.metadata ?? [], warn);
  const [rowsPerStrip] = stripHeights(info.height, samplesPerRow(info));
  describeSamples(directory, info);
  directory.set(TAG.RowsPerStrip, TYPE.long, [rowsPerStrip]);
  const strips: Uint8Array[] = [];
  for await (const samples of regroup(image, rowsPerStrip)) {
    const bytes = stripBytes(samples, info, directory.littleEndian);
    strips.push(await promisify(deflate)(bytes, { level: DEFLATE_LEVEL }));
  }
  locateStrips(directory, strips);
  yield directory.toBytes();
  yield* strips;
}

function describeSamples(directory: Directory, info: ImageInfo): void {
  const channels = CHANNEL_COUNTS[info.layout];
  const short = (tag: number, value: number, count = 1): void =>
    directory.set(tag, TYPE.short, new Array(count).fill(value));
  directory.set(TAG.ImageWidth, TYPE.long, [info.width]);
  directory.set(TAG.ImageLength, TYPE.long, [info.height]);
  short(TAG.BitsPerSample, depthOf(info), channels);
  short(TAG.Compression, DEFLATE_COMPRESSION);
  short(TAG.Photometric, photometricOf(info));
  short(TAG.SamplesPerPixel, channels);
  short(TAG.PlanarConfiguration, 1);
  if (isPredicted(info)) short(TAG.Predictor, HORIZONTAL_PREDICTOR);
  if (info.signed) short(TAG.SampleFormat, SAMPLE_FORMAT.signed, channels);
  if (info.palette) directory.set(TAG.ColorMap, TYPE.short, colorMap(info.palette, 2 ** depthOf(info)));
  if (/alpha|rgba/.test(info.layout)) {
    short(TAG.ExtraSamples, hasBlock(info, BLOCK.notAlpha) ? EXTRA_SAMPLE.unspecified : EXTRA_SAMPLE.alpha);
  }
}

/** Indices are widened to a power of two, which is what readers know. */
function depthOf({ maxValue, palette }: ImageInfo): number {
  return palette ? 2 ** bitDepth(bitDepth(maxValue) - 1) : bitDepth(maxValue);
}

function isPredicted(info: ImageInfo): boolean {
  return !info.palette && depthOf(info) % 8 === 0;
}

function photometricOf(info: ImageInfo): number {
  if (info.layout === 'palette') return PHOTOMETRIC.palette;
  if (info.layout.startsWith('rgb')) return PHOTOMETRIC.rgb;
  if (info.layout.startsWith('cmyk')) return PHOTOMETRIC.cmyk;
  return isWhiteZero(info) ? PHOTOMETRIC.whiteIsZero : PHOTOMETRIC.blackIsZero;
}

function colorMap(palette: Samples, entries: number): Uint16Array {
  const scale = palette instanceof Uint8Array ? 257 : 1;
  const planes = new Uint16Array(3 * entries);
  for (const [index, value] of palette.subarray(0, planes.length).entries()) {
    planes[(index % 3) * entries + Math.floor(index / 3)] = value * scale;
  }
  return planes;
}

/** The same rows in fresh strips of equal height, as TIFF wants them; the last may be shorter. */
async function* regroup({ info, strips }: ImageStream, rows: number): AsyncGenerator<Samples> {
  const length = rows * samplesPerRow(info);
  let group = allocateSamples(info.maxValue, length);
  let filled = 0;
  for await (let rest of strips) {
    while (rest.length > 0) {
      const part = rest.subarray(0, length - filled);
      group.set(part, filled);
      filled += part.length;
      rest = rest.subarray(part.length);
      if (filled < length) break;
      yield group;
      group = allocateSamples(info.maxValue, length);
      filled = 0;
    }
  }
  if (filled > 0) yield group.subarray(0, filled);
}

function stripBytes(strip: Samples, info: ImageInfo, littleEndian: boolean): Uint8Array {
  const samples = translateSamples(strip, info);
  const rowSamples = samplesPerRow(info);
  const channels = CHANNEL_COUNTS[info.layout];
  for (let start = 0; isPredicted(info) && start < samples.length; start += rowSamples) {
    for (let x = start + rowSamples - 1; x >= start + channels; x--) samples[x] -= samples[x - channels];
  }
  const bytes = packRows(samples, rowSamples, depthOf(info));
  return depthOf(info) === 16 && littleEndian ? asBuffer(bytes).swap16() : bytes;
}

function locateStrips(directory: Directory, strips: readonly Uint8Array[]): void {
  const lengths = strips.map((strip) => strip.length);
  directory.set(TAG.StripByteCounts, TYPE.long, lengths);
  // Any numbers will do to measure the directory.
  directory.set(TAG.StripOffsets, TYPE.long, lengths);
  let end = directory.toBytes().length;
  const offsets = lengths.map((length) => {
    end += length;
    return end - length;
  });
  if (end > MAX_FILE_BYTES) throw new IwtError('too-large', 'the TIFF would pass 4 GB; decode to PNG or PNM');
  directory.set(TAG.StripOffsets, TYPE.long, offsets);
}
