// How the encoder cuts an image into tiles.
import { type Header, MAX_TILE_LENGTH, tileArea, tileCount, usesSheets } from '../container/header.js';
import {
  bitDepth,
  CHANNEL_COUNTS,
  collectImage,
  type ImageStream,
  type Raster,
  type Samples,
  streamImage,
} from '../image.js';
import { channelCount, isWide, type PageSamples, pageBytes, type SampleType } from '../page.js';
import { glance, isPage, isPlainPhotograph } from './choice/glance.js';
import { type Effort, MIN_TILE_EDGE } from './options.js';
import { insistsOnWavelet, type Plan } from './plan.js';
import { asRaster, createRaster, frameOf, type PageRaster, paste, rasterOf } from './raster.js';

/** Each tile starts learning anew, which costs the networks more than the histograms. */
const TILE_EDGES: Record<Effort, number> = { fast: 768, balanced: 2048, max: 2048 };
/** Tiles that start on multiples of this keep six levels in step with their neighbours'. */
const TILE_ALIGNMENT = 64;
/** A screenshot up to this size stays in one tile, so that each glyph is learnt only once. */
const WHOLE_PAGE_PIXELS = 9e6;
/** A photograph over this share of the height outweighs any page below it, so coding need not wait for the rest. */
const TOP_SHARE = 1 / 4;
/** A row of tiles is held whole, so a wide page of many bands gets low tiles. */
const TILE_ROW_BYTES = 2 ** 26;

/** Tiles of about equal size. A thin image gets long ones, so that they keep their area. */
export function planTiles(
  run: Omit<Header, 'tileWidth' | 'tileHeight'>,
  effort: Effort,
  edge?: number,
): Header {
  const { info, frames } = run;
  const { width, height } = info;
  const isBrick = usesSheets(run);
  const area = isBrick ? brickSamples(info, frames) / (channelCount(info) * frames) : TILE_EDGES[effort] ** 2;
  if (edge) {
    const side = isBrick ? Math.min(edge, Math.floor(Math.sqrt(2 * area))) : edge;
    return { ...run, tileWidth: Math.min(width, side), tileHeight: Math.min(height, side) };
  }
  const side = Math.floor(Math.sqrt(area));
  const tallest = isBrick
    ? Math.max(MIN_TILE_EDGE, (height * TILE_ROW_BYTES) / pageBytes(info))
    : Number.POSITIVE_INFINITY;
  const split = (length: number, most: number): number => {
    const even = length / Math.ceil(length / Math.min(MAX_TILE_LENGTH / 2, most));
    const alignment = Math.min(TILE_ALIGNMENT, 2 ** (bitDepth(most) - 3));
    return Math.min(length, Math.ceil(alignment * Math.ceil(even / alignment)));
  };
  return {
    ...run,
    tileWidth: split(width, area / Math.min(height, side, tallest)),
    tileHeight: split(height, Math.min(area / Math.min(width, side), tallest)),
  };
}

/**
 * About how many samples a tile should have in all its frames and channels. Wide ones take more memory to code, and
 * a stack keeps every thread at its peak.
 */
export function brickSamples(type: SampleType, frames: number): number {
  return 2 ** 22 / (isWide(type) ? 2 : 1) / (frames > 1 ? 2 : 1);
}

/** The first `height` rows, and the strips from the start again. */
async function peekTop(
  { info, strips }: ImageStream,
  height: number,
): Promise<{ top: Raster; strips: ImageStream['strips'] }> {
  const iterator = strips[Symbol.asyncIterator]();
  const top = createRaster({ ...info, height, channels: CHANNEL_COUNTS[info.layout] });
  const seen: Samples[] = [];
  for (let filled = 0; filled < top.samples.length; ) {
    const strip: Samples = (await iterator.next()).value;
    top.samples.set(strip.subarray(0, top.samples.length - filled), filled);
    filled += strip.length;
    seen.push(strip);
  }
  async function* again(): AsyncGenerator<Samples> {
    yield* seen.splice(0);
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { top, strips: again() };
}

/** The planned tiling, unless it is automatic and a look at the pixels finds a page that should stay whole. */
export async function chooseTiles(
  image: ImageStream,
  header: Header,
  plan: Plan,
  edge?: number,
): Promise<{ header: Header; strips: ImageStream['strips'] }> {
  const { info } = image;
  const { width, height } = info;
  const mayStayWhole = width * height <= WHOLE_PAGE_PIXELS && Math.max(width, height) <= MAX_TILE_LENGTH;
  if (edge || tileCount(header) === 1 || !mayStayWhole || insistsOnWavelet(plan))
    return { header, strips: image.strips };
  const { top, strips } = await peekTop(image, Math.ceil(height * TOP_SHARE));
  if (isPlainPhotograph(glance(top))) return { header, strips };
  const whole = await collectImage({ info, strips });
  return {
    header: isPage(glance(asRaster(whole))) ? { ...header, tileWidth: width, tileHeight: height } : header,
    strips: streamImage(whole).strips,
  };
}

/** The tiles of one frame that arrives in strips. Holds one row of them at a time. */
export async function* cutStrips(
  header: Header,
  strips: AsyncIterable<PageSamples>,
): AsyncGenerator<PageRaster> {
  const { info, tileWidth, tileHeight } = header;
  const columns = Math.ceil(info.width / tileWidth);
  const row: PageRaster[] = [];
  let [first, stripTop] = [0, 0];
  for await (const samples of strips) {
    const strip = rasterOf(info, samples);
    const stripEnd = stripTop + strip.height;
    for (let top = (first / columns) * tileHeight; top < stripEnd; top += tileHeight, first += columns) {
      const complete = Math.min(top + tileHeight, info.height) <= stripEnd;
      for (let column = 0; column < columns; column++) {
        const area = tileArea(header, first + column);
        row[column] ??= createRaster<PageRaster>({ ...strip, ...area });
        paste(row[column], strip, -area.x, stripTop - top);
        if (complete) yield row[column];
      }
      if (!complete) break;
      row.length = 0;
    }
    stripTop = stripEnd;
  }
}

/** The tiles of whole frames, each with the frames one below the other. */
export function* cutFrames(header: Header, frames: PageSamples[]): Generator<PageRaster> {
  const rasters = frames.map((samples) => rasterOf(header.info, samples));
  for (let index = 0; index < tileCount(header); index++) {
    const area = tileArea(header, index);
    const tile = createRaster<PageRaster>({ ...rasters[0], ...area, height: area.height * frames.length });
    for (const [frame, raster] of rasters.entries())
      paste(frameOf(tile, frame, frames.length), raster, -area.x, -area.y);
    yield tile;
  }
}
