import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { factorSubject } from '../../src/banklab/factor/index.js';
import { largestTap, laurent, monomial, subtract } from '../../src/banklab/laurent.js';
import { diagonal } from '../../src/banklab/polyphase.js';
import { multiplyOut, stepMatrix } from '../../src/banklab/steps.js';
import { resolveSubject } from '../../src/banklab/subject.js';

export const P = (taps, offset = 0) => ({ type: 'predict', filter: laurent(taps, offset) });
export const U = (taps, offset = 0) => ({ type: 'update', filter: laurent(taps, offset) });
export const D = (low, high = 1 / low, lowPower = 0, highPower = 0) =>
  diagonal(monomial(low, lowPower), monomial(high, highPower));

/** The matrix of steps and matrices, given in the order in which they act. */
export const run = (...factors) =>
  multiplyOut(factors.map((factor) => (factor.type ? stepMatrix(factor) : factor)));

export const over = (taps, divisor) => taps.map((tap) => tap / divisor);

/** A symmetric filter of odd length, from its taps from the centre outward. */
export const unfold = (taps) => [...taps.slice(1).reverse(), ...taps];

export const distance = (a, b) => largestTap(subtract(a, b));

export function expectPolynomial(actual, expected, tolerance = 1e-12) {
  expect(distance(actual, expected), JSON.stringify(actual)).toBeLessThanOrEqual(tolerance);
}

export function expectMatrix(actual, expected, tolerance = 1e-12) {
  for (const [index, entry] of actual.flat().entries())
    expectPolynomial(entry, expected.flat()[index], tolerance);
}

export const sameSteps = (a, b, tolerance = 1e-9) =>
  a.length === b.length &&
  a.every(
    (step, index) => step.type === b[index].type && distance(step.filter, b[index].filter) <= tolerance,
  );

export function expectSteps(actual, expected, tolerance = 1e-9) {
  expect(sameSteps(actual, expected, tolerance), JSON.stringify(actual)).toBe(true);
}

/** Every factorization of a bank's name or JSON form, best first. */
export const factorAll = (source, options = {}) =>
  factorSubject(resolveSubject(source), options).factorizations;

export const readFixture = (name) => JSON.parse(readFileSync(`fixtures/banks/${name}.json`, 'utf8'));

/** Steps of two equal taps, prediction and update in turn. */
export const alternate = (...weights) => weights.map((a, index) => (index % 2 ? U([a, a], -1) : P([a, a])));

export const ROOT_3 = Math.sqrt(3);
export const NINE_SEVEN = alternate(-1.586134342, -0.05298011854, 0.8829110762, 0.4435068522);
export const NINE_SEVEN_GAIN = 1.149604398;
export const FIVE_THREE = alternate(-1 / 2, 1 / 4);
export const HAAR = [P([-1]), U([1 / 2])];
export const D4 = [P([-ROOT_3]), U([ROOT_3 / 4, (ROOT_3 - 2) / 4]), P([1], -1)];
export const D4_GAIN = (ROOT_3 + 1) / Math.SQRT2;
export const B_SPLINE = [U([-1 / 4, -1 / 4], -1), P([-1, -1]), U([3 / 16, 3 / 16], -1)];

const root = Math.sqrt(5 + 2 * Math.sqrt(10));
export const D6_TAPS = [
  [1, 1, 1],
  [5, 1, 3],
  [10, -2, 2],
  [10, -2, -2],
  [5, 1, -3],
  [1, 1, -1],
].map(([a, b, c]) => (Math.SQRT2 * (a + b * Math.sqrt(10) + c * root)) / 32);
export const D10_TAPS = [
  0.160102397974193, 0.60382926979719, 0.724308528437773, 0.138428145901321, -0.242294887066382,
  -0.032244869584638, 0.077571493840046, -0.006241490212798, -0.012580751999082, 0.003335725285474,
];
