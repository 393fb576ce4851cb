import { describe, expect, test } from 'vitest';
import { stepsToBank } from '../../src/banklab/bank-form.js';
import { checkBank } from '../../src/banklab/check.js';
import { conditionNumber, liftingCondition } from '../../src/banklab/condition.js';
import { laurent, modulate } from '../../src/banklab/laurent.js';
import { vanishingMoments } from '../../src/banklab/moments.js';
import { orthogonalPartner } from '../../src/banklab/polyphase.js';
import { stepFilters } from '../../src/banklab/steps.js';
import { analysisFilters, resolveSubject } from '../../src/banklab/subject.js';
import { listBanks } from '../../src/wavelet/index.js';
import {
  alternate,
  B_SPLINE,
  D,
  D4,
  D4_GAIN,
  D10_TAPS,
  FIVE_THREE,
  HAAR,
  NINE_SEVEN,
  NINE_SEVEN_GAIN,
  over,
  P,
  readFixture,
  run,
  U,
} from '../support/lab.js';

const check = (source) => checkBank(resolveSubject(source));
const checkSteps = (steps) => check(stepsToBank('test', steps));
const expectNear = (actual, expected, tolerance) =>
  expect(Math.abs(actual - expected), `${actual} for ${expected}`).toBeLessThanOrEqual(tolerance);

