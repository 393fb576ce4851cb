// Codes a tile that holds more than a patch can: wide samples become codes, and all the planes one sheet.

import type { Patch, Tile } from '../../container/tile.js';
import { codeCount, writeRemainders, writeValueMaps } from '../../container/value-sections.js';
import type { CoderOptions } from '../../entropy/subbands/coder.js';
import type { Raster } from '../../image.js';
import { isWide } from '../../page.js';
import type { Plan } from '../plan.js';
import { checksum, type PageRaster } from '../raster.js';
import { type EncodeTask, encodeTile } from '../tile-encoder.js';
import { narrowValues } from '../values/choose.js';
import { arrange } from './arrange.js';
import { type Brick, layOut, listCells, paletteOfSheet } from './layout.js';

export interface BrickTask extends Omit<EncodeTask, 'raster'> {
  /** The frames, one below the other. */
  raster: PageRaster;
  frames: number;
  /** The first three channels are red, green and blue, or their opposites. */
  isColor: boolean;
}

const TRIAL_PLAN: Plan = { effort: 'fast', bands: true };

function narrow(raster: PageRaster): Pick<Brick, 'maxValue' | 'samples'> & Pick<Tile, 'values'> {
  if (!isWide(raster)) return raster as Raster;
  const { codes, maps, remainders } = narrowValues(raster);
  const values = { maps: writeValueMaps(maps), remainders: writeRemainders(remainders) };
  return { samples: codes, maxValue: Math.max(2, ...maps.map(codeCount)) - 1, values };
}

export function encodeBrick(task: BrickTask, options: CoderOptions): Tile {
  const { index, raster, frames, plan, seed } = task;
  const { values, maxValue, samples } = narrow(raster);
  const brick = {
    width: raster.width,
    height: raster.height / frames,
    channels: raster.channels,
    frames,
    maxValue,
    samples,
  };
  const encodeSheet = (sheet: Raster, sheetPlan: Plan, coderOptions: CoderOptions): Patch[] => {
    const palette = paletteOfSheet(task.palette, brick.channels, sheet.channels);
    return encodeTile({ ...task, raster: sheet, palette, plan: sheetPlan }, coderOptions).patches;
  };
  const sheet = arrange(brick, (trial) =>
    encodeSheet(trial, TRIAL_PLAN, {}).reduce((sum, { bytes }) => sum + bytes.length, 0),
  );
  const bands = !(task.isColor && sheet.stride === 1 && sheet.channels === brick.channels);
  const patches = encodeSheet(
    layOut(brick, listCells(sheet, brick), sheet.columns),
    { ...plan, bands },
    options,
  );
  return { index, checksum: checksum(raster, seed), sheet, values, patches };
}
