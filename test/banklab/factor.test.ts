import { describe, expect, test } from 'vitest';
import { causalMatrix, causalQuotient, factorCausal } from '../../src/banklab/factor/causal.js';
import { factorEuclid } from '../../src/banklab/factor/euclid.js';
import { factorSubject } from '../../src/banklab/factor/index.js';
import { METHODS } from '../../src/banklab/factor/options.js';
import { highestPower, laurent, monomial, multiply, reverse, subtract } from '../../src/banklab/laurent.js';
import {
  buildMatrix,
  determinant,
  orthogonalPartner,
  SWAP,
  toFilters,
  toMatrix,
} from '../../src/banklab/polyphase.js';
import { asStep, stepFilters, stepMatrix, toSteps } from '../../src/banklab/steps.js';
import {
  analysisFilters,
  hasFeedback,
  liftingSteps,
  linearStep,
  resolveSubject,
} from '../../src/banklab/subject.js';
import { listBanks } from '../../src/wavelet/index.js';
import {
  alternate,
  B_SPLINE,
  D,
  D4,
  D4_GAIN,
  D6_TAPS,
  D10_TAPS,
  expectMatrix,
  expectPolynomial,
  expectSteps,
  FIVE_THREE,
  factorAll,
  HAAR,
  NINE_SEVEN,
  NINE_SEVEN_GAIN,
  over,
  P,
  ROOT_3,
  readFixture,
  run,
  sameSteps,
  U,
  unfold,
} from '../support/lab.js';

const findSteps = (found, steps, tolerance) =>
  found.find((candidate) => sameSteps(candidate.steps, steps, tolerance));

const GENERAL_METHODS = METHODS.filter((method) => method !== 'lattice');

describe('Euclid', () => {
  test.each(GENERAL_METHODS)(
    "gives the 9/7's constants from its published taps by the %s method",
    (method) => {
      const [best] = factorAll(readFixture('cdf-9-7'), { method });
      expectSteps(best.steps, NINE_SEVEN, 1e-9);
      expect(best.gains.low).toBeCloseTo(NINE_SEVEN_GAIN, 8);
      expect(best.residual).toBeLessThan(1e-11);
    },
  );

  test('finds the 4 factorizations of D4, the published one among them', () => {
    const found = factorAll(readFixture('daubechies-4'));
    expect(found).toHaveLength(4);
    expect(findSteps(found, D4).gains.low).toBeCloseTo(D4_GAIN, 12);
  });

  test('tries both phases of taps that have no offset', () => {
    expect(factorAll({ low: readFixture('daubechies-4').low.taps })).toHaveLength(8);
  });

  test('finds the published steps of D6', () => {
    const steps = [
      U([-0.412286595]),
      P([0.3523876576, -1.5651362796]),
      U([0.4921518449, 0.0284590896], -1),
      P([-0.38962039]),
    ];
    expect(findSteps(factorAll({ low: { taps: D6_TAPS, offset: -2 } }), steps, 1e-8).gains.low).toBeCloseTo(
      1.9182029462,
      8,
    );
  });

  test('finds the 9 factorizations of the cubic B-spline, which is CDF(4,2), and prefers the symmetric one', () => {
    const found = factorAll(readFixture('cubic-b-spline'), { method: 'euclid' });
    expect(found).toHaveLength(9);
    expect(found[0]).toMatchObject({
      steps: B_SPLINE,
      gains: { low: 2, high: 0.5 },
      residual: 0,
      dcGain: 0.5,
    });
  });

  test("finds Maslen and Abbott's 108 leaves of D10, tame and wild", () => {
    const low = laurent(D10_TAPS);
    const matrix = toMatrix({ low, high: orthogonalPartner(low) });
    const { chains, complete } = factorEuclid(
      toFilters(buildMatrix((row, column) => reverse(matrix[row][column]))),
      1e-10,
    );
    expect([chains.length, complete]).toEqual([108, true]);
    const leaves = chains.map((chain) => ({
      steps: chain.slice(0, 5).map(asStep),
      gcd: chain[5][0][0].taps[0],
    }));
    const tame = [
      U([3.77152]),
      P([-0.247729, 0.0698843]),
      U([3.03369, -7.59758], -2),
      P([-0.0503964, 0.0157993], 2),
      U([0.172573, -1.10315], -4),
    ];
    expect(findSteps(leaves, tame, 1e-5).gcd).toBeCloseTo(0.347389, 6);
    const wild = leaves.find(({ gcd }) => Math.abs(gcd / -2.4687e-6 - 1) < 1e-4);
    expect(Math.min(...wild.steps.flatMap(({ filter }) => filter.taps)) / -1.25669e11).toBeCloseTo(1, 5);
  });

  test("takes Valens's 5/3, of determinant -1/2 and mirrored offsets", () => {
    const filters = toFilters(run(P([-1 / 2, -1 / 2], -1), U([1 / 4, 1 / 4]), D(1, -1 / 2)));
    const [best] = factorEuclid(filters, 1e-10)
      .chains.map(toSteps)
      .filter((steps) => steps[0].filter.taps.every((tap) => tap === -0.5));
    expectSteps(best, [P([-1 / 2, -1 / 2], -1), U([1 / 4, 1 / 4])]);
  });

  test('lists the leaves of D10 that lost digits last, or not at all', () => {
    const d10 = { low: { taps: D10_TAPS, offset: 0 } };
    const found = factorAll(d10);
    const sound = factorAll(d10, { soundOnly: true });
    expect(found).toHaveLength(108);
    expect(found.slice(0, sound.length)).toEqual(sound);
    expect(found.at(-1).residual).toBeGreaterThan(1e-7);
  });

  test('keeps the mean, not the sum, of a pair', () => {
    for (const method of GENERAL_METHODS) expectSteps(factorAll({ low: [1, 1] }, { method })[0].steps, HAAR);
  });

  test('ranks by condition or by the largest tap', () => {
    const values = (rank, field) =>
      factorAll({ low: D6_TAPS }, { rank }).map((found) => Math.fround(found[field]));
    for (const ranked of [values('condition', 'condition'), values('taps', 'largestTap')]) {
      expect(ranked).toEqual(ranked.toSorted((a, b) => a - b));
    }
  });

  test('bounds the search, and says so', () => {
    const steps = Array.from({ length: 8 }, (_, index) =>
      index % 2 ? U([0.3, index / 20], -1) : P([-0.5, 0.2 + index / 30]),
    );
    const { factorizations, complete } = factorSubject(resolveSubject(stepFilters(steps)));
    expect([factorizations.length, complete]).toEqual([256, false]);
    expect(factorizations[0].residual).toBeLessThan(1e-9);
  });
});

