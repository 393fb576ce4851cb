import { IwtError } from '../../errors.js';
import { bitDepth, checkPixelCount, type ImageInfo, samplesPerRow } from '../../image.js';
import { packedRowBytes } from '../../packing.js';
import type { PageSequence, PageStream } from '../../page.js';
import { asBuffer, latin1 } from '../bytes.js';
import type { ReadOptions, Warn } from '../format.js';
import type { Input } from '../input.js';
import { isOfTransparency } from '../metadata.js';
import { highestIndex, paletteUpTo } from '../palette.js';
import { checkRest } from '../trailer.js';
import { Body, type Picture } from './body.js';
import { type Chunk, COLOR_TYPES, invalidPng, MAX_EDGE, readChunk, SIGNATURE } from './chunks.js';
import { readPixels } from './pixels.js';

/** No deflate stream expands more than this. */
const MAX_INFLATION = 1032;

type Header = ImageInfo & { interlaced: boolean };

/** Metadata may follow the pixels, so the compressed file is held in memory; the rows are streamed. */
export async function readPng(input: Input, { maxPixels, warn }: ReadOptions): Promise<PageSequence> {
  if (latin1(await input.read(SIGNATURE.length)) !== SIGNATURE) {
    throw invalidPng('the signature is altered, as by a transfer in text mode');
  }
  const header = parseHeader(await readChunk(input));
  const { interlaced, ...canvas } = header;
  checkPixelCount(canvas.width, canvas.height, maxPixels);
  const body = await new Body(canvas, warn).read(input);
  const { pictures } = body;
  for (const picture of pictures) checkDataSuffices(picture.compressed, { ...canvas, ...picture });
  await checkRest(input, warn);
  const palette = body.palette && (await completePalette(body.palette, pictures, header, warn));
  const transparency = body.metadata.filter(isOfTransparency);
  async function* pages(): AsyncGenerator<PageStream> {
    for (const [index, { width, height, block, compressed }] of pictures.entries()) {
      const metadata = [...(index === 0 ? body.metadata : transparency), ...(block ? [block] : [])];
      const info = { ...canvas, width, height, ...(palette && { palette }), metadata };
      yield { info, strips: readPixels(compressed, info, interlaced, warn) };
    }
  }
  return { count: pictures.length, pages: pages() };
}

/** The palette goes ahead of the pixels, so one that may lack an index costs a first pass over them. */
async function completePalette(
  palette: Uint8Array,
  pictures: readonly Picture[],
  header: Header,
  warn?: Warn,
): Promise<Uint8Array> {
  let highest = 0;
  for (const { width, height, compressed } of palette.length / 3 > header.maxValue ? [] : pictures) {
    for await (const strip of readPixels(compressed, { ...header, width, height }, header.interlaced))
      highest = highestIndex(strip, highest);
  }
  return paletteUpTo(highest, palette, warn);
}

export function parseHeader({ type, data }: Chunk): Header {
  if (type === 'CgBI')
    throw new IwtError(
      'unsupported',
      "this is Apple's variant of PNG for iOS (CgBI), with premultiplied BGR pixels",
    );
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

/** Refuses a small file that claims a huge image before any memory is set aside for it. */
function checkDataSuffices(compressed: Uint8Array[], info: ImageInfo): void {
  const bytes = compressed.reduce((sum, data) => sum + data.length, 0);
  if (bytes === 0) throw invalidPng('there is no image data (IDAT)');
  if (bytes * MAX_INFLATION < packedRowBytes(samplesPerRow(info), bitDepth(info.maxValue)) * info.height) {
    throw invalidPng(`${bytes} bytes of image data cannot hold ${info.width}x${info.height} pixels`);
  }
}
