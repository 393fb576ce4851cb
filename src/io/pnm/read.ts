import { IwtError } from '../../errors.js';
import {
  allocateSamples,
  checkPixelCount,
  findAbove,
  type ImageStream,
  type Samples,
  samplesPerRow,
} from '../../image.js';
import { packedRowBytes, unpackRows } from '../../packing.js';
import { latin1 } from '../bytes.js';
import type { ReadOptions, Warn } from '../format.js';
import type { Input } from '../input.js';
import { flipBits, stripHeights } from '../strips.js';
import { type Header, invalidPnm, MAX_HEADER_BYTES, parseHeader } from './header.js';
import { PlainScanner } from './plain.js';

/** Reads PBM, PGM, PPM and PAM a strip at a time. */
export async function readPnm(input: Input, { maxPixels, warn }: ReadOptions): Promise<ImageStream> {
  const text = latin1(await input.peek(MAX_HEADER_BYTES));
  const header = parseHeader(text);
  checkPixelCount(header.info.width, header.info.height, maxPixels);
  await input.skip(header.length);
  const endsInReturn = text.slice(header.length - 2, header.length).includes('\r');
  async function* strips(): AsyncGenerator<Samples> {
    const source = header.plain ? plainStrips(input, header, warn) : binaryStrips(input, header);
    for await (const strip of source) yield header.bitmap ? flipBits(strip, 1) : strip;
    await checkEnd(input, header, endsInReturn, warn);
  }
  return { info: header.info, strips: strips() };
}

async function* binaryStrips(input: Input, { info, bitmap }: Header): AsyncGenerator<Samples> {
  const rowSamples = samplesPerRow(info);
  const depth = bitmap ? 1 : info.maxValue > 255 ? 16 : 8;
  for (const height of stripHeights(info.height, rowSamples)) {
    const length = height * packedRowBytes(rowSamples, depth);
    const bytes = await input.read(length);
    if (bytes.length < length) throw cutShort();
    const samples = unpackRows(bytes, rowSamples, depth);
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
  if (scanner.sawComment) warn?.('comments among the samples are not kept');
}

function cutShort(): IwtError {
  return invalidPnm('the file ends before the last row');
}

async function checkEnd(input: Input, { plain }: Header, endsInReturn: boolean, warn?: Warn): Promise<void> {
  const rest = latin1(await input.peek(MAX_HEADER_BYTES));
  const content = (plain ? rest.replace(/#[^\r\n]*/g, '') : rest).replace(/^[\t-\r ]+/, '');
  if (/^P[1-7]\s/.test(content)) {
    throw new IwtError('unsupported', 'the file holds several images; split it, as with pamsplit');
  }
  if (plain && /^\d/.test(content)) throw invalidPnm('there are more samples than the header says');
  if (!plain && endsInReturn && rest !== '') {
    throw invalidPnm('the header ends in CR and bytes are left over, as after a transfer in text mode');
  }
  const trailing = await input.skipRest();
  if (/[^\t-\r ]/.test(rest) || trailing > rest.length) {
    warn?.(`${trailing} bytes after the last row are not kept`);
  }
}
