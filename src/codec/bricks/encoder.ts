// Codes a tile that holds more than a patch can: wide samples become codes, and the planes are laid out in sheets.
import { type CodedSheet, type Layer, sheetMaxValue, writeBrick } from '../../container/brick.js';
import type { Tile } from '../../container/tile.js';
import { writeRemainders } from '../../container/value-maps.js';
import type { CoderOptions } from '../../entropy/subbands/coder.js';
import type { Raster, Samples } from '../../image.js';
import { isWide } from '../../page.js';
import type { Plan } from '../plan.js';
import { checksum, type PageRaster } from '../raster.js';
import { type EncodeTask, encodePatches, lengthOf, modelPatches } from '../tile-encoder.js';
import { narrowValues } from '../values/choose.js';
import { arrange, chooseLink, linkChannels } from './arrange.js';
import { chooseLayers, takeLayer } from './layers.js';
import { isInOrder, layOut, listCells, paletteOfSheet, stackOf } from './layout.js';

export interface BrickTask extends Omit<EncodeTask, 'raster'> {
  /** The frames, one below the other. */
  raster: PageRaster;
  frames: number;
  /** The first three channels are red, green and blue, or their opposites. */
  isColor: boolean;
}

const TRIAL_PLAN: Plan = { effort: 'fast', bands: true };

export async function encodeBrick(task: BrickTask, options: CoderOptions): Promise<Tile> {
  const { index, raster, frames, seed } = task;
  const { width, channels } = raster;
  const sum = checksum(raster, seed);
  const { codes, maps, remainders } = isWide(raster)
    ? narrowValues(raster)
    : { codes: raster.samples as Samples, maps: [], remainders: [] };
  const height = raster.height / frames;
  const maxValue = sheetMaxValue(maps, raster);
  const samples = maxValue <= 255 && codes instanceof Uint16Array ? new Uint8Array(codes) : codes;
  const brick = { width, height, channels, frames, maxValue, samples };
  const taskFor = (sheet: Raster, plan: Plan): EncodeTask => {
    const palette = paletteOfSheet(task.palette, channels, sheet.channels);
    return { ...task, raster: sheet, palette, plan };
  };
  const measure = (trial: Raster): number => lengthOf(modelPatches(taskFor(trial, TRIAL_PLAN), {}));
  const layers: Layer[] = [];
  for (const selection of chooseLayers(brick)) {
    const part = takeLayer(brick, selection);
    // A colour transform that the user names needs its channels together.
    const link = task.plan.color?.matrix.length ? linkChannels(part) : chooseLink(part, measure);
    const sheets: CodedSheet[] = [];
    for (const sheet of arrange(part, link)) {
      const isColor =
        task.isColor && sheet.stride === 1 && sheet.channels === channels && part.channels === channels;
      const laid = isInOrder(sheet, part) ? stackOf(part) : layOut(part, listCells(sheet), sheet.columns);
      sheets.push({
        ...sheet,
        patches: await encodePatches(taskFor(laid, { ...task.plan, bands: !isColor }), options),
      });
    }
    layers.push({ ...selection, sheets });
  }
  const bytes = writeBrick({ maps, layers, remainders: writeRemainders(remainders) });
  return {
    index,
    checksum: sum,
    patches: [{ area: { x: 0, y: 0, width, height }, bytes }],
  };
}