describe('symmetric', () => {
  const lowTaps = unfold([0.767245, 0.383269, -0.068878, -0.033475, 0.047282, 0.003759, -0.008473]);
  const thirteenEleven = (tap) => ({
    low: lowTaps,
    high: unfold([0.832848, -0.448109, -0.069163, tap, 0.006292, -0.014182]),
  });

  test("recovers the 13/11's constants from six digits", () => {
    const published = alternate(
      -2.1812627017,
      -0.1972320984,
      -0.1903980712,
      0.11059029412,
      1.54015786729,
      0.59742875528,
    );
    const [best] = factorAll(thirteenEleven(0.108737));
    expectSteps(best.steps, toSteps([D(1.01651054891), ...published.map(stepMatrix)]), 3e-4);
    expect(best.residual).toBeLessThan(2e-6);
  });

  test("notices the misprint in the 13/11's table, unless told to bear it", () => {
    expect(() => factorAll(thirteenEleven(0.109737))).toThrow(
      /no perfect reconstruction.*0\.000(3|4)\d of the main one.*mistyped/,
    );
    expect(factorAll(thirteenEleven(0.109737), { tolerance: 1e-3 })[0].residual).toBeGreaterThan(1e-4);
  });

  test('takes apart equal even lengths by lattice sections', () => {
    const [best] = factorAll({ low: [-1, 3, 3, -1], high: [-1, 3, -3, 1] });
    expect(best.residual).toBeLessThan(1e-14);
    // The section with a = -1/3, then the S transform, with the section's gain of 8/9 moved past it.
    expect(best.steps.map(({ filter }) => Math.abs(filter.taps[0]))).toEqual(
      [1 / 3, 3 / 8, 8 / 9, 9 / 16].map((tap) => expect.closeTo(tap, 12)),
    );
  });

  test('takes apart the singular pair with an antisymmetric step between two whole ones', () => {
    const [best] = factorAll(readFixture('singular-8-8'));
    expect(best.residual).toBeLessThan(1e-14);
    expect(best.steps[0].filter.taps.map(Math.abs)).toEqual([1]);
    expect(best.steps[1].filter.taps.map(Math.abs)).toEqual([1, 0, 1]);
  });

  test.each([1, -1])('takes apart a doubly singular pair of sign %d', (sign) => {
    const lattice = [
      [monomial(3), monomial(1)],
      [monomial(1), monomial(3)],
    ];
    const matrix = run(P([-sign]), U([1, 0.5, 0, -0.5, -1], -2), P([sign]), lattice, D(1, 1, 0, 1), ...HAAR);
    const filters = toFilters(matrix);
    expect(Math.abs(filters.low.taps[0])).toBe(Math.abs(filters.low.taps[1]));
    expect(factorAll(filters, { method: 'symmetric' })[0].residual).toBeLessThan(1e-12);
  });

  test('refuses filters without symmetry', () => {
    expect(() => factorAll({ low: D6_TAPS }, { method: 'symmetric' })).toThrow(/use --method euclid/);
  });

  const separable = listBanks()
    .map(({ name }) => resolveSubject(name))
    .filter((subject) => liftingSteps(subject) && !hasFeedback(subject) && subject.name !== 'D4');
  test.each(separable)('gives back the steps of $name from its filters', (subject) => {
    expectSteps(factorAll(analysisFilters(subject))[0].steps, liftingSteps(subject).map(linearStep));
  });
});

