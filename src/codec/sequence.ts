// Sequences of pages to and from files. So far a file holds one plain page.
import type { ByteSource } from '../container/byte-source.js';
import { IwtError } from '../errors.js';
import { isImageStream, type PageSequence, type Part, sequenceOf } from '../page.js';
import { decodeStream } from './decode.js';
import { encodeStream } from './encode.js';
import type { DecodeOptions, EncodeOptions } from './options.js';
import type { RunnerOptions } from './threads/runner.js';

const notYet = (): IwtError => new IwtError('unsupported', 'a file holds one plain image');

export async function* encodeSequence(
  { pages }: PageSequence,
  options?: EncodeOptions & RunnerOptions,
): AsyncGenerator<Uint8Array> {
  let count = 0;
  for await (const page of pages) {
    if (count++ > 0 || !isImageStream(page)) throw notYet();
    yield* encodeStream(page, options);
  }
}

export async function decodeSequence(
  source: ByteSource,
  options?: DecodeOptions & RunnerOptions,
): Promise<PageSequence> {
  return sequenceOf(await decodeStream(source, options));
}

export function encodeParts(
  _parts: AsyncIterable<Part>,
  _options?: EncodeOptions & RunnerOptions,
): AsyncGenerator<Uint8Array> {
  throw notYet();
}

export async function* decodeParts(
  source: ByteSource,
  options?: DecodeOptions & RunnerOptions,
): AsyncGenerator<Part> {
  const { info, strips } = await decodeStream(source, options);
  yield { info };
  for await (const strip of strips) yield { strip };
}
