// Decodes the sheets of a brick, and puts their planes and values back.
import { layerSize, readBrick, sheetMaxValue } from '../../container/brick.js';
import { readRemainders } from '../../container/value-maps.js';
import type { AtDepth, PatchDecoder } from '../patch-decoder.js';
import { alignedDepth, createRaster, type PageRaster, sizeAtDepth } from '../raster.js';
import type { DecodeTask } from '../tile-decoder.js';
import { isDirect, restoreValues } from '../values/restore.js';
import { joinLayers } from './layers.js';
import { gather, listCells, paletteOfSheet } from './layout.js';

/** The frames, one below the other: at the wanted depth if there is a short cut to it, else less deep. */
export function decodeBrick(
  task: DecodeTask,
  decoder: PatchDecoder,
  wantedDepth: number,
): AtDepth<PageRaster> {
  const { tile, area, channels, frames } = task;
  const size = { ...area, channels, frames };
  const blank = () => ({
    ...createRaster<PageRaster>({ ...task, ...area, height: area.height * frames }),
    depth: 0,
  });
  const brick = decoder.attempt('it is left blank', () => readBrick(tile, size, task));
  if (!brick) return blank();
  const { maps, layers } = brick;
  const maxValue = sheetMaxValue(maps, task);
  const isSimple = layers.length === 1 && !layers[0].distinct && maps.every(isDirect);
  const parts = layers.map((layer) => {
    const own = layerSize(layer, size);
    const cells = listCells(layer.sheet, own);
    const cellDepth = cells.length > 1 ? alignedDepth(wantedDepth, area.width | area.height) : wantedDepth;
    const palette = paletteOfSheet(task.palette, channels, layer.sheet.channels);
    const kind = { channels: layer.sheet.channels, maxValue, palette, hasIndices: !!task.palette };
    const sheet = decoder.decode(layer.patches, kind, isSimple ? cellDepth : 0);
    return {
      ...gather(sheet, cells, { ...own, ...sizeAtDepth(own, sheet.depth) }),
      depth: sheet.depth,
      isBlank: sheet.isBlank,
    };
  });
  if (parts.every(({ isBlank }) => isBlank)) return blank();
  const [{ depth }] = parts;
  const joined = joinLayers({ ...size, ...sizeAtDepth(size, depth) }, layers, parts);
  const codes = { ...joined, height: joined.height * frames };
  if (maps.length === 0) return { ...codes, depth };
  // Raw bits can be told apart only by their exact codes.
  const exact =
    decoder.losses.length === 0 &&
    decoder.attempt('its samples lack their low bits', () =>
      restoreValues(codes, task, maps, readRemainders(brick.remainders, maps.length, codes.samples.length)),
    );
  return { ...(exact || restoreValues(codes, task, maps)), depth };
}