describe("Adams's filter parameters", () => {
  // Moments; coding gain at one level and six; selectivity and 1-norm, low and high; growth.
  test.each([
    ['5/3', 2, 2, 6.277, 9.579, 0.165, 0.192, 1.5, 2, 3.01],
    ['2/6', 3, 1, 5.651, 9.601, 0.134, 0.138, 1, 2.5, 2.64],
    ['SPB', 2, 1, undefined, undefined, 0.134, 0.217, 1, 2.75, 2.92],
    ['9/7-M', 4, 2, 6.181, 9.566, 0.129, 0.065, 1.5, 2.25, 3.04],
    ['2/10', 5, 1, 5.625, 9.615, 0.134, 0.062, 1, 2.781, 2.95],
    ['5/11-C', 4, 2, 6.28, 9.55, 0.165, 0.085, 1.5, 2.219, 3.24],
    ['5/11-A', 2, 2, 6.3, 9.603, 0.165, 0.131, 1.5, 2.109, 3.13],
    ['6/14', 3, 3, 5.885, 9.75, 0.035, 0.025, 1.25, 2.797, 3.17],
    ['SPC', 2, 1, undefined, undefined, 0.134, 0.255, 1, 3.125, 3.29],
    ['13/7-T', 4, 4, 6.241, 9.708, 0.062, 0.065, 1.625, 2.25, 3.17],
    ['13/7-C', 4, 2, 6.26, 9.735, 0.029, 0.065, 1.75, 2.25, 3.3],
    ['9/7-F', 4, 4, 5.916, 9.883, 0.043, 0.058, 1.698, 2.109, 4.98],
    ['6/14-A', 3, 1, 5.781, 9.713, 0.075, 0.072, 1.125, 2.652, 2.87],
    ['13/7-A', 2, 2, 6.182, 9.729, 0.025, 0.034, 1.75, 2.375, 3.31],
    ['S', 1, 1, 5.055, 8.254, 0.134, 0.536, 1, 2, 2],
  ])(
    '%s',
    (name, analysis, synthesis, oneLevel, sixLevels, lowSelectivity, highSelectivity, lowNorm, highNorm, growth) => {
      const { low, high, moments, codingGain, bitGrowth } = check(name);
      expect(moments).toEqual({ analysis, synthesis, exact: name !== '9/7-F' });
      expect(codingGain === undefined).toBe(oneLevel === undefined);
      if (codingGain) {
        expectNear(codingGain.oneLevel, oneLevel, 0.001);
        expectNear(codingGain.sixLevels, sixLevels, 0.001);
      }
      // The two reconstructed banks are known to fall up to 0.004 short of their published selectivity.
      const tolerance = name === '6/14-A' || name === '13/7-A' ? 0.0045 : 0.001;
      expectNear(low.selectivity, lowSelectivity, tolerance);
      expectNear(high.selectivity, highSelectivity, tolerance);
      expectNear(low.oneNorm, lowNorm, 0.001);
      expectNear(high.oneNorm, highNorm, 0.001);
      expectNear(bitGrowth, growth, 0.005);
      expectNear(low.dcGain, name === '9/7-F' ? 1.23 : 1, 0.001);
      expectNear(high.nyquistGain, { SPB: 2.5, SPC: 2.75, '9/7-F': 1.625 }[name] ?? 2, 0.001);
      if (/^\d/.test(name)) expect(`${low.length}/${high.length}`).toBe(name.split('-')[0]);
    },
  );

  // Regularity, analysis and synthesis; adds, shifts and multiplies; adds and shifts by Booth's method.
  test.each([
    ['5/3', [0, 1], [5, 2, 0], [5, 2]],
    ['2/6', [0, 1], [5, 2, 0], [5, 2]],
    // The thesis has 4 shifts and then 3, though replacing a multiplication can only add some.
    ['SPB', [], [7, 3, 1], [8, 4]],
    ['9/7-M', [0.142, 2], [8, 2, 1], [9, 3]],
    ['2/10', [0, 1.804], [7, 2, 2], [10, 6]],
    ['5/11-C', [0, 2.142], [10, 3, 0], [10, 3]],
    ['5/11-A', [0, 1.22], [10, 3, 0], [10, 3]],
    ['6/14', [1, 1.809], [10, 3, 1], [11, 5]],
    // The thesis has 5 shifts by Booth's method, which takes sharing them between the weights 4, 5 and 6.
    ['SPC', [], [8, 4, 2], [10, 7]],
    ['13/7-T', [0.841, 2], [10, 2, 2], [12, 4]],
    ['13/7-C', [0.809, 2], [10, 2, 2], [12, 4]],
    ['9/7-F', [1.034, 1.701], [12, 4, 4], [26, 18]],
  ])('the regularity and the cost of %s', (name, exponents, [adds, shifts, multiplies], booth) => {
    const { regularity = {}, operations } = check(name);
    expect(Object.keys(regularity)).toHaveLength(exponents.length);
    for (const [index, { atLeast, atMost }] of Object.values(regularity).entries()) {
      expectNear(atLeast, exponents[index], 0.001);
      expectNear(atMost, atLeast + 0.05, 0.0501);
    }
    expect(operations).toEqual({
      adds,
      shifts,
      multiplies,
      multiplierless: { adds: booth[0], shifts: booth[1] },
    });
  });

  test.each([
    ['D4', 0.55],
    ['db3', 1.088],
    ['db4', 1.618],
  ])("the upper bound is Daubechies's exponent for %s", (name, exponent) => {
    expectNear(check(name).regularity.synthesis.atMost, exponent, 0.001);
  });

  test('13/7-T rounds as on his photographs, and worse in four steps', () => {
    // He has 0.409 and 0.415 for two steps. He does not give his four, which have 0.540 and 0.536.
    const { roundingError } = check('13/7-T');
    expectNear(roundingError, 0.412, 0.01);
    const inFour = [
      P([-1 / 2, -1 / 2]),
      P(over([1, -1, -1, 1], 16), -1),
      U([1 / 4, 1 / 4], -1),
      U(over([-1, 1, 1, -1], 32), -2),
    ];
    expect(checkSteps(inFour).roundingError).toBeGreaterThan(1.25 * roundingError);
  });

  test('the misprints in the new designs show in their coding gain', () => {
    const thirteenSeven = checkSteps([P(over([3, -19, -19, 3], 32), -1), U(over([-1, 5, 5, -1], 32), -2)]);
    const sixFourteen = checkSteps([
      P([-1]),
      U(over([1, 16, -1], 32), -1),
      P(over([-1, 1, 0, -1, 1], 32), -2),
    ]);
    expectNear(thirteenSeven.codingGain.sixLevels, 8.979, 0.001);
    expectNear(sixFourteen.codingGain.sixLevels, 8.138, 0.001);
    expect(sixFourteen.moments).toMatchObject({ analysis: 1, synthesis: 1 });
  });
});

