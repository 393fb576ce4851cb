import { promisify } from 'node:util';
import { deflate } from 'node:zlib';
import {
  allocateSamples,
  bitDepth,
  CHANNEL_COUNTS,
  type ImageInfo,
  type ImageStream,
  type Samples,
  samplesPerRow,
} from '../../image.js';
import { packRows } from '../../packing.js';
import { asBuffer } from '../bytes.js';
import type { ImageWriter, Warn } from '../format.js';
import { stripHeights } from '../strips.js';
import { blocksToTags } from './metadata.js';
import { depthOf, describeSamples, translateSamples } from './samples.js';
import { TAG, TYPE } from './tags.js';

const DEFLATE_COMPRESSION = 8;
const DEFLATE_LEVEL = 4;
const HORIZONTAL_PREDICTOR = 2;

export const tiffWriter: ImageWriter = { obstacle, write };

function obstacle({ maxValue, palette }: ImageInfo): string | undefined {
  return palette || maxValue === 2 ** bitDepth(maxValue) - 1 ? undefined : `samples of 0 to ${maxValue}`;
}

/** The directory comes first and has to know every strip's length, so the compressed strips are held. */
async function* write(image: ImageStream, warn: Warn): AsyncGenerator<Uint8Array> {
  const { info } = image;
  const directory = blocksToTags(info.metadata ?? [], warn);
  const [rowsPerStrip] = stripHeights(info.height, samplesPerRow(info));
  describeSamples(directory, info);
  directory.set(TAG.Compression, TYPE.short, [DEFLATE_COMPRESSION]);
  if (isPredicted(info)) directory.set(TAG.Predictor, TYPE.short, [HORIZONTAL_PREDICTOR]);
  directory.set(TAG.RowsPerStrip, TYPE.long, [rowsPerStrip]);
  const strips: Uint8Array[] = [];
  const offsets = [0];
  for await (const samples of regroup(image, rowsPerStrip)) {
    const bytes = stripBytes(samples, info, directory.littleEndian);
    const strip = await promisify(deflate)(bytes, { level: DEFLATE_LEVEL });
    offsets.push(offsets[strips.length] + strip.length);
    strips.push(strip);
  }
  yield directory.toBytesBefore(
    offsets.slice(0, -1),
    strips.map((strip) => strip.length),
  );
  yield* strips;
}

function isPredicted(info: ImageInfo): boolean {
  return !info.palette && depthOf(info) % 8 === 0;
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

/** Differences each row in place, which the fresh strips of `regroup` allow. */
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
