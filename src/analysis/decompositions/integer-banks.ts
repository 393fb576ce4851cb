import { ADAPTIVE_BANK, analyzeLevel, type Bank, synthesizeLevel } from '../../wavelet/index.js';
import { toIntegers } from './decomposition.js';
import type { Scheme } from './dyadic.js';
import { INTERPOLATOR } from './interpolator.js';

/** A bank as the codec runs it. */
export function integerScheme(bank: Bank): Scheme {
  if (bank === ADAPTIVE_BANK) return INTERPOLATOR;
  return {
    name: bank.name,
    integer: true,
    analyze(plane) {
      const integers = toIntegers(plane);
      const side = analyzeLevel(bank, integers);
      plane.data.set(integers.data);
      return new Float64Array(side);
    },
    synthesize(plane, side) {
      const integers = toIntegers(plane);
      synthesizeLevel(bank, integers, new Uint8Array(side));
      plane.data.set(integers.data);
    },
  };
}
