import { peakCoefficient } from '../../wavelet/growth.js';
import { ADAPTIVE_BANK, analyzeLevel, type Bank, synthesizeLevel } from '../../wavelet/index.js';
import { largestMagnitude, toIntegers, tooWide } from './decomposition.js';
import type { Scheme } from './dyadic.js';
import { INTERPOLATOR } from './interpolator.js';

/** No level of a built-in bank takes samples below this to 2^31, and a custom bank checks its own. */
const SAFE_MAGNITUDE = 2 ** 23;

/** A bank as the codec runs it. */
export function integerScheme(bank: Bank): Scheme {
  if (bank === ADAPTIVE_BANK) return INTERPOLATOR;
  return {
    name: bank.name,
    integer: true,
    analyze(plane) {
      const magnitude = largestMagnitude(plane);
      if (magnitude > SAFE_MAGNITUDE && peakCoefficient(bank, magnitude, 1) >= 2 ** 31) throw tooWide();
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
