import { IwtError } from '../errors.js';
import { collectImage, type Image, type ImageStream, type Samples, streamImage } from '../image.js';
import { asBuffer, latin1 } from './bytes.js';
import type { ReadOptions } from './format.js';
import { type Input, openInput, withInput } from './input.js';

type Reader = (input: Input, options: ReadOptions) => Promise<ImageStream>;

/** Each format's first bytes, and its reader, which is loaded only when needed. */
const READERS: readonly [RegExp, () => Promise<Reader>][] = [
  [/^.PNG/s, async () => (await import('./png/read.js')).readPng],
  [/^(P[1-7]|\xef\xbb\xbfP[1-3])[\s#]/, async () => (await import('./pnm/read.js')).readPnm],
  [/^(II[*+]\0|MM\0[*+])/, async () => (await import('./tiff/read.js')).readTiff],
  [/^\xff\xd8\xff/, async () => wholeFile((await import('./sharp/jpeg.js')).readJpeg)],
  [/^RIFF.{4}WEBP/s, async () => wholeFile((await import('./sharp/webp.js')).readWebp)],
  [/^GIF8[79]a/, async () => wholeFile((await import('./sharp/gif.js')).readGif)],
  [/^.{4}ftyp(.{4}){0,16}avi[fs]/s, async () => wholeFile((await import('./sharp/avif.js')).readAvif)],
];

/** Files that are refused by name. */
const REFUSALS: readonly [RegExp, string][] = [
  [/^\x89IWT/, 'this is a .iwt file already; use "iwt decode" to get the image'],
  [/<svg[\s>]|<!DOCTYPE svg/, 'SVG is a drawing and has no pixels to keep; render it to PNG first'],
  [/^P[Ff]\s/, 'PFM holds floating-point samples; iwt holds integers of up to 16 bits'],
  [/^(\xff\xfeP|\xfe\xff.P)/s, 'the file is UTF-16 text; save a PNM as ASCII'],
];

const SIGNATURE_BYTES = 1024;

/** Opens an image file, or standard input for `-`. The file is closed when its strips have been read. */
export async function openImage(path: string, options: ReadOptions = {}): Promise<ImageStream> {
  const input = openInput(path);
  const { info, strips } = await parseImage(input, options).catch((error) => {
    input.close();
    throw error;
  });
  async function* closing(): AsyncGenerator<Samples> {
    try {
      yield* strips;
    } finally {
      input.close();
    }
  }
  return { info, strips: closing() };
}

export async function readImage(path: string, options?: ReadOptions): Promise<Image> {
  return collectImage(await openImage(path, options));
}

/** Whether a file begins like an image that iwt reads. */
export async function isImage(path: string): Promise<boolean> {
  const start = await withInput(path, (input) => input.peek(SIGNATURE_BYTES)).then(latin1, () => '');
  return READERS.some(([signature]) => signature.test(start));
}

/** Reads an image in whatever format its first bytes show. */
export async function parseImage(input: Input, options: ReadOptions = {}): Promise<ImageStream> {
  const start = latin1(await input.peek(SIGNATURE_BYTES));
  const load = READERS.find(([signature]) => signature.test(start))?.[1];
  if (load) return (await load())(input, options);
  const refusal = REFUSALS.find(([signature]) => signature.test(start))?.[1];
  if (refusal) throw new IwtError('unsupported', refusal);
  const cause = start === '' ? 'the file is empty' : 'not a PNG, PNM, TIFF, JPEG, WebP, GIF or AVIF image';
  throw new IwtError('invalid-image', cause);
}

/** For the formats that cannot be read a strip at a time. */
function wholeFile(read: (bytes: Buffer, options: ReadOptions) => Promise<Image>): Reader {
  return async (input, options) => streamImage(await read(asBuffer(await input.readRest()), options));
}
