// Decodes the sheets of a brick, and puts their planes and values back.
import { layerSize, readBrick, sheetMaxValue } from '../../container/brick.js';
import { readRemainders } from '../../container/value-maps.js';
import type { AtDepth, PatchDecoder } from '../patch-decoder.js';
import { createRaster, type PageRaster, sizeAtDepth } from '../raster.js';
import type { DecodeTask } from '../tile-decoder.js';
import { restoreValues } from '../values/restore.js';
import { joinLayers } from './layers.js';
import { createBrick, gather, isInOrder, listCells, paletteOfSheet, stackOf } from './layout.js';
import { shortCutDepth } from './short-cut.js';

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
  const shortCut = shortCutDepth(brick, area, wantedDepth);
  const sheets = layers.map((layer) =>
    layer.sheets.map((sheet) => {
      const palette = paletteOfSheet(task.palette, channels, sheet.channels);
      const content = { channels: sheet.channels, maxValue, palette, hasIndices: !!task.palette };
      return {
        ...decoder.decode(sheet.patches, content, shortCut),
        cells: listCells(sheet),
      };
    }),
  );
  if (sheets.flat().every(({ isBlank }) => isBlank)) return blank();
  const [[{ depth }]] = sheets;
  const parts = layers.map((layer, index) => {
    const own = layerSize(layer, size);
    const reduced = { ...own, ...sizeAtDepth(own, depth) };
    if (isInOrder(layer.sheets[0], own)) return { ...reduced, maxValue, samples: sheets[index][0].samples };
    const part = createBrick(reduced, maxValue);
    for (const sheet of sheets[index]) gather(sheet, sheet.cells, part);
    return part;
  });
  const codes = stackOf(joinLayers({ ...size, ...sizeAtDepth(size, depth) }, layers, parts));
  if (maps.length === 0) return { ...codes, depth };
  // Raw bits can be told apart only by their exact codes.
  const exact =
    decoder.losses.length === 0 &&
    decoder.attempt('its samples lack their low bits', () =>
      restoreValues(codes, task, maps, readRemainders(brick.remainders, maps.length, codes.samples.length)),
    );
  return { ...(exact || restoreValues(codes, task, maps)), depth };
}
