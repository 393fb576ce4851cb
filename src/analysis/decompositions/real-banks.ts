import { ADAPTIVE_BANK, type Bank } from '../../wavelet/index.js';
import { type Direction, inOrder } from '../../wavelet/stencil.js';
import { MEDIAN, SCALE_ADAPTIVE, SPACE_ADAPTIVE } from './claypoole.js';
import type { RealPlane } from './decomposition.js';
import { inPlace, type Scheme } from './dyadic.js';
import { AXIAL, addMean, QUINCUNX_STAGES } from './neighbours.js';
import { liftRows, separable } from './real-lines.js';

function liftRedBlack(plane: RealPlane, direction: Direction): void {
  const steps = QUINCUNX_STAGES.flatMap(({ isLow, isDetail, orient }) => [
    () => addMean(plane, AXIAL.map(orient), isDetail, -1, direction),
    () => addMean(plane, AXIAL.map(orient), isLow, 1 / 2, direction),
  ]);
  for (const step of inOrder(steps, direction)) step();
}

/** A bank without its rounding. Then neither the order of the axes nor merging their passes matters. */
export function realScheme(bank: Bank): Scheme {
  if (bank === ADAPTIVE_BANK) return SCALE_ADAPTIVE;
  if ('steps' in bank) return separable(bank.name, (rows, direction) => liftRows(bank, rows, direction));
  return { median: MEDIAN, 'space-adaptive': SPACE_ADAPTIVE, 'red-black': inPlace(bank.name, liftRedBlack) }[
    bank.kind
  ];
}
