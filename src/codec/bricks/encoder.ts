// Codes a tile that holds more than a patch can: wide samples become codes, and the planes are laid out in sheets.
import { type Layer, sheetMaxValue, writeBrick } from '../../container/brick.js';
import type { Patch, Tile } from '../../container/tile.js';
import { writeRemainders } from '../../container/value-maps.js';
import type { CoderOptions } from '../../entropy/subbands/coder.js';
import type { Raster, Samples } from '../../image.js';
import { isWide } from '../../page.js';
import type { Plan } from '../plan.js';
import { checksum, type PageRaster } from '../raster.js';
import { type EncodeTask, encodeTile } from '../tile-encoder.js';
import { narrowValues } from '../values/choose.js';
import { arrange } from './arrange.js';
import { chooseLayers, takeLayer } from './layers.js';
import { layOut, listCells, paletteOfSheet } from './layout.js';

export interface BrickTask extends Omit<EncodeTask, 'raster'> {
  /** The frames, one below the other. */
  raster: PageRaster;
  frames: number;
  /** The first three channels are red, green and blue, or their opposites. */
  isColor: boolean;
}

const TRIAL_PLAN: Plan = { effort: 'fast', bands: true };

export function encodeBrick(task: BrickTask, options: CoderOptions): Tile {
  const { index, raster, frames, seed } = task;
  const { width, channels } = raster;
  const { codes, maps, remainders } = isWide(raster)
    ? narrowValues(raster)
    : { codes: raster.samples as Samples, maps: [], remainders: [] };
  const height = raster.height / frames;
  const brick = { width, height, channels, frames, maxValue: sheetMaxValue(maps, raster), samples: codes };
  const encodeSheet = (sheet: Raster, plan: Plan, coderOptions: CoderOptions): Patch[] => {
    const palette = paletteOfSheet(task.palette, channels, sheet.channels);
    return encodeTile({ ...task, raster: sheet, palette, plan }, coderOptions).patches;
  };
  const measure = (trial: Raster): number =>
    encodeSheet(trial, TRIAL_PLAN, {}).reduce((sum, { bytes }) => sum + bytes.length, 0);
  const layers = chooseLayers(brick).map((selection): Layer => {
    const part = takeLayer(brick, selection);
    const sheet = arrange(part, measure);
    const bands = !(
      task.isColor &&
      sheet.stride === 1 &&
      sheet.channels === channels &&
      part.channels === channels
    );
    const laid = layOut(part, listCells(sheet, part), sheet.columns);
    return { ...selection, sheet, patches: encodeSheet(laid, { ...task.plan, bands }, options) };
  });
  const bytes = writeBrick({ maps, layers, remainders: writeRemainders(remainders) });
  return {
    index,
    checksum: checksum(raster, seed),
    patches: [{ area: { x: 0, y: 0, width, height }, bytes }],
  };
}
