// A brick is a tile with all its frames and channels: a pile of planes, numbered frame by frame and then by channel.
// Patches can code only a raster of a few channels, so the planes are laid out in the cells of one, the sheet.
// Ten planes, with 2 channels, a stride of 3 and 3 columns:
//
//     channel 0      channel 1
//     0  1  2        3  4  5        The planes in one cell are `stride` apart, and predict each other.
//     6  7  8        9  -  -        The planes in one channel share what its model learns.
import type { ByteReader, ByteWriter } from '../base/bytes.js';
import { IwtError } from '../errors.js';

export interface BrickSize {
  width: number;
  height: number;
  channels: number;
  frames: number;
}

export interface Sheet {
  channels: number;
  stride: number;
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

export function cellCount({ channels, stride }: Pick<Sheet, 'channels' | 'stride'>, planes: number): number {
  const block = channels * stride;
  return Math.floor(planes / block) * stride + Math.min(stride, planes % block);
}

/** The plane in a cell's first channel. */
export function firstPlaneIn({ channels, stride }: Pick<Sheet, 'channels' | 'stride'>, cell: number): number {
  return Math.floor(cell / stride) * stride * channels + (cell % stride);
}

export function sheetSize(sheet: Sheet, brick: BrickSize): { width: number; height: number } {
  const rows = Math.ceil(cellCount(sheet, planeCount(brick)) / sheet.columns);
  return { width: sheet.columns * brick.width, height: rows * brick.height };
}

export function sheetFits(sheet: Sheet, brick: BrickSize): boolean {
  const { width, height } = sheetSize(sheet, brick);
  return (
    Math.max(width, height) <= MAX_SHEET_EDGE &&
    width * height * Math.max(sheet.channels, 2) <= MAX_SHEET_SAMPLES
  );
}

export function writeSheet(writer: ByteWriter, { channels, stride, columns }: Sheet): void {
  writer.varint(channels).varint(stride).varint(columns);
}

export function readSheet(reader: ByteReader, brick: BrickSize): Sheet {
  const planes = planeCount(brick);
  const channels = reader.varint(
    'the number of channels in a sheet',
    1,
    Math.min(planes, MAX_SHEET_CHANNELS),
  );
  const stride = reader.varint('the stride of a sheet', 1, planes);
  const columns = reader.varint(
    'the number of columns in a sheet',
    1,
    cellCount({ channels, stride }, planes),
  );
  const sheet = { channels, stride, columns };
  if (!sheetFits(sheet, brick)) throw new IwtError('damaged', 'a sheet is larger than the format allows');
  return sheet;
}
