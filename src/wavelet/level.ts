// One level of any bank, in place. The bands stay interleaved: the low band is at even columns of even rows.
import { IwtError } from '../errors.js';
import { createPlane, type Plane } from '../image.js';
import type { Bank } from './bank.js';
import { checkCoefficients } from './growth.js';
import { whileTransposed } from './lines.js';
import { liftMedian } from './median.js';
import { liftMerged, liftRedBlack } from './nonseparable.js';
import { liftSeparable } from './separable.js';
import { analyzeSpaceAdaptive, synthesizeSpaceAdaptive } from './space-adaptive.js';
import type { Direction } from './stencil.js';

/** Returns the side information that `synthesizeLevel` needs; only the space-adaptive bank has any. */
export function analyzeLevel(bank: Bank, plane: Plane): Uint8Array {
  if (bank.kind === 'space-adaptive') return analyzeSpaceAdaptive(plane);
  liftLevel(bank, 1, plane);
  if (bank.id === undefined) checkCoefficients(bank, plane);
  return new Uint8Array(0);
}

export function synthesizeLevel(bank: Bank, plane: Plane, side: Uint8Array): void {
  if (bank.kind === 'space-adaptive') synthesizeSpaceAdaptive(plane, side);
  else if (side.length === 0) liftLevel(bank, -1, plane);
  else throw new IwtError('damaged', `the choices of bank ${bank.name} take ${side.length} bytes, not 0`);
}

function liftLevel(bank: Bank, direction: Direction, plane: Plane): void {
  if (bank.kind === 'separable') liftSeparable(bank, direction, plane);
  else if (bank.kind === 'columns-first')
    whileTransposed(plane, (turned) => liftSeparable(bank, direction, turned));
  else if (bank.kind === 'merged') liftMerged(bank, direction, plane);
  else if (bank.kind === 'red-black') liftRedBlack(direction, plane);
  else liftMedian(direction, plane);
}

export function lowBand(plane: Plane): Plane {
  return getLowBand(plane, createPlane((plane.width + 1) >> 1, (plane.height + 1) >> 1));
}

export function getLowBand({ width, data }: Plane, low: Plane): Plane {
  const { width: lowWidth, height: lowHeight, data: lowData } = low;
  for (let y = 0; y < lowHeight; y++) {
    for (let x = 0; x < lowWidth; x++) lowData[y * lowWidth + x] = data[2 * (y * width + x)];
  }
  return low;
}

export function setLowBand({ width, data }: Plane, low: Plane): void {
  const { width: lowWidth, height: lowHeight, data: lowData } = low;
  for (let y = 0; y < lowHeight; y++) {
    for (let x = 0; x < lowWidth; x++) data[2 * (y * width + x)] = lowData[y * lowWidth + x];
  }
}
