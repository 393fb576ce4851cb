import { toHalf } from '../../base/half.js';
import { allocatePageSamples, type PageInfo } from '../../page.js';
import type { Directory } from './directory.js';
import { TAG } from './tags.js';
import { type Words, wordsOf } from './words.js';

const HALF_NAN = 0x7e00;

/** What GDAL reads in a piece that was never written: its no-data value, or else 0. */
export function sparseWords(tags: Directory, info: PageInfo, count: number): Words {
  const [text = '0'] = tags.texts(TAG.GDALNoData);
  const value = Number.parseFloat(text.replace(/inf(inity)?/i, 'Infinity'));
  return wordsOf(allocatePageSamples(info, count).fill(storedAs(value, info)));
}

function storedAs(value: number, { float, signed, maxValue }: PageInfo): number {
  if (float === 16) return Number.isNaN(value) ? HALF_NAN : toHalf(value);
  if (float) return value;
  const least = signed ? -(maxValue + 1) / 2 : 0;
  return Math.min(Math.max(Math.round(value), least), least + maxValue) & maxValue;
}
