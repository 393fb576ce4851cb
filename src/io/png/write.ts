import {
  bitDepth,
  CHANNEL_COUNTS,
  type ImageInfo,
  type ImageStream,
  type MetadataBlock,
  samplesPerRow,
} from '../../image.js';
import { packedRowBytes, packRows } from '../../packing.js';
import { fromLatin1 } from '../bytes.js';
import type { ImageWriter, Warn } from '../format.js';
import { BLOCK, warnOfUnwritten } from '../metadata.js';
import { boundedStrips } from '../strips.js';
import { exifResolution } from '../tiff/exif.js';
import { COLOR_TYPES, chunkBytes, SIGNATURE } from './chunks.js';
import { deflateStrips } from './deflate.js';
import { filterRows } from './filters.js';
import { blockToChunk, type Place, type PlacedChunk } from './places.js';
import { chunkBlock, resolutionBlock } from './portable.js';

export const pngWriter: ImageWriter = { obstacle, write };

function obstacle(info: ImageInfo): string | undefined {
  if (info.signed) return 'signed samples';
  if (info.layout.startsWith('cmyk')) return 'CMYK';
  if (info.palette instanceof Uint16Array) return 'a palette of 16-bit colours';
  return depthOf(info) ? undefined : `${info.layout} samples of 0 to ${info.maxValue}`;
}

/** Indices may be widened to the next depth; other samples would change their meaning. */
function depthOf({ layout, maxValue }: ImageInfo): number | undefined {
  return COLOR_TYPES.find((type) => type.layout === layout)?.depths.find((depth) =>
    layout === 'palette' ? depth >= bitDepth(maxValue) : maxValue === 2 ** depth - 1,
  );
}

async function* write(image: ImageStream, warn: Warn): AsyncGenerator<Uint8Array> {
  const { info } = image;
  const depth = depthOf(info) as number;
  const chunks = ancillaryChunks(info.metadata ?? [], warn);
  const placed = (place: Place): Uint8Array[] =>
    chunks.filter((chunk) => chunk.place === place).map(chunkBytes);
  const palette = info.palette ? [chunkBytes({ type: 'PLTE', data: info.palette as Uint8Array })] : [];
  const header = [fromLatin1(SIGNATURE), headerChunk(info, depth)];
  yield Buffer.concat([...header, ...placed('first'), ...palette, ...placed('after-palette')]);
  for await (const data of deflateStrips(filteredStrips(image, depth)))
    yield chunkBytes({ type: 'IDAT', data });
  yield Buffer.concat([...placed('after-pixels'), chunkBytes({ type: 'IEND', data: new Uint8Array(0) })]);
}

function headerChunk({ width, height, layout }: ImageInfo, depth: number): Uint8Array {
  const data = Buffer.alloc(13);
  data.writeUInt32BE(width, 0);
  data.writeUInt32BE(height, 4);
  data[8] = depth;
  data[9] = COLOR_TYPES.find((type) => type.layout === layout)?.code as number;
  return chunkBytes({ type: 'IHDR', data });
}

function ancillaryChunks(metadata: readonly MetadataBlock[], warn: Warn): PlacedChunk[] {
  const blocks = [...metadata, ...impliedResolution(metadata)].map(chunkBlock);
  warnOfUnwritten(
    'PNG',
    blocks.filter((block) => !blockToChunk(block)),
    warn,
  );
  return blocks.flatMap((block) => blockToChunk(block) ?? []);
}

/** PNG readers look for the resolution in pHYs, not in the Exif data where a TIFF's travels. */
function impliedResolution(metadata: readonly MetadataBlock[]): MetadataBlock[] {
  const exif = metadata.find(({ name }) => name === BLOCK.exif);
  const resolution = exif && !metadata.some(({ name }) => name === 'pHYs') && exifResolution(exif.data);
  return resolution ? [resolutionBlock(resolution)] : [];
}

async function* filteredStrips({ info, strips }: ImageStream, depth: number): AsyncGenerator<Uint8Array> {
  const rowSamples = samplesPerRow(info);
  const step = packedRowBytes(CHANNEL_COUNTS[info.layout], depth);
  let above: Uint8Array = new Uint8Array(packedRowBytes(rowSamples, depth));
  for await (const strip of boundedStrips(strips, rowSamples)) {
    const rows = packRows(strip, rowSamples, depth);
    yield filterRows(rows, above, step, depth >= 8 && !info.palette);
    above = rows.subarray(-above.length);
  }
}
