// Zhu and Wickerhauser's measure of how far a bank, or one way to compute it, can magnify errors.
import { largestTap, magnitude, oneNorm, scale, sum } from './laurent.js';
import { determinant, type Filters, type Matrix, toMatrix } from './polyphase.js';
import { type Step, stepFilters } from './steps.js';

const FREQUENCIES = Array.from({ length: 129 }, (_, index) => (Math.PI * index) / 128);

/** The largest singular value anywhere on the unit circle, over the smallest anywhere. */
export function conditionNumber(matrix: Matrix): number {
  const [entries, terms] = [matrix.flat(), determinant(matrix)];
  let largest = 0;
  let smallest = Number.POSITIVE_INFINITY;
  for (const frequency of FREQUENCIES) {
    const energy = sum(entries.map((entry) => magnitude(entry, frequency) ** 2));
    const area = magnitude(terms, frequency);
    const singular = (Math.sqrt(energy + 2 * area) + Math.sqrt(Math.max(energy - 2 * area, 0))) / 2;
    largest = Math.max(largest, singular);
    smallest = Math.min(smallest, area / singular);
  }
  return largest / smallest;
}

/** What brings the low-pass to the DC gain of an orthonormal bank, √2; 1 if it passes no DC. */
function orthonormalGain({ low }: Filters): number {
  const dc = magnitude(low, 0);
  return dc > 1e-9 * largestTap(low) ? Math.SQRT2 / dc : 1;
}

/** The condition number of the filters scaled to DC gain √2 and determinant 1, so that their scale is no matter. */
export function bankCondition(filters: Filters): number {
  const gain = orthonormalGain(filters);
  const area = largestTap(determinant(toMatrix(filters)));
  return conditionNumber(
    toMatrix({ low: scale(filters.low, gain), high: scale(filters.high, 1 / (gain * area)) }),
  );
}

/** The product of the condition numbers of the steps and of the final gain, by default that to DC gain √2. */
export function liftingCondition(steps: readonly Step[], gain = orthonormalGain(stepFilters(steps))): number {
  return steps.reduce((bound, step) => bound * stepCondition(step), Math.max(gain, 1 / gain) ** 2);
}

/** A step's singular values are σ and 1/σ, where σ - 1/σ is the magnitude of its filter. */
function stepCondition({ filter }: Step): number {
  // Two taps add up at DC or at Nyquist.
  const peak =
    filter.taps.length <= 2
      ? oneNorm(filter)
      : Math.max(...FREQUENCIES.map((frequency) => magnitude(filter, frequency)));
  return ((peak + Math.hypot(peak, 2)) / 2) ** 2;
}
