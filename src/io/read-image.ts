import { IwtError } from '../errors.js';
import { collectImage, type Image, type ImageStream, type Samples, streamImage } from '../image.js';
import { isImageStream, type PageSequence, sequenceOf } from '../page.js';
import { asBuffer } from './bytes.js';
import type { Reader, ReadOptions } from './format.js';
import { type Input, withInput } from './input.js';
import { formatOf, refusalOf, SIGNATURE_BYTES, type SourceFormat } from './signatures.js';

/** Each reader is loaded only when it is needed. */
const READERS: Readonly<Record<SourceFormat, () => Promise<Reader>>> = {
  png: async () => (await import('./png/read.js')).readPng,
  pnm: async () => (await import('./pnm/read.js')).readPnm,
  tiff: async () => (await import('./tiff/read.js')).readTiff,
  bmp: async () => (await import('./bmp/read.js')).readBmp,
  npy: async () => (await import('./npy/read.js')).readNpy,
  jpeg: async () => wholeFile((await import('./sharp/jpeg.js')).readJpeg),
  webp: async () => wholeFile((await import('./sharp/webp.js')).readWebp),
  gif: async () => wholeFile((await import('./sharp/gif.js')).readGif),
  avif: async () => wholeFile((await import('./sharp/avif.js')).readAvif),
};

/** Reads a file in whatever format its first bytes show. Its end is checked after the last page. */
export async function parsePages(input: Input, options: ReadOptions = {}): Promise<PageSequence> {
  const start = await input.peek(SIGNATURE_BYTES);
  const format = formatOf(start);
  if (!format) throw refusalOf(start);
  const read = await READERS[format]();
  const sequence = await read(input, options).catch((error) => {
    input.checkUnchanged();
    throw error;
  });
  return { ...sequence, pages: input.unchangedDuring(sequence.pages) };
}

/** Reads a file that has to hold a single plain image. */
export async function parseImage(input: Input, options?: ReadOptions): Promise<ImageStream> {
  const { count = 1, pages } = await parsePages(input, options);
  const several = new IwtError('unsupported', 'the file has several pages, where one image is needed');
  if (count > 1) throw several;
  const iterator = pages[Symbol.asyncIterator]();
  const page = (await iterator.next()).value;
  if (!isImageStream(page)) {
    const kind = 'floating-point, 32-bit or premultiplied samples, or extra channels';
    throw new IwtError('unsupported', `the image has ${kind}, where a plain one is needed`);
  }
  async function* strips(): AsyncGenerator<Samples> {
    yield* page.strips;
    if (!(await iterator.next()).done) throw several;
  }
  return { info: page.info, strips: strips() };
}

/** The single plain image at a path, or on standard input for `-`. */
export function readImage(path: string, options?: ReadOptions): Promise<Image> {
  return withInput(path, async (input) => collectImage(await parseImage(input, options)));
}

/** Whether a file begins like an image that iwt reads. */
export function isImage(path: string): Promise<boolean> {
  return withInput(path, async (input) => Boolean(formatOf(await input.peek(SIGNATURE_BYTES)))).catch(
    () => false,
  );
}

/** For the formats that cannot be read a strip at a time. */
function wholeFile(read: (bytes: Buffer, options: ReadOptions) => Promise<Image>): Reader {
  return async (input, options) =>
    sequenceOf(streamImage(await read(asBuffer(await input.readRest()), options)));
}
