// The part of a page that the options ask for, and the tiles that it needs.
import { type Header, tileArea } from '../container/header.js';
import { IwtError } from '../errors.js';
import { overlap, type Rectangle } from '../image.js';
import { checkCallback, checkInteger, checkRunOptions, type DecodeOptions, MAX_LEVELS } from './options.js';

interface Size {
  width: number;
  height: number;
}

/** In pixels of the page at 1/2^reduce of its size. */
export interface View extends Rectangle {
  reduce: number;
  /** The same in pixels of the full size. */
  region: Rectangle;
}

/** A coarse level only subsamples, so the filter is given this many pixels, along each edge, for each that it makes. */
const OVERSAMPLING = 4;
/** A level with no longer an edge than this is quick to decode, so no coarser one is taken. */
const QUICK_EDGE = 768;

export function checkDecodeOptions(options: DecodeOptions): void {
  const { reduce, page, fit, region } = options;
  checkRunOptions(options);
  checkInteger('reduce', reduce, 0, MAX_LEVELS);
  checkInteger('page', page, 0);
  checkInteger('fit', fit, 1);
  checkCallback('onDamage', options.onDamage);
  if (!region) return;
  for (const name of ['x', 'y', 'width', 'height'] as const) {
    checkInteger(`the region's ${name}`, region[name] ?? Number.NaN, name.length === 1 ? 0 : 1);
  }
}

/** True if the page has the shape of the first one, but is smaller. */
function isOverview(page: Size, first: Size): boolean {
  const skew = Math.abs(page.width * first.height - page.height * first.width);
  return page.width <= first.width && page.height <= first.height && skew < first.width + first.height;
}

/** An overview shows the same part of the picture as the first page. */
function regionIn(page: Size, region: Rectangle, first: Size): Rectangle {
  if (!isOverview(page, first)) return region;
  const scale = (start: number, length: number, to: number, from: number): number[] => {
    const low = Math.floor((start * to) / from);
    return [low, Math.ceil(((start + length) * to) / from) - low];
  };
  const [x, width] = scale(region.x, region.width, page.width, first.width);
  const [y, height] = scale(region.y, region.height, page.height, first.height);
  return page.width === first.width && page.height === first.height ? region : { x, y, width, height };
}

/** `first` is the first page that is decoded. */
export function findView(page: Size, first: Size, options: DecodeOptions): View {
  const whole = { x: 0, y: 0, width: page.width, height: page.height };
  const region = options.region ? regionIn(page, options.region, first) : whole;
  const { x, y, width, height } = region;
  if (x + width > page.width || y + height > page.height) {
    throw new IwtError(
      'invalid-option',
      `the region ${x},${y},${width},${height} does not lie within the ${page.width}x${page.height} image`,
    );
  }
  const spare = options.fit
    ? Math.floor(Math.max(width, height) / Math.max(OVERSAMPLING * options.fit, QUICK_EDGE))
    : 0;
  const reduce = options.reduce ?? Math.min(MAX_LEVELS, 31 - Math.clz32(spare || 1));
  const step = 2 ** reduce;
  return {
    x: Math.floor(x / step),
    y: Math.floor(y / step),
    width: Math.ceil(width / step),
    height: Math.ceil(height / step),
    reduce,
    region,
  };
}

/** The pixels of the reduced page that come from `area`; there may be none. */
export function reduceArea({ x, y, width, height }: Rectangle, reduce: number): Rectangle {
  const [left, top, right, bottom] = [x, y, x + width, y + height].map((edge) =>
    Math.ceil(edge / 2 ** reduce),
  );
  return { x: left, y: top, width: right - left, height: bottom - top };
}

export function shows(view: View, area: Rectangle): boolean {
  const reduced = reduceArea(area, view.reduce);
  return reduced.width * reduced.height > 0 && overlap(reduced, view);
}

/** The tiles that hold the first and the last pixel of the view. */
export function cornerTiles(
  { info, tileWidth, tileHeight }: Header,
  view: View,
): [first: number, last: number] {
  const tileAt = (x: number, y: number): number =>
    Math.floor((y * 2 ** view.reduce) / tileHeight) * Math.ceil(info.width / tileWidth) +
    Math.floor((x * 2 ** view.reduce) / tileWidth);
  return [tileAt(view.x, view.y), tileAt(view.x + view.width - 1, view.y + view.height - 1)];
}

/** The rectangle that has these two tiles in its corners. */
export function spanOfTiles(header: Header, first: number, last: number): Rectangle {
  const [start, end] = [tileArea(header, first), tileArea(header, last)];
  return { x: start.x, y: start.y, width: end.x + end.width - start.x, height: end.y + end.height - start.y };
}
