import { isDeepStrictEqual } from 'node:util';
import type { MetadataBlock } from '../../image.js';
import type { PageInfo } from '../../page.js';
import { fromLatin1, latin1 } from '../bytes.js';
import { BLOCK, findBlock } from '../metadata.js';
import type { NpyArray } from './header.js';
import { type ItemType, naturalItemType, sampleKindOf } from './items.js';
import { naturalShape, type Paging, pagingOf } from './layout.js';

// What the pages do not tell of their array is text in blocks of the first: `npy` has the type of item and
// the order, as ">i2 F", and `shape` the axes, as "2,30,256,256".

export function arrayToBlocks(array: NpyArray): MetadataBlock[] {
  const { kind, itemBytes, bigEndian, fortranOrder, shape } = array;
  const storage = `${bigEndian ? '>' : '<'}${kind}${itemBytes} ${fortranOrder ? 'F' : 'C'}`;
  const blocks: MetadataBlock[] = [{ name: BLOCK.npy, data: fromLatin1(storage) }];
  const isNatural = isDeepStrictEqual(shape, naturalShape(pagingOf(shape, fortranOrder), fortranOrder));
  return isNatural ? blocks : [...blocks, { name: BLOCK.shape, data: fromLatin1(shape.join()) }];
}

/** The array that pages make. A block that does not suit them, as in a view, has no say. */
export function blocksToArray(first: PageInfo, paging: Paging): NpyArray {
  const storage = latin1(findBlock(first, BLOCK.npy) ?? new Uint8Array(0));
  const fortranOrder = storage.endsWith('F');
  const axes = findBlock(first, BLOCK.shape);
  const stated = axes && (latin1(axes).match(/\d+/g) ?? []).map(Number);
  const suits = stated && isDeepStrictEqual(pagingOf(stated, fortranOrder), paging);
  return {
    ...itemType(storage, first),
    fortranOrder,
    shape: suits ? stated : naturalShape(paging, fortranOrder),
  };
}

function itemType(storage: string, first: PageInfo): ItemType {
  const [, order, kind, bytes] = /^([<>])([buif])(\d)/.exec(storage) ?? [];
  const stated = { kind: kind as ItemType['kind'], itemBytes: Number(bytes), bigEndian: order === '>' };
  const held = kind ? sampleKindOf(stated) : undefined;
  const suits =
    held?.maxValue === first.maxValue && held.float === first.float && !held.signed === !first.signed;
  return suits ? stated : naturalItemType(first);
}