describe('vanishing moments', () => {
  test.each([
    ['TS', 3, 1],
    ['S+P', 2, 1],
    ['(2,2)', 2, 2],
    ['(4,2)', 4, 2],
    ['(2,4)', 2, 4],
    ['(4,4)', 4, 4],
    ['(6,2)', 6, 2],
    ['(2+2,2)', 4, 2],
    ['D4', 2, 2],
    ['9/7', 4, 4],
    ['CRF', 4, 2],
    ['2/14', 7, 1],
    ['9/7-case5', 4, 2],
    ['9/7-case11', 2, 4],
  ])('%s has (%d,%d)', (name, analysis, synthesis) => {
    expect(check(name).moments).toEqual({ analysis, synthesis, exact: true });
  });

  test("Strutz and Rennert's weights in √7 have (2,2), and their dyadic stand-ins none exactly", () => {
    const root = Math.sqrt(7);
    expect(checkSteps(alternate(-1, (2 - root) / 6, (root - 1) / 4, 1 / 2)).moments).toEqual({
      analysis: 2,
      synthesis: 2,
      exact: true,
    });
    expect(vanishingMoments(analysisFilters(resolveSubject('97v1a')).high, 1e-8)).toBe(0);
  });

  test("one wrong digit in the 9/7's γ, or D4's printed offsets, lose them", () => {
    const { low, high } = stepFilters(NINE_SEVEN.with(2, P([0.8819110762, 0.8819110762])));
    expect([high, modulate(low)].map((filter) => vanishingMoments(filter, 1e-5))).toEqual([0, 0]);
    const printed = [D4[0], U(D4[1].filter.taps.toReversed(), -1), P([1], 1)];
    expect(checkSteps(printed).moments.analysis).toBe(1);
  });

  test('a long filter gets no more than it has', () => {
    expect(vanishingMoments(orthogonalPartner(laurent(D10_TAPS)), 1e-3)).toBe(5);
  });
});

describe("Chrysafis and Ortega's banks", () => {
  test.each([
    ['2/2', 0],
    ['2/6', 2],
    ['2/10', 4],
    ['5/3', 2],
    ['9/3', 4],
    ['9/7', 4],
    ['13/7', 6],
    ['CRF', 6],
    ['13/11', 8],
  ])('%s holds %d rows', (name, rows) => {
    expect(check(name).rowsOfMemory).toBe(rows);
  });

  test("two rows of the paper's table do not follow from its formula", () => {
    // It lists 4, from a first delay of 1 where the prediction looks 2 ahead.
    expect(check('(4,2)').rowsOfMemory).toBe(5);
    // It lists 7, from a look-back of 1 that the first prediction does not have.
    expect(check('5/11').rowsOfMemory).toBe(6);
  });

  test.each([
    ['2/6', 'high', [1, 1, -8, 8, -1, -1], 8],
    ['2/10', 'high', [-3, -3, 22, 22, -128, 128, -22, -22, 3, 3], 128],
    ['9/3', 'low', [3, -6, -16, 38, 90, 38, -16, -6, 3], 128],
    ['5/11', 'high', [-1, 2, 7, 0, -70, 124, -70, 0, 7, 2, -1], 128],
    ['CRF', 'low', [-1, 0, 14, -16, -31, 80, 164, 80, -31, -16, 14, 0, -1], 256],
  ])('%s has the listed %s-pass', (name, band, taps, divisor) => {
    expect(analysisFilters(resolveSubject(name))[band].taps).toEqual(over(taps, divisor));
  });
});

