import { channelCount, type PageInfo, sampleBits } from '../../page.js';
import type { Warn, Writer } from '../format.js';
import { BLOCK, warnOfUnwritten } from '../metadata.js';
import { piecesOf, spool } from '../seekable.js';
import { mapPages, type OpenSequence } from '../sequences.js';
import { blocksToArray } from './blocks.js';
import { type NpyArray, npyHeader } from './header.js';
import { samplesToItems, transpose } from './items.js';
import type { Paging } from './layout.js';

export const npyWriter: Writer = { obstacle, write };

function obstacle(info: PageInfo, first = info): string | undefined {
  const kind = (page: PageInfo): string =>
    [page.width, page.height, channelCount(page), sampleBits(page), !page.float, !page.signed].join();
  return kind(info) === kind(first) ? undefined : 'pages that differ in size or type';
}

async function* write(sequence: OpenSequence, warn: Warn): AsyncGenerator<Uint8Array> {
  const { first, count } = sequence;
  const paging = {
    count: count ?? 0,
    width: first.width,
    height: first.height,
    channels: channelCount(first),
  };
  const array = blocksToArray(first, paging);
  if (count !== undefined) {
    yield npyHeader(array);
    return yield* items(sequence, array, paging, warn);
  }
  // The header has to count the pages.
  const counting = mapPages(sequence, (page) => {
    paging.count++;
    return page;
  });
  const held = await spool(items(counting, array, paging, warn));
  try {
    yield npyHeader(blocksToArray(first, paging));
    yield* piecesOf(held);
  } finally {
    held.close();
  }
}

async function* items(
  { pages }: OpenSequence,
  array: NpyArray,
  paging: Paging,
  warn: Warn,
): AsyncGenerator<Uint8Array> {
  for await (const { info, strips } of pages) {
    warnOfUnwritten('NPY', info.metadata?.filter(({ name }) => name !== BLOCK.shape) ?? [], warn);
    if (info.palette) warn('left out, since NPY has no place for it: the palette; the array has the indices');
    if (info.premultiplied)
      warn('left out, since NPY has no place for it: the mark that alpha is premultiplied');
    const held: Uint8Array[] = [];
    for await (const strip of strips) {
      const bytes = samplesToItems(strip, info, array);
      if (array.fortranOrder) held.push(bytes);
      else yield bytes;
    }
    if (array.fortranOrder) yield transpose(Buffer.concat(held), paging, 'columns');
  }
}
