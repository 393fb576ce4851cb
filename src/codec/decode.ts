// A file to an image: find the tiles that the view needs, decode each, join them into strips.
import { type ByteSource, memorySource } from '../container/byte-source.js';
import { FileReader, type TileSource } from '../container/file-reader.js';
import { checksumSeed, type Header, tileArea, tileSamples } from '../container/header.js';
import { salvageTiles, unlessDamaged } from '../container/salvage.js';
import type { Tile } from '../container/tile.js';
import { IwtError } from '../errors.js';
import {
  CHANNEL_COUNTS,
  checkPixelCount,
  collectImage,
  type Image,
  type ImageStream,
  overlap,
  type Raster,
  type Rectangle,
  type Samples,
} from '../image.js';
import { toGray } from './gray.js';
import { describePatch } from './info.js';
import { checkInteger, checkRunOptions, type DecodeOptions, MAX_LEVELS } from './options.js';
import { createRaster, paste } from './raster.js';
import { type RunnerOptions, TileRunner } from './threads/runner.js';
import type { DecodeTask } from './tile-decoder.js';

const STRIP_PIXELS = 2 ** 20;

/** What is to be decoded, in pixels of the reduced image. */
function findView({ info }: Header, { region, reduce = 0 }: DecodeOptions): Rectangle {
  const { x, y, width, height } = region ?? { ...info, x: 0, y: 0 };
  for (const [name, value] of Object.entries({ x, y }))
    checkInteger(`the region's ${name}`, value ?? Number.NaN, 0);
  for (const [name, value] of Object.entries({ width, height }))
    checkInteger(`the region's ${name}`, value ?? Number.NaN, 1);
  if (x + width > info.width || y + height > info.height) {
    throw new IwtError(
      'invalid-option',
      `the region ${x},${y},${width},${height} does not lie within the ${info.width}x${info.height} image`,
    );
  }
  const step = 2 ** reduce;
  return {
    x: Math.floor(x / step),
    y: Math.floor(y / step),
    width: Math.ceil(width / step),
    height: Math.ceil(height / step),
  };
}

/** The pixels of the reduced image that come from `area`; there may be none. */
function reduceArea({ x, y, width, height }: Rectangle, reduce: number): Rectangle {
  const [left, top, right, bottom] = [x, y, x + width, y + height].map((edge) =>
    Math.ceil(edge / 2 ** reduce),
  );
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/** Joins a row of tiles, each with its place in the reduced image, into strips of the view. */
function* joinTiles(row: { raster: Raster; x: number; y: number }[], view: Rectangle): Generator<Samples> {
  const [{ raster: first, y: top }] = row;
  const bottom = Math.min(top + first.height, view.y + view.height);
  const rows = Math.ceil(STRIP_PIXELS / view.width);
  for (let y = Math.max(top, view.y); y < bottom; y += rows) {
    const strip = createRaster({ ...first, width: view.width, height: Math.min(rows, bottom - y) });
    for (const { raster, x } of row) paste(strip, raster, x - view.x, top - y);
    yield strip.samples;
  }
}

/** Takes the first tile as typical of the file. */
function prepareFor({ patches }: Tile, runner: TileRunner, header: Header, reduce: number): void {
  const method = unlessDamaged(() => describePatch(patches[0], header.info));
  runner.prepare(method?.effort ?? 'fast', tileSamples(header), Math.min(reduce, method?.levels ?? 0));
}

async function* decodeStrips(
  file: TileSource,
  view: Rectangle,
  options: DecodeOptions & RunnerOptions,
): AsyncGenerator<Samples> {
  const { header } = file;
  const { layout, maxValue, palette } = header.info;
  const { reduce = 0, onDamage } = options;
  const channels = CHANNEL_COUNTS[layout];
  const isWanted = (index: number): boolean => {
    const area = reduceArea(tileArea(header, index), reduce);
    return area.width * area.height > 0 && overlap(area, view);
  };
  const runner = new TileRunner(channels * touchedPixels(header, view, reduce), options);
  async function* tasks(): AsyncGenerator<DecodeTask> {
    const common = { channels, maxValue, palette, seed: checksumSeed(header), reduce, salvage: !!onDamage };
    let prepared = false;
    for await (const tile of file.tiles(isWanted)) {
      if (!prepared) prepareFor(tile, runner, header, reduce);
      prepared = true;
      yield { ...common, tile, area: tileArea(header, tile.index) };
    }
  }
  let row: Parameters<typeof joinTiles>[0] = [];
  for await (const { index, raster, losses } of runner.run(tasks())) {
    const area = tileArea(header, index);
    for (const loss of losses)
      onDamage?.(`tile ${index} (${area.width}x${area.height} at ${area.x},${area.y}): ${loss}`);
    const { x, y, width } = reduceArea(area, reduce);
    row.push({ raster, x, y });
    if (x + width < view.x + view.width) continue;
    yield* joinTiles(row, view);
    row = [];
  }
}

/** The pixels in the tiles that the view touches. */
function touchedPixels({ info, tileWidth, tileHeight }: Header, view: Rectangle, reduce: number): number {
  const span = (start: number, length: number, tile: number, whole: number): number => {
    const [first, last] = [start, start + length - 1].map((at) => Math.floor((at * 2 ** reduce) / tile));
    return Math.min(whole, (last + 1) * tile) - first * tile;
  };
  return span(view.x, view.width, tileWidth, info.width) * span(view.y, view.height, tileHeight, info.height);
}

/** Reads the header at once, and the rest as the strips are asked for; they throw if it is damaged. */
export async function decodeStream(
  source: ByteSource,
  options: DecodeOptions & RunnerOptions = {},
): Promise<ImageStream> {
  const { reduce, gray, maxPixels, onDamage } = options;
  checkRunOptions(options);
  checkInteger('reduce', reduce, 0, MAX_LEVELS);
  const reader = new FileReader(source);
  const header = await reader.readHeader();
  checkPixelCount(header.info.width, header.info.height, maxPixels);
  const view = findView(header, options);
  const file = onDamage
    ? salvageTiles(header, await reader.readUpTo(Infinity), onDamage)
    : await reader.open(header);
  const info = { ...header.info, width: view.width, height: view.height };
  if (file.metadata.length > 0) info.metadata = file.metadata;
  const image = { info, strips: decodeStrips(file, view, options) };
  return gray ? toGray(image) : image;
}

/** Restores the image in a .iwt file, or the view of it that the options ask for. */
export async function decode(file: Uint8Array, options?: DecodeOptions): Promise<Image> {
  return collectImage(await decodeStream(memorySource(file), options));
}
