// Polynomials and steps as people write them.
import type { LiftingStep } from '../wavelet/index.js';
import { dyadicDivisor } from './bank-form.js';
import type { Lattice, LatticeStep } from './lattices/bank.js';
import { type Laurent, laurent, reverse, scale } from './laurent.js';
import type { Matrix } from './polyphase.js';
import { asStep, isSwap, type Step } from './steps.js';

export const formatNumber = (value: number, digits = 10): string => String(Number(value.toPrecision(digits)));

/** Joins weighted terms as in `a - 2*b`. A term with no name is a constant. */
function formatSum(terms: readonly (readonly [number, string])[]): string {
  const parts = terms
    .filter(([weight]) => weight !== 0)
    .map(([weight, name]) => {
      const size = formatNumber(Math.abs(weight));
      return `${weight < 0 ? '-' : '+'} ${size === '1' && name ? name : [size, name].filter(Boolean).join('*')}`;
    });
  return parts.join(' ').replace(/^\+ /, '').replace(/^- /, '-') || '0';
}

function overDivisor(numerator: string, divisor: number): string {
  if (divisor === 1) return numerator;
  return `${numerator.includes(' ') ? `(${numerator})` : numerator} / ${divisor}`;
}

/** `(-z^-1 + 6 - z) / 8` */
export function formatPolynomial(p: Laurent, variable = 'z'): string {
  const divisor = dyadicDivisor(p) ?? 1;
  const power = (exponent: number): string =>
    exponent === 0 ? '' : exponent === 1 ? variable : `${variable}^${exponent}`;
  return overDivisor(
    formatSum(p.taps.map((tap, index) => [tap * divisor, power(p.offset + index)])),
    divisor,
  );
}

/** `[-1, 2, 6, 2, -1] / 8` */
export function formatTaps(p: Laurent, digits?: number): string {
  const divisor = dyadicDivisor(p);
  const taps = scale(p, divisor ?? 1).taps.map((tap) => (divisor ? tap : formatNumber(tap, digits)));
  return `[${taps.join(', ')}]${divisor && divisor > 1 ? ` / ${divisor}` : ''}`;
}

/** `n-1`, `2n`, `2n+3` */
export const formatIndex = (base: string, offset: number): string =>
  offset === 0 ? base : `${base}${offset > 0 ? '+' : ''}${offset}`;

/** `d[n] += bfloor((-s[n] - s[n+1]) / 2)` */
export function formatStep({ type, taps, offset, divisor, rounding, feedback }: LiftingStep): string {
  const [target, source] = type === 'predict' ? 'ds' : 'sd';
  const terms = (weights: readonly number[], channel: string, first: number): [number, string][] =>
    weights.map((weight, index) => [weight, `${channel}[${formatIndex('n', first + index)}]`]);
  const value = overDivisor(
    formatSum([...terms(taps, source, offset), ...terms(feedback, target, 1)]),
    divisor,
  );
  const whole = divisor === 1 && [...taps, ...feedback].every(Number.isInteger);
  return `${target}[n] += ${whole ? value : `${rounding}(${value})`}`;
}

/** `d[i,j] += bceil((-s[i-1,j] - ...) / 4)`, or `x[4n+1] += -x[4n]` */
export function formatLatticeStep(lattice: Lattice, { target, taps, rounding }: LatticeStep): string {
  const sample = (channel: number, across: number, down: number): string =>
    lattice === 'quincunx'
      ? `${'sd'[channel]}[${formatIndex('i', across)},${formatIndex('j', down)}]`
      : `x[${formatIndex(`${lattice}n`, target + across)}]`;
  const divisor = dyadicDivisor(laurent(taps.map(({ weight }) => weight)));
  const terms = taps.map(
    ({ across, down, weight }) => [weight * (divisor ?? 1), sample(1 - target, across, down)] as const,
  );
  const value = overDivisor(formatSum(terms), divisor ?? 1);
  return `${sample(target, 0, 0)} += ${divisor === 1 ? value : `${rounding}(${value})`}`;
}

/** `P[-0.5, -0.5]@0 U[0.25, 0.25]@-1`, to fit a row of a table. */
export const formatStepsBriefly = (steps: readonly Step[]): string =>
  formatSteps(steps, ({ taps }) => `[${taps.map((tap) => formatNumber(tap, 4)).join(', ')}]`);

/** `P[-1,-1]/2@0 U[1,1]/4@-1`, for dyadic steps. */
export const formatStepsExactly = (steps: readonly Step[]): string =>
  formatSteps(steps, (filter) => formatTaps(filter).replaceAll(' ', ''));

const formatSteps = (steps: readonly Step[], formatFilter: (filter: Laurent) => string): string =>
  steps
    .map(({ type, filter }) => `${type === 'predict' ? 'P' : 'U'}${formatFilter(filter)}@${filter.offset}`)
    .join(' ');

/** `P((-1 - w) / 2), D(w, 1), U((1 + w) / 4)`: factors in the order in which they act, in the delay w = 1/z. */
export function formatCausalChain(chain: readonly Matrix[]): string {
  const inDelays = (p: Laurent): string => formatPolynomial(reverse(p), 'w');
  const format = (factor: Matrix): string => {
    const step = asStep(factor);
    if (step) return `${step.type === 'predict' ? 'P' : 'U'}(${inDelays(step.filter)})`;
    const swap = Number(isSwap(factor));
    return `${swap ? 'swap, ' : ''}D(${inDelays(factor[0][swap])}, ${inDelays(factor[1][1 - swap])})`;
  };
  return chain
    .map(format)
    .join(', ')
    .split(', D(1, 1)')
    .join('')
    .replace(/^D\(1, 1\), /, '');
}
