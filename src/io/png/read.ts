import { IwtError } from '../../errors.js';
import {
  bitDepth,
  checkPixelCount,
  type ImageInfo,
  type ImageStream,
  type MetadataBlock,
  samplesPerRow,
} from '../../image.js';
import { packedRowBytes } from '../../packing.js';
import { asBuffer, latin1 } from '../bytes.js';
import type { ReadOptions, Warn } from '../format.js';
import type { Input } from '../input.js';
import { BLOCK } from '../metadata.js';
import { type Chunk, COLOR_TYPES, invalidPng, MAX_EDGE, readChunk, SIGNATURE } from './chunks.js';
import { readPixels } from './pixels.js';
import { blockToChunk, chunkToBlock, type Place } from './places.js';

/** No deflate stream expands more than this. */
const MAX_INFLATION = 1032;

interface Body {
  palette?: Uint8Array;
  metadata: MetadataBlock[];
  compressed: Uint8Array[];
}

/** Metadata may follow the pixels, so the compressed file is held in memory; the rows are streamed. */
export async function readPng(input: Input, { maxPixels, warn }: ReadOptions): Promise<ImageStream> {
  if (latin1(await input.read(SIGNATURE.length)) !== SIGNATURE) {
    throw invalidPng('the signature is altered, as by a transfer in text mode');
  }
  const { interlaced, ...header } = parseHeader(await readChunk(input));
  checkPixelCount(header.width, header.height, maxPixels);
  const { compressed, ...described } = await readBody(input, header, warn);
  const info = { ...header, ...described };
  checkDataSuffices(compressed, info);
  const trailing = await input.skipRest();
  if (trailing > 0) warn?.(`${trailing} bytes after the end of the PNG (IEND) are not kept`);
  return { info, strips: readPixels(compressed, info, interlaced, warn) };
}

function parseHeader({ type, data }: Chunk): ImageInfo & { interlaced: boolean } {
  if (type !== 'IHDR' || data.length !== 13) throw invalidPng('it does not begin with a header (IHDR)');
  const width = asBuffer(data).readUInt32BE(0);
  const height = asBuffer(data).readUInt32BE(4);
  const [depth, code, compression, filtering, interlacing] = data.subarray(8);
  const colorType = COLOR_TYPES.find((candidate) => candidate.code === code);
  if (Math.min(width, height) < 1 || Math.max(width, height) > MAX_EDGE) {
    throw invalidPng(`the size is ${width}x${height}`);
  }
  if (!colorType) throw invalidPng(`there is no colour type ${code}`);
  if (!colorType.depths.includes(depth))
    throw invalidPng(`colour type ${code} has no depth of ${depth} bits`);
  if (compression !== 0 || filtering !== 0 || interlacing > 1) {
    throw invalidPng('the method of compression, filtering or interlacing is unknown');
  }
  return { width, height, layout: colorType.layout, maxValue: 2 ** depth - 1, interlaced: interlacing === 1 };
}

async function readBody(input: Input, header: ImageInfo, warn?: Warn): Promise<Body> {
  const body: Body = { metadata: [], compressed: [] };
  let place: Place = 'first';
  for (let chunk = await readChunk(input); chunk.type !== 'IEND'; chunk = await readChunk(input)) {
    const { type, data } = chunk;
    if (type === 'acTL') {
      throw new IwtError('unsupported', 'this is an animation (APNG); iwt holds one still image');
    } else if (type === 'IDAT') {
      body.compressed.push(data);
      place = 'after-pixels';
    } else if (type === 'PLTE') {
      checkPalette(data, header, place);
      place = 'after-palette';
      if (header.layout === 'palette') body.palette = data.slice();
      else body.metadata.push(chunkToBlock({ ...chunk, place }));
    } else if (type === 'tRNS' && header.layout === 'palette') {
      body.metadata.push({ name: BLOCK.paletteAlpha, data });
    } else if (/^[A-Z]/.test(type)) {
      throw new IwtError('unsupported', `the PNG depends on an unexpected critical chunk, ${type}`);
    } else {
      const block = chunkToBlock({ ...chunk, place });
      if (blockToChunk(block)) body.metadata.push(block);
      else warn?.(`chunk ${type} is not kept: no valid PNG has a chunk of that name`);
    }
  }
  if (header.layout === 'palette' && !body.palette) throw invalidPng('the palette (PLTE) is missing');
  return body;
}

function checkPalette(data: Uint8Array, { layout, maxValue }: ImageInfo, place: Place): void {
  if (place !== 'first') throw invalidPng('the palette (PLTE) is repeated or follows the image data');
  const entries = data.length / 3;
  if (!Number.isInteger(entries) || entries < 1 || entries > (layout === 'palette' ? maxValue + 1 : 256)) {
    throw invalidPng(`a palette (PLTE) of ${data.length} bytes does not suit the image`);
  }
}

/** Refuses a small file that claims a huge image before any memory is set aside for it. */
function checkDataSuffices(compressed: Uint8Array[], info: ImageInfo): void {
  const bytes = compressed.reduce((sum, data) => sum + data.length, 0);
  if (bytes === 0) throw invalidPng('there is no image data (IDAT)');
  if (bytes * MAX_INFLATION < packedRowBytes(samplesPerRow(info), bitDepth(info.maxValue)) * info.height) {
    throw invalidPng(`${bytes} bytes of image data cannot hold ${info.width}x${info.height} pixels`);
  }
}
