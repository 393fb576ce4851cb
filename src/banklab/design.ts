// Families of banks whose steps follow from their vanishing moments.
import { Matrix as DenseMatrix, solve } from 'ml-matrix';
import { IwtError } from '../errors.js';
import type { BankJson } from '../wavelet/index.js';
import { stepsToBank, stepToJson } from './bank-form.js';
import { type Laurent, laurent, modulate, shift, sum } from './laurent.js';
import { roundSteps, type Step, stepFilters } from './steps.js';

/** Up to here the taps are exact in 24 bits. */
const MAX_MOMENTS = 8;
/** Only beside a pole of their formulas do the 9/7 family's weights pass this. */
const MAX_WEIGHT = 1e6;

/**
 * Sweldens, "The Lifting Scheme": a prediction that gives the analysis high-pass `analysis` vanishing moments, then
 * an update that gives the synthesis high-pass `synthesis` of them.
 */
export function designInterpolating(analysis: number, synthesis: number): BankJson {
  if (![analysis, synthesis].every((count) => count % 2 === 0 && count >= 2 && count <= MAX_MOMENTS)) {
    throw new IwtError(
      'invalid-option',
      `an interpolating bank has even numbers of moments from 2 to ${MAX_MOMENTS}, not ${analysis},${synthesis}`,
    );
  }
  const lazy = stepFilters([]);
  const predict = momentStep('predict', 1 - analysis / 2, analysis, lazy.high, lazy.low);
  // The synthesis high-pass is the analysis low-pass with every other sign changed.
  const { low, high } = stepFilters([predict]);
  const update = momentStep('update', -synthesis / 2, synthesis, modulate(low), modulate(high));
  // The literature subtracts the rounded prediction, so its ties go down.
  return {
    name: `interp-${analysis}-${synthesis}`,
    extension: 'symmetric',
    steps: [stepToJson(predict, 'bceil'), stepToJson(update)],
  };
}

/** The step of `count` taps that makes the first `count` moments of target + step·source vanish. */
function momentStep(
  type: Step['type'],
  offset: number,
  count: number,
  target: Laurent,
  source: Laurent,
): Step {
  const orders = Array.from({ length: count }, (_, order) => order);
  const moment = (filter: Laurent, order: number): number =>
    sum(filter.taps.map((tap, index) => tap * (filter.offset + index) ** order));
  const effects = orders.map((order) =>
    orders.map((tap) => moment(shift(source, 2 * (offset + tap)), order)),
  );
  const taps = solve(effects, DenseMatrix.columnVector(orders.map((order) => -moment(target, order))));
  // The exact solution is dyadic.
  return roundSteps([{ type, filter: laurent(taps.to1DArray(), offset) }], 24)[0];
}

/**
 * Strutz, "Lifting Parameterisation of the 9/7 Wavelet Filter Bank": with two of its eight moments given up, the
 * first of the 9/7's four weights is free.
 */
export function designNineSeven(alpha: number, analysis: number, synthesis: number): BankJson {
  const moments = `${analysis},${synthesis}`;
  if (moments !== '4,2' && moments !== '2,4') {
    throw new IwtError('invalid-option', `the 9/7 family has the moments 4,2 or 2,4, not ${moments}`);
  }
  const weights = moments === '4,2' ? fourTwoWeights(alpha) : twoFourWeights(alpha);
  if (!weights.every((weight) => Math.abs(weight) < MAX_WEIGHT && weight !== 0)) {
    throw new IwtError(
      'invalid-option',
      `the 9/7 family with (${moments}) moments has no member at alpha ${alpha}; the useful ones lie between -3 and -0.53`,
    );
  }
  const steps = weights.map((weight, index): Step => {
    const taps = [weight, weight].map((tap) => Number(tap.toPrecision(15)));
    return index % 2
      ? { type: 'update', filter: laurent(taps, -1) }
      : { type: 'predict', filter: laurent(taps) };
  });
  return stepsToBank(`9/7 (${moments}) alpha ${Number(alpha.toPrecision(6))}`, steps);
}

function fourTwoWeights(alpha: number): number[] {
  const t = 2 * alpha + 1;
  const delta = ((8 * alpha ** 2 + 6 * alpha + 3) * (4 * alpha + 1)) / (16 * t ** 3);
  return [alpha, -1 / (4 * t ** 2), -(t ** 2) / (4 * alpha + 1), delta];
}

/**
 * The paper lists cases but no formula. Here γ puts a zero of the high-pass at DC, δ one of the low-pass at
 * Nyquist, and doubling the latter is a quadratic in β, of whose roots the paper's cases take this one.
 */
function twoFourWeights(alpha: number): number[] {
  const [t, m] = [1 + 2 * alpha, 1 - 2 * alpha];
  const [a, b, c] = [4 * t * m ** 2, t * (4 * alpha - 3), 3 / 2];
  const beta = (-b + Math.sqrt(b ** 2 - 4 * a * c)) / (2 * a);
  const gamma = -t / (2 + 4 * beta * t);
  const lowAtNyquist = 1 - 2 * beta * m;
  return [alpha, beta, gamma, lowAtNyquist / (2 * (m - 2 * gamma * lowAtNyquist))];
}
