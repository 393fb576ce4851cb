// How the encoder cuts an image into tiles.
import { checksumSeed, type Header, MAX_TILE_LENGTH, tileArea, tileCount } from '../container/header.js';
import {
  CHANNEL_COUNTS,
  collectImage,
  type ImageInfo,
  type ImageStream,
  type Raster,
  type Samples,
  samplesPerRow,
  streamImage,
} from '../image.js';
import { classifyContent } from './content/classify.js';
import type { Effort } from './options.js';
import { insistsOnWavelet, type Plan } from './plan.js';
import { asRaster, createRaster, paste } from './raster.js';
import type { EncodeTask } from './tile-encoder.js';

/** Each tile starts learning anew, which costs the networks more than the histograms. */
const TILE_EDGES: Record<Effort, number> = { fast: 768, balanced: 2048, max: 2048 };
/** Tiles that start on multiples of this keep six levels in step with their neighbours'. */
const TILE_ALIGNMENT = 64;
/** A screenshot up to this size stays in one tile, so that each glyph is learnt only once. */
const WHOLE_PAGE_PIXELS = 9e6;
/** A photograph over this share of the height outweighs any page below it, so coding need not wait for the rest. */
const TOP_SHARE = 1 / 4;

/** Tiles of about equal size. A thin image gets long ones, so that they keep their area. */
export function planTiles(info: ImageInfo, effort: Effort, edge?: number): Header {
  const { width, height } = info;
  if (edge) return { info, tileWidth: Math.min(width, edge), tileHeight: Math.min(height, edge) };
  const split = (length: number, across: number): number => {
    const longest = Math.min(
      MAX_TILE_LENGTH / 2,
      TILE_EDGES[effort] ** 2 / Math.min(across, TILE_EDGES[effort]),
    );
    const even = length / Math.ceil(length / longest);
    return Math.min(length, TILE_ALIGNMENT * Math.ceil(even / TILE_ALIGNMENT));
  };
  return { info, tileWidth: split(width, height), tileHeight: split(height, width) };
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
  const isPalette = info.layout === 'palette';
  if (classifyContent(top, isPalette).kind === 'natural') return { header, strips };
  const whole = await collectImage({ info, strips });
  const { kind } = classifyContent(asRaster(whole), isPalette);
  return {
    header: kind === 'synthetic' ? { info, tileWidth: width, tileHeight: height } : header,
    strips: streamImage(whole).strips,
  };
}

/** Holds one row of tiles at a time. */
export async function* cutTiles(
  header: Header,
  strips: AsyncIterable<Samples>,
  plan: Plan,
): AsyncGenerator<EncodeTask> {
  const { info, tileWidth, tileHeight } = header;
  const format = { channels: CHANNEL_COUNTS[info.layout], maxValue: info.maxValue };
  const common = { plan, palette: info.palette, seed: checksumSeed(header), isPart: tileCount(header) > 1 };
  const columns = Math.ceil(info.width / tileWidth);
  const row: Raster[] = [];
  let [first, stripTop] = [0, 0];
  for await (const samples of strips) {
    const strip = { ...format, width: info.width, height: samples.length / samplesPerRow(info), samples };
    const stripEnd = stripTop + strip.height;
    for (let top = (first / columns) * tileHeight; top < stripEnd; top += tileHeight, first += columns) {
      const complete = Math.min(top + tileHeight, info.height) <= stripEnd;
      for (let column = 0; column < columns; column++) {
        const area = tileArea(header, first + column);
        row[column] ??= createRaster({ ...format, ...area });
        paste(row[column], strip, -area.x, stripTop - top);
        if (complete) yield { ...common, index: first + column, raster: row[column] };
      }
      if (!complete) break;
      row.length = 0;
    }
    stripTop = stripEnd;
  }
}
