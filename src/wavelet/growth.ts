// How far a bank can magnify its input, from the 1-norms of its cascaded filters.
import { IwtError } from '../errors.js';
import type { Plane } from '../image.js';
import { type Bank, type LiftingStep, stepTerms, targetParity } from './bank.js';
import { S_BANK, SLOPE_PREDICTORS } from './bank-table.js';
import { MAX_MEDIAN_UPDATE } from './median.js';

/** The entropy models take coefficients of a magnitude below this. */
export const COEFFICIENT_LIMIT = 2 ** 23;
/** Cascades are multiplied out until they are this long; deeper ones are bounded by products of those. */
const MAX_CASCADE_TAPS = 512;

/** Weights by position on the interleaved line. */
type Filter = Map<number, number>;

function addWeight(filter: Filter, position: number, weight: number): void {
  filter.set(position, (filter.get(position) ?? 0) + weight);
}

function norm(filter: Filter): number {
  return [...filter.values()].reduce((sum, weight) => sum + Math.abs(weight), 0);
}

/** The filter behind the low (0) or high (1) output, traced back through the steps, and what rounding can add. */
function traceOutput(steps: readonly LiftingStep[], output: number): { filter: Filter; error: number } {
  const filter: Filter = new Map([[output, 1]]);
  let error = 0;
  for (const step of steps.toReversed()) {
    const terms = stepTerms(step);
    for (const [position, weight] of [...filter]) {
      if ((position & 1) !== targetParity(step)) continue;
      error += Math.abs(weight);
      for (const term of terms)
        addWeight(filter, position + term.distance, (weight * term.weight) / step.divisor);
    }
  }
  return { filter, error };
}

/** One more level of `low` in front of `later`. */
function cascade(low: Filter, later: Filter): Filter {
  const filter: Filter = new Map();
  for (const [outer, scale] of later) {
    for (const [inner, weight] of low) addWeight(filter, 2 * outer + inner, scale * weight);
  }
  return filter;
}

/** Bounds on the 1-norms of `last` behind 0, 1, 2 ... levels of `low`, given those of `low` itself. */
function cascadeNorms(low: Filter, last: Filter, count: number, lowNorms?: number[]): number[] {
  const norms = [norm(last)];
  for (let filter = last; norms.length < count && filter.size <= MAX_CASCADE_TAPS; ) {
    filter = cascade(low, filter);
    norms.push(norm(filter));
  }
  const exact = norms.length;
  while (norms.length < count) norms.push(norms[exact - 1] * (lowNorms ?? norms)[norms.length - exact]);
  return norms;
}

/** The largest magnitude in any band, away from the edges. Each level's rounding errors are input to the next. */
function linearPeak(steps: readonly LiftingStep[], magnitude: number, levels: number): number {
  const [low, high] = [traceOutput(steps, 0), traceOutput(steps, 1)];
  const lowNorms = cascadeNorms(low.filter, low.filter, levels);
  const highNorms = cascadeNorms(low.filter, high.filter, levels, lowNorms);
  // An axis that has shrunk to one sample stops growing, so each axis counts at the worst level so far.
  let gain = 1;
  let errorGain = 0;
  for (let level = 0; level < levels; level++) {
    errorGain += gain ** 2;
    gain = Math.max(gain, lowNorms[level], highNorms[level]);
  }
  const levelError = Math.max(low.error, high.error) * (1 + Math.max(norm(low.filter), norm(high.filter)));
  return magnitude * gain ** 2 + levelError * errorGain;
}

export function peakCoefficient(bank: Bank, magnitude: number, levels: number): number {
  if (levels === 0) return magnitude;
  switch (bank.kind) {
    case 'separable':
    case 'columns-first':
    case 'merged':
      return linearPeak(bank.steps, magnitude, levels);
    case 'space-adaptive':
      // Its low band is that of the S transform whatever it chooses, and the longest predictor has the most gain.
      return linearPeak([...S_BANK.steps, ...SLOPE_PREDICTORS.slice(-1)], magnitude, levels);
    case 'median':
      return 4 * (magnitude + 2 * levels * MAX_MEDIAN_UPDATE);
    case 'red-black':
      // Seven levels have a 1-norm of 3.9 in the low band and under 5.8 in the others; the rest covers rounding.
      return (magnitude + 1) * 3 * 4 ** Math.ceil(levels / 7);
  }
}

/** Refuses a bank whose coefficients could outgrow the entropy models on samples within ±`maxMagnitude`. */
export function checkBankRange(bank: Bank, maxMagnitude: number, levels: number): void {
  const peak = peakCoefficient(bank, maxMagnitude, levels);
  if (peak < COEFFICIENT_LIMIT) return;
  const size = Number.isFinite(peak) ? peak.toPrecision(3) : 'any size';
  throw overflow(bank, `could overflow: ${levels} levels can take samples of ${maxMagnitude} to ${size}`);
}

/** The bound above does not see the edges, where a custom bank's extension may undo the cancelling of its steps. */
export function checkCoefficients(bank: Bank, { data }: Plane): void {
  for (let index = 0; index < data.length; index++) {
    if (Math.abs(data[index]) >= COEFFICIENT_LIMIT) throw overflow(bank, `overflows: it gave ${data[index]}`);
  }
}

function overflow(bank: Bank, what: string): IwtError {
  return new IwtError(
    'invalid-transform',
    `bank ${bank.name} ${what}, and the limit is 2^23; use fewer levels or smaller taps`,
  );
}

/** The factor by which one level scales a flat plane; 1 for a bank that leaves no brightness to restore. */
export function lowBandGain(bank: Bank): number {
  if (!('steps' in bank)) return 1;
  const gain = [...traceOutput(bank.steps, 0).filter.values()].reduce((sum, weight) => sum + weight, 0);
  return Math.abs(gain) < 1e-6 ? 1 : gain * gain;
}
