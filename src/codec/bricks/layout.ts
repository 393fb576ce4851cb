// Moves the planes of a brick into the cells of a sheet, and back.
import type { BrickSize, Sheet } from '../../container/sheet.js';
import { allocateSamples, type Raster, type Rectangle, type Samples } from '../../image.js';
import { createRaster, everyNth } from '../raster.js';

/** The frames stand one below the other. */
export interface Brick extends BrickSize {
  maxValue: number;
  samples: Samples;
}

/** For each cell, the plane in each of its channels. */
export type Cells = number[][];

/** Where the first sample of a plane is. */
function planeStart({ width, height, channels }: BrickSize, plane: number): number {
  return Math.floor(plane / channels) * width * height * channels + (plane % channels);
}

export function listCells({ firstPlane, channels, stride, cells }: Omit<Sheet, 'columns'>): Cells {
  return Array.from({ length: cells }, (_, cell) => {
    const first = firstPlane + Math.floor(cell / stride) * stride * channels + (cell % stride);
    return everyNth(first, first + channels * stride, stride);
  });
}

export function createBrick({ width, height, channels, frames }: BrickSize, maxValue: number): Brick {
  return {
    width,
    height,
    channels,
    frames,
    maxValue,
    samples: allocateSamples(maxValue, width * height * channels * frames),
  };
}

/** Calls `copy` for each row of `area` in each plane, with where it starts in the brick and in the sheet. */
function forEachRow(
  brick: BrickSize,
  sheet: Raster,
  cells: Cells,
  area: Rectangle,
  copy: (inBrick: number, inSheet: number) => void,
): void {
  const columns = sheet.width / area.width;
  for (const [cell, planes] of cells.entries()) {
    const corner = Math.floor(cell / columns) * area.height * sheet.width + (cell % columns) * area.width;
    for (let row = 0; row < area.height; row++) {
      const inPlane = ((area.y + row) * brick.width + area.x) * brick.channels;
      for (let channel = 0; channel < planes.length; channel++) {
        copy(
          planeStart(brick, planes[channel]) + inPlane,
          (corner + row * sheet.width) * sheet.channels + channel,
        );
      }
    }
  }
}

function copyRow(
  target: Samples,
  to: number,
  toStep: number,
  source: Samples,
  from: number,
  fromStep: number,
  count: number,
): void {
  for (let index = 0; index < count; index++) target[to + index * toStep] = source[from + index * fromStep];
}

/** True if the sheet holds all the samples in the brick's own order, so that nothing need move. */
export function isInOrder({ channels, stride, cells, columns }: Sheet, brick: BrickSize): boolean {
  return channels === brick.channels && stride === 1 && cells === brick.frames && columns === 1;
}

/** Shares the samples. */
export function stackOf({ width, height, channels, frames, maxValue, samples }: Brick): Raster {
  return { width, height: height * frames, channels, maxValue, samples };
}

/** A sheet of the given `area` of each plane. Blank cells hold zeros. */
export function layOut(
  brick: Brick,
  cells: Cells,
  columns: number,
  area: Rectangle = { x: 0, y: 0, width: brick.width, height: brick.height },
): Raster {
  const sheet = createRaster({
    width: columns * area.width,
    height: Math.ceil(cells.length / columns) * area.height,
    channels: cells[0].length,
    maxValue: brick.maxValue,
  });
  forEachRow(brick, sheet, cells, area, (from, to) =>
    copyRow(sheet.samples, to, sheet.channels, brick.samples, from, brick.channels, area.width),
  );
  return sheet;
}

/** Undoes `layOut`. */
export function gather(sheet: Raster, cells: Cells, brick: Brick): void {
  const { width, height, channels, samples } = brick;
  forEachRow(brick, sheet, cells, { x: 0, y: 0, width, height }, (to, from) =>
    copyRow(samples, to, channels, sheet.samples, from, sheet.channels, width),
  );
}

/** A palette guides the synthetic model only where a pixel is one index and nothing else. */
export function paletteOfSheet(
  palette: Samples | undefined,
  pageChannels: number,
  sheetChannels: number,
): Samples | undefined {
  return pageChannels === 1 && sheetChannels === 1 ? palette : undefined;
}