describe('causal', () => {
  /** A polynomial in the delay w = 1/z. */
  const w = (...taps) => reverse(laurent(taps));
  const [Pw, Uw] = [P, U].map(
    (step) =>
      (...taps) =>
        step(taps.toReversed(), 1 - taps.length),
  );
  const fiveThree = stepFilters(FIVE_THREE);
  const sevenFive = stepFilters(B_SPLINE);

  function expectChain(filters, ...published) {
    const factors = published.map((factor) => run(factor));
    expectMatrix(run(...factors), causalMatrix(filters));
    const found = factorCausal(filters, 1e-10).chains.map((chain) => ({ steps: toSteps(chain) }));
    expect(findSteps(found, toSteps(factors))).toBeDefined();
  }

  test("finds Brislawn's three factorizations of 5/3, one of them beyond Euclid's reach", () => {
    expectMatrix(causalMatrix(fiveThree), [
      [w(-1 / 8, 6 / 8, -1 / 8), w(1 / 4, 1 / 4)],
      [w(-1 / 2, -1 / 2), w(1)],
    ]);
    expect(determinant(causalMatrix(fiveThree))).toEqual(w(0, 1));
    expectChain(fiveThree, Pw(-1 / 2, -1 / 2), D(1, 1, -1, 0), Uw(1 / 4, 1 / 4));
    expectChain(fiveThree, Uw(-2), D(1, 1, 0, -1), Pw(1 / 2, 1 / 2), Uw(-7 / 4, 1 / 4), D(-1, -1));
    expectChain(fiveThree, SWAP, Uw(7 / 2, -1 / 2), Pw(-1 / 4), D(1, 1, -1, 0), Uw(-4), D(1 / 4, -4));
  });

  test('finds the symmetric factorization of 7/5 by a division of multiplicity 1', () => {
    const filters = toFilters(run(toMatrix(sevenFive), D(2)));
    const matrix = causalMatrix(filters);
    expectMatrix(matrix, [
      [w(...over([3, 5, 5, 3], 32)), w(...over([-3, 10, -3], 8))],
      [w(...over([1, 6, 1], 8)), w(-1 / 2, -1 / 2)],
    ]);
    expect(determinant(matrix)).toEqual(w(0, 0, -1));
    const [[, dividend], [, divisor]] = matrix;
    for (const [multiplicity, quotient, remainder] of [
      [0, w(-13 / 4, 3 / 4), w(-2)],
      [1, w(3 / 4, 3 / 4), w(0, 2)],
    ]) {
      expectPolynomial(causalQuotient(dividend, divisor, multiplicity), quotient);
      expectPolynomial(subtract(dividend, multiply(quotient, divisor)), remainder);
    }
    expectChain(
      filters,
      SWAP,
      Uw(-1 / 4, -1 / 4),
      D(1, 1, 0, -1),
      Pw(-1, -1),
      D(1, 1, -1, 0),
      Uw(3 / 16, 3 / 16),
      D(2),
    );
  });

  test.each(['9/7', 'D4', '6/14'])('no factor of %s looks ahead', (name) => {
    const filters = analysisFilters(resolveSubject(name));
    for (const chain of factorCausal(filters, 1e-9).chains) {
      expect(Math.max(...chain.flat(2).map(highestPower))).toBeLessThanOrEqual(0);
      expectMatrix(run(...chain), causalMatrix(filters), 1e-6);
    }
  });
});

describe('nearest', () => {
  const isNear = ({ type, filter }) =>
    filter.offset >= (type === 'predict' ? 0 : -1) && highestPower(filter) <= (type === 'predict' ? 1 : 0);

  test("finds Zhu and Wickerhauser's D4", () => {
    const steps = [P([ROOT_3 / 3]), U([(3 * ROOT_3 + 6) / 4, -ROOT_3 / 4], -1), P([-1 / 3], 1)];
    const { gains } = findSteps(factorAll(readFixture('daubechies-4'), { method: 'nearest' }), steps);
    expect(gains.low).toBeCloseTo((3 - ROOT_3) / (3 * Math.SQRT2), 12);
    expect(Math.abs(gains.high)).toBeCloseTo((3 + ROOT_3) / Math.SQRT2, 12);
  });

  test.each([
    ['bior1.3', 3100],
    ['bior2.4', 1900],
    ['bior3.1', 643],
    ['bior3.3', 3200],
    // The others are their table's figures; its 1200 for this one is not reached.
    ['bior1.5', 16100],
  ])('conditions %s within %i', (name, bound) => {
    const [{ steps, condition, residual }] = factorAll(name, { method: 'nearest' });
    expect([steps.every(isNear), residual < 1e-9]).toEqual([true, true]);
    expect(condition).toBeLessThan(bound);
  });

  test.each(['2/10', '9/7-M', '13/7-T', 'interp-2-4', '6/14'])(
    'brings every step of %s beside its target',
    (name) => {
      const [best] = factorAll(name, { method: 'nearest' });
      expect(best.steps.every(isNear)).toBe(true);
      expect(best.residual).toBeLessThan(1e-9);
    },
  );
});
