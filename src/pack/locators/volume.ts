import type { Layout } from '../../image.js';
import type { PageInfo } from '../../page.js';
import type { Storage } from '../block.js';

/** Unsigned, signed or floating, and the bits. */
export type NumberType = `${'u' | 'i'}${8 | 16 | 32}` | `f${16 | 32 | 64}`;

/** The pages of an array of plain numbers, and how it stores them. */
export function planesOf(
  width: number,
  height: number,
  type: NumberType,
  littleEndian: boolean,
  layout: Layout = 'gray',
): { info: PageInfo; storage: Storage } {
  const [kind, bits] = [type[0], Number(type.slice(1))];
  const samples =
    kind === 'f'
      ? { maxValue: Number.POSITIVE_INFINITY, float: bits as PageInfo['float'] }
      : { maxValue: 2 ** bits - 1, ...(kind === 'i' && { signed: true }) };
  return {
    info: { width, height, layout, ...samples },
    storage: { bits, littleEndian, flipped: kind === 'i' },
  };
}
