// Decodes a tile: whole, reduced, or as much of it as damage has left.
import type { Tile } from '../container/tile.js';
import type { CoderOptions } from '../entropy/subbands/coder.js';
import { IwtError } from '../errors.js';
import type { Rectangle, Samples } from '../image.js';
import type { SampleType } from '../page.js';
import { decodeBrick } from './bricks/decoder.js';
import { type AtDepth, PatchDecoder } from './patch-decoder.js';
import { alignedDepth, checksum, everyNth, type PageRaster, pick } from './raster.js';

export interface DecodeTask extends SampleType {
  tile: Tile;
  /** In the page. */
  area: Rectangle;
  channels: number;
  frames: number;
  isBrick: boolean;
  palette?: Samples;
  /** Of the checksum. */
  seed: number;
  reduce: number;
  salvage: boolean;
}

export interface DecodedTile {
  index: number;
  /** The pixels whose coordinates in the page are multiples of 2^reduce, each frame below the one before. */
  raster: PageRaster;
  losses: string[];
}

function subsample(raster: AtDepth<PageRaster>, { area, frames, reduce }: DecodeTask): PageRaster {
  if (raster.depth === reduce) return raster;
  const step = 2 ** reduce;
  const onGrid = (origin: number, length: number): number[] =>
    everyNth((Math.ceil(origin / step) * step - origin) >> raster.depth, length, step >> raster.depth);
  const height = raster.height / frames;
  const rows = onGrid(area.y, height);
  return pick(raster, {
    columns: onGrid(area.x, raster.width),
    rows: everyNth(0, raster.height, height).flatMap((top) => rows.map((row) => top + row)),
  });
}

export function decodeTile(task: DecodeTask, options: CoderOptions): DecodedTile {
  const { tile, area, reduce, seed } = task;
  const decoder = new PatchDecoder(task.salvage, options);
  // A level's grid starts at the tile's corner, so it serves only while that lies on the page's grid.
  const wantedDepth = alignedDepth(reduce, area.x | area.y);
  const raster = task.isBrick
    ? decodeBrick(task, decoder, wantedDepth)
    : decoder.decode(tile.patches, { ...task, hasIndices: !!task.palette }, wantedDepth);
  if (raster.depth === 0 && decoder.losses.length === 0) {
    decoder.attempt('its pixels may be wrong', () => {
      if (checksum(raster, seed) !== tile.checksum)
        throw new IwtError('damaged', 'the decoded samples fail their checksum');
    });
  }
  return { index: tile.index, raster: subsample(raster, task), losses: decoder.losses };
}
