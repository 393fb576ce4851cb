// Integers cannot be scaled, but four steps multiply one channel by K and the other by 1/K (Daubechies and Sweldens,
// "Factoring Wavelet Transforms into Lifting Steps", 7.3).
import { refuse } from '../base/json-fields.js';
import { dot } from '../color/matrix.js';
import { degree, type Laurent, ONE, oneNorm, reciprocal, scale, sum } from './laurent.js';
import { leastBy } from './lists.js';
import { IDENTITY, product } from './polyphase.js';
import { mergeSteps, type Step, stepFilters, stepMatrix } from './steps.js';

const SAME_GAIN = 1e-9;

/** The steps that multiply s by `factor` and divide d by it. They start with any step of one tap. */
export function gainSteps(factor: number, first: Step = { type: 'predict', filter: ONE }): Step[] {
  const { type, filter } = first;
  const [k, other] = type === 'predict' ? [factor, 'update' as const] : [1 / factor, 'predict' as const];
  return [
    first,
    { type: other, filter: scale(reciprocal(filter), k - 1) },
    { type, filter: scale(filter, -1 / k) },
    { type: other, filter: scale(reciprocal(filter), k - k * k) },
  ];
}

/**
 * Steps with the same filters, scaled so that the low-pass has this DC gain. Between two steps the outer two of the
 * four merge with their neighbours, and after a step of one tap the first can cancel it. The quietest place wins.
 */
export function withDcGain(steps: readonly Step[], dcGain: number): Step[] {
  const { low } = stepFilters(steps);
  if (Math.abs(sum(low.taps)) < SAME_GAIN * oneNorm(low))
    refuse('the low-pass filter passes no DC, so it has no gain to set');
  const factor = dcGain / sum(low.taps);
  if (Math.abs(factor - 1) < SAME_GAIN) return [...steps];
  if (steps.length === 0) return gainSteps(factor);
  const candidates = steps.flatMap(({ type, filter }, index) => {
    const later = steps.slice(index + 1).map((step) => ({
      ...step,
      filter: scale(step.filter, factor ** (step.type === 'update' ? 2 : -2)),
    }));
    const openings: Laurent[] = degree(filter) === 0 ? [scale(filter, -1), ONE] : [ONE];
    return openings.map((opening) =>
      mergeSteps([...steps.slice(0, index + 1), ...gainSteps(factor, { type, filter: opening }), ...later]),
    );
  });
  // Single precision lets equals tie.
  return leastBy(candidates, (candidate) => Math.fround(roundingNoise(candidate)));
}

/** The variance that rounding adds to a pair of coefficients, in units of that of one rounding. */
function roundingNoise(steps: readonly Step[]): number {
  let later = IDENTITY;
  let noise = 0;
  for (const step of steps.toReversed()) {
    const target = Number(step.type === 'predict');
    if (!step.filter.taps.every(Number.isInteger))
      noise += sum(later.map((row) => dot(row[target].taps, row[target].taps)));
    later = product(later, stepMatrix(step));
  }
  return noise;
}
