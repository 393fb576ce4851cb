import { IwtError } from '../errors.js';
import { collectImage, streamImage } from '../image.js';
import { type PageInfo, type PageSequence, type PageStream, sequenceOf } from '../page.js';

/** A sequence whose first page has been looked at, and is still to come. */
export interface OpenSequence extends PageSequence {
  first: PageInfo;
}

export async function openSequence(sequence: PageSequence): Promise<OpenSequence> {
  const iterator = sequence.pages[Symbol.asyncIterator]();
  const head = await iterator.next();
  if (head.done) throw new IwtError('invalid-image', 'there is no page');
  async function* pages(): AsyncGenerator<PageStream> {
    try {
      for (let next = head; !next.done; next = await iterator.next()) yield next.value;
    } finally {
      await iterator.return?.();
    }
  }
  return { ...sequence, first: head.value.info, pages: pages() };
}

export function mapPages<Sequence extends PageSequence>(
  sequence: Sequence,
  change: (page: PageStream, index: number) => PageStream | Promise<PageStream>,
): Sequence {
  async function* pages(): AsyncGenerator<PageStream> {
    let index = 0;
    for await (const page of sequence.pages) yield change(page, index++);
  }
  return { ...sequence, pages: pages() };
}

/** The same pages, and the pixels of those that have passed. */
export function countingPixels(sequence: OpenSequence): OpenSequence & { pixels: () => number } {
  let pixels = 0;
  const passing = mapPages(sequence, (page) => {
    pixels += page.info.width * page.info.height;
    return page;
  });
  return { ...passing, pixels: () => pixels };
}

/** The same pages with their count, which may take holding them all in memory. */
export async function counted(sequence: OpenSequence): Promise<OpenSequence> {
  if (sequence.count !== undefined) return sequence;
  const held: PageStream[] = [];
  for await (const page of sequence.pages) held.push(streamImage(await collectImage(page)));
  return openSequence(sequenceOf(...held));
}

/** Reads a sequence to its end, for the checks on the way. */
export async function exhaust({ pages }: PageSequence): Promise<void> {
  for await (const { strips } of pages) for await (const _ of strips);
}