describe("Zhu and Wickerhauser's condition numbers", () => {
  test.each([
    ['9/7', NINE_SEVEN, NINE_SEVEN_GAIN, 1.32, 204.47],
    ['D4', D4, D4_GAIN, 1, 76.79],
    ['cubic B-spline', B_SPLINE, 2, 4, 55.52],
    ['Haar', HAAR, Math.SQRT2, 1, 8.59],
    ['CDF(2,2)', FIVE_THREE, Math.SQRT2, 2, 8.59],
    ['CDF(4,2)', B_SPLINE, 2 * Math.SQRT2, 8, 111.05],
    ['CDF(1,3)', [P([-1]), U([1 / 16, 1 / 2, -1 / 16], -1)], Math.SQRT2, 1.28, 8.72],
    ['CDF(2,4)', [FIVE_THREE[0], U(over([-3, 19, 19, -3], 64), -2)], Math.SQRT2, 2, 8.71],
  ])('%s', (name, steps, gain, ofMatrix, ofSteps) => {
    expectNear(conditionNumber(run(...steps, D(gain))), ofMatrix, 0.005);
    expectNear(liftingCondition(steps, gain), ofSteps, 0.005);
    // The report is always at DC gain √2, which the paper's B-spline row is not.
    if (name === 'cubic B-spline') return;
    expect(checkSteps(steps)).toMatchObject({
      condition: expect.closeTo(ofMatrix, 2),
      liftingCondition: expect.closeTo(ofSteps, 2),
    });
  });
});

describe('the report', () => {
  test("applies JPEG 2000's rule for reversible banks", () => {
    expect(check('5/3').jpeg2000).toEqual({ dyadic: true, unitGain: true });
    expect(check('2/10').jpeg2000).toEqual({ dyadic: true, unitGain: true });
    expect(check('9/7').jpeg2000).toEqual({ dyadic: false, unitGain: false });
    expect(checkSteps(B_SPLINE)).toMatchObject({
      jpeg2000: { dyadic: true, unitGain: false },
      notes: [expect.stringMatching(/0\.5 scales the LL band by 0\.25/)],
    });
  });

  test('names the symmetry of each filter', () => {
    const symmetries = (name) => [check(name).low.symmetry, check(name).high.symmetry];
    expect(['5/3', '2/6', 'D4'].map(symmetries)).toEqual([
      ['symmetric', 'symmetric'],
      ['symmetric', 'antisymmetric'],
      ['none', 'none'],
    ]);
  });

  test('judges taps by their determinant', () => {
    expect(check(readFixture('cdf-9-7'))).toMatchObject({
      reconstructs: true,
      condition: expect.closeTo(1.32, 2),
    });
    const broken = check({ low: [1, 2, 1], high: [1, -2, 1] });
    expect(broken).toMatchObject({
      reconstructs: false,
      mismatch: 1 / 6,
      notes: [expect.stringMatching(/no perfect reconstruction/)],
    });
    expect(broken.codingGain).toBeUndefined();
  });

  test('says how deep the samples may be', () => {
    expect(checkSteps([P([-1]), U([2])])).toMatchObject({
      reconstructs: true,
      maxDepth: expect.toSatisfy((depth) => depth > 0 && depth < 16),
    });
    expect(checkSteps(alternate(100, 100))).toMatchObject({ reconstructs: false, maxDepth: 0 });
    expect(() => checkSteps(alternate(1e9, 1e9, 1e9))).toThrow(/overflow on any image/);
  });

  test.each(listBanks())('has figures or a reason for $name', ({ name, encodable }) => {
    const report = check(name);
    expect([report.reconstructs, report.maxDepth]).toEqual(encodable ? [true, 16] : [undefined, undefined]);
    if (!report.low && !report.channels)
      expect(report.notes[0]).toMatch(/no one pair of filters describes it/);
    expect(JSON.stringify(report)).not.toContain('null');
  });
});

test("the 9/7-F's last step reads the final details, not the first as Adams's table prints it", () => {
  const lowPass = (bank) => analysisFilters(resolveSubject(bank)).low.taps;
  const dcGain = (taps) => taps.reduce((total, tap) => total + tap);
  // Two updates from the same details are one, and the second prediction then never reaches the low band.
  const misprinted = lowPass({
    steps: [
      { type: 'predict', taps: [-203, -203], offset: 0, divisor: 128 },
      { type: 'update', taps: [1817 - 217, 1817 - 217], offset: -1, divisor: 4096 },
    ],
  });
  expect([misprinted.length, dcGain(misprinted)]).toEqual([5, expect.closeTo(-0.697, 3)]);
  expect([lowPass('9/7-F').length, dcGain(lowPass('9/7-F'))]).toEqual([9, expect.closeTo(1.23, 3)]);
});
