// The figures by which the literature compares filter banks. Coding gain, selectivity and growth are those of
// Adams, "Reversible Integer-to-Integer Wavelet Transforms for Image Coding".
import { dot } from '../color/matrix.js';
import { highestPower, magnitude, multiply, ONE, oneNorm, sum, upsample } from './laurent.js';
import { determinant, type Filters, synthesisFilters, toMatrix } from './polyphase.js';
import { mergeSteps, type Step } from './steps.js';

/** Between neighbouring samples of the first-order autoregressive source that stands for an image. */
export const CORRELATION = 0.95;
const BAND_EDGE = (3 * Math.PI) / 8;
const INTEGRATION_POINTS = 512;

/** The filters that lead from the signal straight to the two bands of each level, finest first. */
export function cascade({ low, high }: Filters, levels: number): Filters[] {
  const bands: Filters[] = [];
  for (let level = 0; level < levels; level++) {
    const earlier = bands.at(-1)?.low ?? ONE;
    bands.push({
      low: multiply(upsample(low, 2 ** level), earlier),
      high: multiply(upsample(high, 2 ** level), earlier),
    });
  }
  return bands;
}

/** In dB, in one dimension. The filters must reconstruct. */
export function codingGain(filters: Filters, levels: number): number {
  const [analysis, synthesis] = [cascade(filters, levels), cascade(synthesisFilters(filters), levels)];
  const loss = (level: number, band: keyof Filters): number => {
    const { taps } = synthesis[level][band];
    return Math.log10(variance(analysis[level][band].taps) * dot(taps, taps)) / 2 ** (level + 1);
  };
  return -10 * (sum(analysis.map((_, level) => loss(level, 'high'))) + loss(levels - 1, 'low'));
}

/** Σ h[i]·h[j]·ρ^|i-j|, in one pass. */
export function variance(taps: Iterable<number>): number {
  let total = 0;
  let earlier = 0;
  for (const tap of taps) {
    total += tap * (tap + 2 * earlier);
    earlier = CORRELATION * (earlier + tap);
  }
  return total;
}

/** The most bits that any band of a two-dimensional transform can need beyond its input, rounding and edges aside. */
export function bitGrowth(filters: Filters, levels: number): number {
  return (
    2 *
    Math.log2(Math.max(...cascade(filters, levels).flatMap(({ low, high }) => [oneNorm(low), oneNorm(high)])))
  );
}

/**
 * Each filter's squared deviation from the ideal response, outside the transition band from 3π/8 to 5π/8. The
 * low-pass is first divided by its DC gain, and the high-pass multiplied by it. Nothing if either passes nothing.
 */
export function selectivity(
  filters: Filters,
  points = INTEGRATION_POINTS,
): { low: number; high: number } | undefined {
  const dc = magnitude(filters.low, 0);
  // If the high-pass has a zero at DC, this is its gain at Nyquist.
  const nyquist = (2 * magnitude(determinant(toMatrix(filters)), 0)) / dc;
  if (!(dc > 1e-9 * oneNorm(filters.low) && nyquist > 0)) return undefined;
  const deviation = (response: (frequency: number) => number): number => {
    const width = BAND_EDGE / points;
    const frequencies = Array.from({ length: points }, (_, index) => (index + 0.5) * width);
    return width * sum(frequencies.map((pass) => (1 - response(pass)) ** 2 + response(Math.PI - pass) ** 2));
  };
  return {
    low: deviation((frequency) => magnitude(filters.low, frequency) / dc),
    high:
      (dc * nyquist) ** 2 * deviation((frequency) => magnitude(filters.high, Math.PI - frequency) / nyquist),
  };
}

/**
 * The rows that a vertical pass must hold besides its two inputs, by the count of Chrysafis and Ortega, "Minimum
 * Memory Implementations of the Lifting Scheme". A step delays both channels by its look-ahead, and on the channel
 * it reads that delay shares its rows with the look-back of the step before.
 */
export function rowsOfMemory(steps: readonly Step[]): number {
  let earlierBack = 0;
  let rows = 0;
  for (const { filter } of mergeSteps(steps)) {
    const ahead = Math.max(highestPower(filter), 0);
    rows += ahead + Math.max(ahead, earlierBack);
    earlierBack = Math.max(-filter.offset, 0);
  }
  return rows;
}
