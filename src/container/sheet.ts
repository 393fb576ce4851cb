// A brick is a tile with all its frames and channels: a pile of planes, numbered frame by frame and then by channel.
// Patches can code only a raster of a few channels, so the planes are laid out in the cells of such rasters, the
// sheets. Twelve planes in six cells, with 2 channels, a stride of 3 and 3 columns:
//
//     channel 0      channel 1
//     0  1  2        3   4   5       The planes in one cell are `stride` apart, and predict each other.
//     6  7  8        9  10  11       The planes in one channel share what its model learns.
import type { ByteReader, ByteWriter } from '../base/bytes.js';
import { IwtError } from '../errors.js';

export interface BrickSize {
  width: number;
  height: number;
  channels: number;
  frames: number;
}

export interface Sheet {
  /** Not stored: each sheet goes on where the one before has ended. */
  firstPlane: number;
  channels: number;
  stride: number;
  /** A multiple of the stride. */
  cells: number;
  /** Cells in a row. */
  columns: number;
}

export const MAX_SHEET_CHANNELS = 16;
export const MAX_SHEET_EDGE = 16384;
/** Blank cells count too. */
export const MAX_SHEET_SAMPLES = 2 ** 25;

export function planeCount({ channels, frames }: BrickSize): number {
  return channels * frames;
}

/** The plane after the sheet's last. */
export function endOfSheet({ firstPlane, cells, channels }: Omit<Sheet, 'columns'>): number {
  return firstPlane + cells * channels;
}

export function sheetSize({ cells, columns }: Sheet, brick: BrickSize): { width: number; height: number } {
  return { width: columns * brick.width, height: Math.ceil(cells / columns) * brick.height };
}

export function sheetFits(sheet: Sheet, brick: BrickSize): boolean {
  const { width, height } = sheetSize(sheet, brick);
  return (
    Math.max(width, height) <= MAX_SHEET_EDGE &&
    width * height * Math.max(sheet.channels, 2) <= MAX_SHEET_SAMPLES
  );
}

export function writeSheet(writer: ByteWriter, { channels, stride, cells, columns }: Sheet): void {
  writer
    .varint(channels)
    .varint(stride)
    .varint(cells / stride)
    .varint(columns);
}

export function readSheet(reader: ByteReader, brick: BrickSize, firstPlane: number): Sheet {
  const planes = planeCount(brick) - firstPlane;
  const channels = reader.varint(
    'the number of channels in a sheet',
    1,
    Math.min(planes, MAX_SHEET_CHANNELS),
  );
  const stride = reader.varint('the stride of a sheet', 1, planes);
  const cells =
    stride * reader.varint('the number of blocks in a sheet', 1, Math.floor(planes / channels / stride));
  const sheet = {
    firstPlane,
    channels,
    stride,
    cells,
    columns: reader.varint('the number of columns in a sheet', 1, cells),
  };
  if (!sheetFits(sheet, brick)) throw new IwtError('damaged', 'a sheet is larger than the format allows');
  return sheet;
}
