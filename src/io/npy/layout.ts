import { MAX_CHANNELS } from '../../page.js';

/** A last axis of up to this length is taken for channels, whatever the others. */
const FEW_CHANNELS = 4;
/** A longer one is, if the two before it are this many times as long. */
const BAND_RATIO = 3;

/** How an array is cut into pages. Each page is one run of the array's bytes. */
export interface Paging {
  count: number;
  width: number;
  height: number;
  channels: number;
}

/** In C order the axes are pages..., y, x and perhaps channels; in Fortran order the pages come last. */
export function pagingOf(shape: readonly number[], fortranOrder: boolean): Paging {
  const axes = shape.length < 2 ? [1, ...shape, 1].slice(0, 2) : shape;
  const take = (count: number): readonly number[] =>
    fortranOrder ? axes.slice(0, count) : axes.slice(-count);
  const [rows, columns, third] = take(3);
  const areBands = !fortranOrder && BAND_RATIO * third <= Math.min(rows, columns) && third <= MAX_CHANNELS;
  const [height, width, channels = 1] = take(third <= FEW_CHANNELS || areBands ? 3 : 2);
  const items = axes.reduce((product, length) => product * length);
  return { count: items / (height * width * channels), width, height, channels };
}

/** The shape of pages that say nothing of one. */
export function naturalShape({ count, width, height, channels }: Paging, fortranOrder: boolean): number[] {
  const page = channels > 1 ? [height, width, channels] : [height, width];
  if (count === 1) return page;
  return fortranOrder ? [...page, count] : [count, ...page];
}
