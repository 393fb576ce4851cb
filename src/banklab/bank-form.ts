// From the lab's linear steps to a bank that `encode` takes.
import type { Rounding } from '../base/rounding.js';
import type { BankJson, Extension, StepJson } from '../wavelet/index.js';
import { fingerprint, type Laurent, monomial } from './laurent.js';
import { isLinearPhase } from './polyphase.js';
import { isCentredAndSymmetric, type Step, stepFilters } from './steps.js';

/** Beyond this a fraction is harder to read than the decimal. */
const MAX_DIVISOR_BITS = 24;

/** The smallest power of two that makes every tap a whole number, if there is one. */
export function dyadicDivisor({ taps }: Laurent): number | undefined {
  for (let divisor = 1; divisor <= 2 ** MAX_DIVISOR_BITS; divisor *= 2) {
    if (taps.every((tap) => Number.isInteger(tap * divisor))) return divisor;
  }
  return undefined;
}

export function stepToJson({ type, filter }: Step, rounding?: Rounding): StepJson {
  const divisor = dyadicDivisor(filter) ?? 1;
  return {
    type,
    taps: filter.taps.map((tap) => tap * divisor),
    offset: filter.offset,
    ...(divisor !== 1 && { divisor }),
    ...(rounding && { rounding }),
  };
}

export function stepsToBank(
  name: string,
  steps: readonly Step[],
  extension = suitedExtension(steps),
): BankJson {
  // A bank needs a step even if its filters only pick the even and the odd samples.
  const idle: StepJson = { type: 'predict', taps: [0], offset: 0 };
  return {
    name,
    extension,
    steps: steps.length > 0 ? steps.map((step) => stepToJson(step)) : [idle],
  };
}

/** Mirroring suits only steps that keep a mirrored line mirrored; any others repeat the last sample. */
export function suitedExtension(steps: readonly Step[]): Extension {
  if (steps.every(isCentredAndSymmetric)) return 'symmetric';
  const [first] = steps;
  const startsWithDifference =
    first.type === 'predict' && fingerprint(first.filter) === fingerprint(monomial(-1));
  return startsWithDifference && isLinearPhase(stepFilters(steps)) ? 'half-symmetric' : 'constant';
}
