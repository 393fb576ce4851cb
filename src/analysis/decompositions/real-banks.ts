import { RED_BLACK } from '../../banklab/lattices/bank.js';
import { ADAPTIVE_BANK, type Bank } from '../../wavelet/index.js';
import { MEDIAN, SCALE_ADAPTIVE, SPACE_ADAPTIVE } from './claypoole.js';
import type { Scheme } from './dyadic.js';
import { quincunxScheme } from './lattices.js';
import { liftRows, separable } from './real-lines.js';

/** A bank without its rounding. Then neither the order of the axes nor merging their passes matters. */
export function realScheme(bank: Bank): Scheme {
  if (bank === ADAPTIVE_BANK) return SCALE_ADAPTIVE;
  if ('steps' in bank) return separable(bank.name, (rows, direction) => liftRows(bank, rows, direction));
  return { median: MEDIAN, 'space-adaptive': SPACE_ADAPTIVE, 'red-black': quincunxScheme(RED_BLACK, true) }[
    bank.kind
  ];
}
