// An image to a file: cut into tiles, code each, write them in order.
import {
  checksumSeed,
  type Header,
  MAX_TILE_LENGTH,
  tileArea,
  tileCount,
  writeHeader,
} from '../container/header.js';
import { writeMetadata } from '../container/metadata.js';
import { SIGNATURE } from '../container/sections.js';
import { writeTile } from '../container/tile.js';
import {
  CHANNEL_COUNTS,
  checkPixelCount,
  collectImage,
  type Image,
  type ImageStream,
  type Raster,
  type Samples,
  samplesPerRow,
  streamImage,
} from '../image.js';
import { checkInfo, checkStrips } from './check-image.js';
import { classifyContent } from './content/classify.js';
import { checkRunOptions, type EncodeOptions } from './options.js';
import { insistsOnWavelet, makePlan, type Plan, planTiles } from './plan.js';
import { createRaster, paste } from './raster.js';
import { TileRunner } from './threads/runner.js';
import type { EncodeTask } from './tile-encoder.js';

/** A screenshot up to this size stays in one tile, so that each glyph is learnt only once. */
const WHOLE_PAGE_PIXELS = 9e6;

/** The automatic tiling, unless a look at the pixels finds a page that should stay whole. */
async function chooseTiles(
  image: ImageStream,
  plan: Plan,
  edge?: number,
): Promise<{ header: Header; strips: ImageStream['strips'] }> {
  const { info } = image;
  const { width, height } = info;
  const header = planTiles(info, plan.effort, edge);
  const mayStayWhole = width * height <= WHOLE_PAGE_PIXELS && Math.max(width, height) <= MAX_TILE_LENGTH;
  if (edge || tileCount(header) === 1 || !mayStayWhole || insistsOnWavelet(plan))
    return { header, strips: image.strips };
  const whole = await collectImage(image);
  const { kind } = classifyContent(
    { ...whole, channels: CHANNEL_COUNTS[info.layout] },
    info.layout === 'palette',
  );
  const { strips } = streamImage(whole);
  return { header: kind === 'synthetic' ? { info, tileWidth: width, tileHeight: height } : header, strips };
}

/** Holds one row of tiles at a time. */
async function* cutTiles(
  header: Header,
  strips: AsyncIterable<Samples>,
  plan: Plan,
): AsyncGenerator<EncodeTask> {
  const { info, tileWidth, tileHeight } = header;
  const format = { channels: CHANNEL_COUNTS[info.layout], maxValue: info.maxValue };
  const common = { plan, palette: info.palette, seed: checksumSeed(header) };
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

/** The file, piece by piece. */
export async function* encodeStream(
  { info, strips }: ImageStream,
  options: EncodeOptions = {},
): AsyncGenerator<Uint8Array> {
  checkRunOptions(options);
  checkInfo(info);
  checkPixelCount(info.width, info.height, options.maxPixels);
  const plan = makePlan(info, options);
  const runner = new TileRunner(samplesPerRow(info) * info.height, options);
  runner.prepare(plan.effort);
  const tiling = await chooseTiles({ info, strips: checkStrips(info, strips) }, plan, options.tile);
  yield Buffer.concat([SIGNATURE, writeHeader(tiling.header)]);
  if (info.metadata?.length) yield writeMetadata(info.metadata);
  for await (const tile of runner.run(cutTiles(tiling.header, tiling.strips, plan))) yield* writeTile(tile);
}

/** Compresses an image to the bytes of a .iwt file. */
export async function encode(image: Image, options?: EncodeOptions): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  for await (const piece of encodeStream(streamImage(image), options)) pieces.push(piece);
  const file = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let filled = 0;
  for (const piece of pieces) {
    file.set(piece, filled);
    filled += piece.length;
  }
  return file;
}
