import { IwtError } from '../../errors.js';
import { checkPixelCount } from '../../image.js';
import type { PageInfo, PageSamples, PageSequence, PageStream } from '../../page.js';
import type { ReadOptions } from '../format.js';
import type { Input } from '../input.js';
import { stripHeights } from '../strips.js';
import { checkRest } from '../trailer.js';
import { arrayToBlocks } from './blocks.js';
import { invalidNpy, MAX_NPY_HEADER_BYTES, type NpyArray, parseNpyHeader } from './header.js';
import { itemsToSamples, sampleKindOf, transpose } from './items.js';
import { type Paging, pagingOf } from './layout.js';

const LAYOUTS = ['gray', 'gray-alpha', 'rgb', 'rgba'] as const;

/** Reads a NumPy array a strip at a time, or in Fortran order a page at a time. */
export async function readNpy(input: Input, { maxPixels, warn }: ReadOptions): Promise<PageSequence> {
  const { dataOffset, ...array } = parseNpyHeader(await input.peek(MAX_NPY_HEADER_BYTES));
  const paging = pagingOf(array.shape, array.fortranOrder);
  const info = describePage(array, paging);
  const { count, width, height, channels } = paging;
  checkPixelCount(width, height, maxPixels);
  const pageBytes = width * height * channels * array.itemBytes;
  const end = dataOffset + count * pageBytes;
  if (!(end <= (input.size ?? Number.MAX_SAFE_INTEGER))) throw cutShort();
  const skipTo = async (position: number): Promise<void> => {
    await input.skip(position - input.position);
    if (input.position < position) throw cutShort();
  };
  async function* pages(): AsyncGenerator<PageStream> {
    for (let index = 0; index < count; index++) {
      await skipTo(dataOffset + index * pageBytes);
      const metadata = index === 0 ? arrayToBlocks(array) : [];
      yield { info: { ...info, metadata }, strips: readStrips(input, array, paging) };
    }
    await skipTo(end);
    await checkRest(input, warn);
  }
  return { count, pages: pages() };
}

export function describePage(array: NpyArray, { width, height, channels }: Paging): PageInfo {
  const kind = sampleKindOf(array);
  const items = array.kind === 'c' ? 'complex numbers' : `items of ${array.itemBytes} bytes`;
  if (!kind) throw new IwtError('unsupported', `the NPY holds ${items}`);
  if (array.shape.includes(0)) throw new IwtError('unsupported', 'the NPY holds an empty array');
  const layout = LAYOUTS[channels - 1];
  return {
    width,
    height,
    ...kind,
    ...(layout ? { layout } : { layout: 'gray', extraChannels: channels - 1 }),
  };
}

async function* readStrips(input: Input, array: NpyArray, paging: Paging): AsyncGenerator<PageSamples> {
  const rowItems = paging.width * paging.channels;
  for (const rows of array.fortranOrder ? [paging.height] : stripHeights(paging.height, rowItems)) {
    const length = rows * rowItems * array.itemBytes;
    const bytes = await input.read(length);
    if (bytes.length < length) throw cutShort();
    yield itemsToSamples(array.fortranOrder ? transpose(bytes, paging, 'rows') : bytes, array);
  }
}

function cutShort(): IwtError {
  return invalidNpy('the file ends before the last item');
}
