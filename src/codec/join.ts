// Joins decoded tiles into the strips of a view.
import { IwtError } from '../errors.js';
import type { Rectangle } from '../image.js';
import { channelCount, type PageInfo, type PageSamples, pageBytes } from '../page.js';
import { createRaster, type PageRaster, paste } from './raster.js';

/** With its corner in the reduced page. */
export interface PlacedTile {
  raster: PageRaster;
  x: number;
  y: number;
}

const STRIP_SAMPLES = 2 ** 21;
/** A strip holds at least one row. */
const MAX_ROW_BYTES = 2 ** 32 - 2 ** 16;

export function checkRowLength(info: PageInfo): void {
  if (pageBytes({ ...info, height: 1 }) <= MAX_ROW_BYTES) return;
  throw new IwtError('too-large', `a row of ${info.width} pixels does not fit in memory; decode a region`);
}

/** The tiles come in order. Where a salvage has none, the strips are blank. */
export async function* joinTiles(
  tiles: AsyncIterable<PlacedTile> | Iterable<PlacedTile>,
  view: Rectangle,
  info: PageInfo,
): AsyncGenerator<PageSamples> {
  const shape = { ...info, width: view.width, channels: channelCount(info) };
  const stripRows = Math.ceil(STRIP_SAMPLES / (view.width * shape.channels));
  let row: PlacedTile[] = [];
  let done = view.y;
  function* flush(end: number): Generator<PageSamples> {
    for (const bottom = Math.min(end, view.y + view.height); done < bottom; ) {
      const strip = createRaster<PageRaster>({ ...shape, height: Math.min(stripRows, bottom - done) });
      for (const { raster, x, y } of row) paste(strip, raster, x - view.x, y - done);
      done += strip.height;
      yield strip.samples;
    }
    row = [];
  }
  for await (const tile of tiles) {
    if (tile.y > (row[0]?.y ?? done)) yield* flush(tile.y);
    row.push(tile);
    if (tile.x + tile.raster.width >= view.x + view.width) yield* flush(tile.y + tile.raster.height);
  }
  yield* flush(Number.POSITIVE_INFINITY);
}
