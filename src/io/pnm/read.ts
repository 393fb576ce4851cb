import { allocateSamples, checkPixelCount, findAbove, type Samples, samplesPerRow } from '../../image.js';
import { packedRowBytes } from '../../packing.js';
import type { PageSequence, PageStream } from '../../page.js';
import { latin1 } from '../bytes.js';
import { warnOfDropped } from '../coverage.js';
import type { ReadOptions, Warn } from '../format.js';
import type { Input } from '../input.js';
import { flipBits, stripHeights, takeRows } from '../strips.js';
import { checkRest } from '../trailer.js';
import { type Header, invalidPnm, MAX_HEADER_BYTES, parseHeader } from './header.js';
import { PlainScanner } from './plain.js';

/** Enough for a usual header, so that a stream of small images is not searched a megabyte at a time. */
const GLANCE_BYTES = 2 ** 12;

/** `endsInReturn`: a CR precedes the samples, as a transfer in text mode would have left it. */
type ReadHeader = Header & { endsInReturn: boolean };

/** Reads PBM, PGM, PPM and PAM a strip at a time. Each image of a stream is a page. */
export async function readPnm(input: Input, { maxPixels, warn }: ReadOptions): Promise<PageSequence> {
  const first = await readHeader(input, maxPixels);
  async function* pages(): AsyncGenerator<PageStream> {
    for (let header = first; ; header = await readHeader(input, maxPixels)) {
      const strips = readStrips(input, header, warn);
      // Without a `return`, a consumer that stops early leaves the rest of the page to be passed over here.
      yield { info: header.info, strips: { [Symbol.asyncIterator]: () => ({ next: () => strips.next() }) } };
      for await (const _ of strips);
      if (!(await findNextImage(input, warn))) return await checkEnd(input, header, warn);
    }
  }
  const end = input.position + first.info.height * rowBytes(first);
  return { pages: pages(), ...(!first.plain && end === input.size && { count: 1 }) };
}

async function readHeader(input: Input, maxPixels?: number): Promise<ReadHeader> {
  let text = latin1(await input.peek(GLANCE_BYTES));
  if (!holdsHeader(text)) text = latin1(await input.peek(MAX_HEADER_BYTES));
  const header = parseHeader(text);
  checkPixelCount(header.info.width, header.info.height, maxPixels);
  await input.skip(header.length);
  return { ...header, endsInReturn: text.slice(header.length - 2, header.length).includes('\r') };
}

function holdsHeader(text: string): boolean {
  try {
    return parseHeader(text).length < text.length;
  } catch {
    return false;
  }
}

async function* readStrips(input: Input, header: Header, warn?: Warn): AsyncGenerator<Samples> {
  const source = header.plain ? plainStrips(input, header, warn) : binaryStrips(input, header);
  for await (const strip of source) yield header.bitmap ? flipBits(strip, 1) : strip;
}

export function depthOf({ info, bitmap }: Header): number {
  return bitmap ? 1 : info.maxValue > 255 ? 16 : 8;
}

function rowBytes(header: Header): number {
  return packedRowBytes(samplesPerRow(header.info), depthOf(header));
}

async function* binaryStrips(input: Input, header: Header): AsyncGenerator<Samples> {
  const { info } = header;
  const rowSamples = samplesPerRow(info);
  for (const height of stripHeights(info.height, rowSamples)) {
    const length = height * rowBytes(header);
    const bytes = await input.read(length);
    if (bytes.length < length) throw cutShort();
    const samples = takeRows(bytes, rowSamples, depthOf(header));
    const excess = findAbove(samples, info.maxValue);
    if (excess) throw invalidPnm(`a sample is ${excess}, above the maxval of ${info.maxValue}`);
    yield samples;
  }
}

async function* plainStrips(input: Input, header: Header, warn?: Warn): AsyncGenerator<Samples> {
  const scanner = new PlainScanner(input, header);
  const rowSamples = samplesPerRow(header.info);
  for (const height of stripHeights(header.info.height, rowSamples)) {
    const count = height * rowSamples;
    // A sample takes a byte at least, so a small file cannot have a huge strip set aside.
    if ((await input.peek(count)).length < count) throw cutShort();
    const samples = allocateSamples(header.info.maxValue, count);
    if (!(await scanner.fill(samples))) throw cutShort();
    yield samples;
  }
  warnOfDropped(scanner.commentBytes, 'of comments among the samples', warn);
}

function cutShort(): Error {
  return invalidPnm('the file ends before the last row');
}

/** Moves to the next image, if one follows after nothing but white space and comments. */
async function findNextImage(input: Input, warn?: Warn): Promise<boolean> {
  const glance = latin1(await input.peek(GLANCE_BYTES));
  const gap = /^([\t-\r ]|#[^\r\n]*[\r\n])*(?=(\xef\xbb\xbf)?P[1-7][\s#])/.exec(glance)?.[0];
  if (gap === undefined) return false;
  warnOfDropped(gap.trim().length, 'of comments between images', warn);
  await input.skip(gap.length);
  return true;
}

async function checkEnd(input: Input, { plain, endsInReturn }: ReadHeader, warn?: Warn): Promise<void> {
  const rest = latin1(await input.peek(MAX_HEADER_BYTES));
  const content = (plain ? rest.replace(/#[^\r\n]*/g, '') : rest).replace(/^[\t-\r ]+/, '');
  if (/^P[1-7][\s#]/.test(content)) throw invalidPnm('another image follows after a long gap');
  if (plain && /^\d/.test(content)) throw invalidPnm('there are more samples than the header says');
  if (!plain && endsInReturn && rest !== '') {
    throw invalidPnm('the header ends in CR and bytes are left over, as after a transfer in text mode');
  }
  if (/[^\t-\r ]/.test(rest) || rest.length === MAX_HEADER_BYTES) await checkRest(input, warn);
}
