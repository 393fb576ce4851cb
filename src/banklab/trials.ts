// What only running the integer transform can tell.
import { IwtError } from '../errors.js';
import type { Plane } from '../image.js';
import { analyzeLevel, type Bank, checkBankRange, lowBand, synthesizeLevel } from '../wavelet/index.js';

export const LEVELS = 6;
const MAX_DEPTH = 16;
/** Samples magnified by this many bits are transformed with next to no rounding. */
const FINE_BITS = 8;
const COARSE_BITS = 6;

/** The most bits a sample may have if the encoder is to accept the bank at six levels. */
export function deepestSamples(bank: Bank): number {
  const fits = (depth: number): boolean =>
    unlessRefused(() => {
      checkBankRange(bank, 2 ** depth - 1, LEVELS);
      return true;
    }) ?? false;
  let depth = MAX_DEPTH;
  while (depth > 0 && !fits(depth)) depth--;
  return depth;
}

/** Whether one level of noise comes back exactly; nothing if it overflows. */
export function survivesRoundTrip(bank: Bank, depth: number): boolean | undefined {
  const [plane, { data: original }] = [noise(37, 22, depth), noise(37, 22, depth)];
  return unlessRefused(() => {
    synthesizeLevel(bank, plane, analyzeLevel(bank, plane));
    return plane.data.every((sample, index) => sample === original[index]);
  });
}

/** The mean distance of the coefficients of six levels of noise from those of the same steps without rounding. */
export function roundingError(bank: Bank): number | undefined {
  let coarse = noise(128, 128, COARSE_BITS);
  let fine: Plane = { ...coarse, data: coarse.data.map((sample) => sample << FINE_BITS) };
  const { length } = coarse.data;
  const distance = (): number =>
    coarse.data.reduce(
      (total, value, index) => total + Math.abs(value - fine.data[index] / 2 ** FINE_BITS),
      0,
    );
  return unlessRefused(() => {
    let total = 0;
    for (let level = 0; level < LEVELS; level++) {
      for (const plane of [coarse, fine]) analyzeLevel(bank, plane);
      total += distance();
      [coarse, fine] = [coarse, fine].map(lowBand);
      total -= distance();
    }
    return (total + distance()) / length;
  });
}

function noise(width: number, height: number, depth: number): Plane {
  let state = 1;
  const data = Int32Array.from({ length: width * height }, () => {
    state = Math.imul(state, 1664525) + 1013904223;
    return state >> (32 - depth);
  });
  return { width, height, data };
}

export function unlessRefused<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof IwtError && error.code === 'invalid-transform') return undefined;
    throw error;
  }
}
