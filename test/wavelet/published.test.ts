// The separable banks against the values and properties that their papers give.
import { describe, expect, test } from 'vitest';
import { peakCoefficient } from '../../src/wavelet/growth.js';
import { bankToJson, lowBandGain, resolveBank, synthesizeLevel } from '../../src/wavelet/index.js';
import { analyzed, analyzeLine, planeOf, randomIntegers } from '../support/planes.js';
import { BANDS, SIGNAL } from './thesis-vectors.js';

const SHORT_SIGNAL = [12, 15, 40, 37, 200, 180, 90, 91, 7, 0];

/** The weights of input samples -12 to 12 about an output, times `scale`, without the zeros at the ends. */
function taps(bank, band, scale) {
  const centre = band === 'low' ? 24 : 25;
  const weights = Array.from({ length: 25 }, (_, index) => {
    const impulse = Array.from({ length: 48 }, (_, x) => (x === centre + index - 12 ? scale : 0));
    return analyzeLine(bank, impulse)[band][12];
  });
  return weights.slice(weights.findIndex(Boolean), weights.findLastIndex(Boolean) + 1);
}

/** Zeros of the high-pass at DC, and of the low-pass at Nyquist. */
function moments(bank) {
  const count = (weights) => {
    const terms = (power) => weights.map((weight, x) => weight * (x - (weights.length - 1) / 2) ** power);
    const vanishes = (values) =>
      Math.abs(values.reduce((a, b) => a + b)) < 1e-4 * values.reduce((a, b) => a + Math.abs(b), 0);
    return [0, 1, 2, 3, 4, 5, 6, 7].findIndex((power) => !vanishes(terms(power)));
  };
  const alternating = taps(bank, 'low', 2 ** 20).map((weight, x) => (x % 2 ? -weight : weight));
  return [count(taps(bank, 'high', 2 ** 20)), count(alternating)];
}

const nineSeven = (...weights) => ({
  steps: weights.map((weight, index) => ({
    type: index % 2 ? 'update' : 'predict',
    taps: [weight, weight],
    offset: index % 2 ? -1 : 0,
  })),
});

describe('Adams', () => {
  test.each(Object.entries(BANDS))('%s gives the reference bands', (name, expected) => {
    const actual = analyzeLine(name, SIGNAL);
    for (const band of ['low', 'high']) {
      const [first, values] = expected[band];
      expect(actual[band].slice(first, first + values.length)).toEqual(values);
    }
  });

  test.each([
    ['S', 2],
    ['5/3', 3.01],
    ['2/6', 2.64],
    ['SPB', 2.92],
    ['9/7-M', 3.04],
    ['2/10', 2.95],
    ['5/11-C', 3.24],
    ['5/11-A', 3.13],
    ['6/14', 3.17],
    ['SPC', 3.29],
    ['13/7-T', 3.17],
    ['13/7-C', 3.3],
    ['9/7-F', 4.98],
    ['6/14-A', 2.87],
    ['13/7-A', 3.31],
  ])('six levels of %s add %f bits', (name, bits) => {
    const growth = Math.log2(peakCoefficient(resolveBank(name), 2 ** 30, 6)) - 30;
    // The thesis rounds to two decimals, and 5/11-A lies just past the half.
    expect(Math.abs(growth - bits)).toBeLessThan(0.0051);
  });

  test('only the four-step banks and D4 change the brightness', () => {
    expect(lowBandGain(resolveBank('9/7-F'))).toBeCloseTo(1.23 ** 2, 2);
    expect(lowBandGain(resolveBank('97v3a'))).toBeCloseTo((39 / 32) ** 2, 2);
    expect(lowBandGain(resolveBank('D4'))).toBeCloseTo((Math.sqrt(3) - 1) ** 2, 9);
    for (const name of ['adaptive', 'S', '5/3', '6/14', 'SPC', '97D2', 'red-black', 'median']) {
      expect(lowBandGain(resolveBank(name))).toBe(1);
    }
  });

  const oddLength = [
    '5/3',
    '9/7-M',
    '5/11-C',
    '5/11-A',
    '13/7-T',
    '13/7-C',
    '9/7-F',
    '13/7-A',
    '(6,2)',
    '(2,4)',
  ];
  const evenLength = ['S', '2/6', '2/10', '6/14', '6/14-A'];
  test.each([...oddLength, ...evenLength])('%s: mirroring each step equals mirroring the signal', (name) => {
    const random = randomIntegers(1, -65535, 65535);
    for (let length = 2; length < 30; length++) {
      const signal = Array.from({ length }, random);
      const back = signal.toReversed();
      const period = [...signal, ...(evenLength.includes(name) ? back : back.slice(1, -1))];
      const whole = analyzeLine(name, Array(17).fill(period).flat());
      const start = 4 * period.length;
      expect(analyzeLine(name, signal)).toEqual({
        low: whole.low.slice(start, start + Math.ceil(length / 2)),
        high: whole.high.slice(start, start + Math.floor(length / 2)),
      });
    }
  });

  test('constant extension equals symmetric for two-tap steps only', () => {
    const clamped = (name) =>
      analyzeLine({ ...bankToJson(resolveBank(name)), extension: 'constant' }, SIGNAL);
    expect(clamped('5/3')).toEqual(analyzeLine('5/3', SIGNAL));
    expect(clamped('9/7-F')).toEqual(analyzeLine('9/7-F', SIGNAL));
    expect(clamped('13/7-T')).not.toEqual(analyzeLine('13/7-T', SIGNAL));
  });
});

test.each([
  ['S', [13, 38, 190, 90, 3], [3, -3, -20, 1, -7]],
  ['TS', [13, 38, 190, 90, 3], [-3, -47, -33, 48, 15]],
  ['S+P', [13, 38, 190, 90, 3], [-8, -72, -21, 56, 14]],
  ['(2,2)', [7, 17, 188, 109, 16], [-11, -83, 35, 42, -7]],
  ['(2+2,2)', [7, 17, 188, 109, 16], [0, -89, 18, 47, 5]],
  ['(4,2)', [13, 17, 182, 107, 20], [1, -92, 20, 49, 3]],
  ['(4,4)', [18, 14, 178, 112, 19], [1, -92, 20, 49, 3]],
  ['9/7', [23, 27, 205, 136, 31], [5, -84, 21, 43, -1]],
  ['53v1', [7, 17, 188, 110, 16], [-11, -83, 35, 43, -7]],
  ['9/7-case11', [22, 27, 211, 142, 29], [0, -79, 27, 40, -6]],
])('%s gives the worked example, edges included', (name, low, high) => {
  expect(analyzeLine(name, SHORT_SIGNAL)).toEqual({ low, high });
});

test.each([
  ...['1,1', '3,1', '5,1', '7,1', '2,2', '4,2', '2,4', '4,4', '6,2', '4,6', '6,4', '6,6'].map((pair) => [
    `(${pair})`,
    pair,
  ]),
  ...['S+P', 'SPB', 'SPC'].map((name) => [name, '2,1']),
  ...['5/3', '5/11-A', '13/7-A', 'D4'].map((name) => [name, '2,2']),
  ...['9/7-M', '5/11-C', '(2+2,2)', '13/7-C', 'CRF', '9/7-case5', '9/7-case7'].map((name) => [name, '4,2']),
  ...['13/7-T', '9/7'].map((name) => [name, '4,4']),
  ...['9/7-case11', '9/7-case12'].map((name) => [name, '2,4']),
  ['6/14', '3,3'],
  ['6/14-A', '3,1'],
])('%s has (%s) vanishing moments', (name, pair) => {
  expect(moments(name).join()).toBe(pair);
});

test('the steps multiply out to the listed filters', () => {
  expect(taps('TS', 'high', 8)).toEqual([1, 1, -8, 8, -1, -1]);
  expect(taps('CRF', 'low', 256)).toEqual([-1, 0, 14, -16, -31, 80, 164, 80, -31, -16, 14, 0, -1]);
  expect(taps('(4,2)', 'low', 64)).toEqual([1, 0, -8, 16, 46, 16, -8, 0, 1]);
  expect(taps('(4,6)', 'low', 16384).slice(8)).toEqual([10758, 4896, -1908, -944, 756, 144, -140, 0, 9]);
  expect(taps('(6,4)', 'low', 8192).slice(8)).toEqual([5442, 2304, -972, -256, 348, 0, -52, 0, 3]);
  const sixSix = [84804, 38400, -14850, -6400, 6600, 768, -1525, 0, 150, 0, -9];
  expect(taps('(6,6)', 'low', 131072).slice(10)).toEqual(sixSix);
});

test('rounding bends the response to an impulse of 9 as Strutz and Rennert show', () => {
  expect(taps('53v1', 'high', 9)).toEqual([-4, 9, -4]);
  expect(taps('53v1', 'low', 9)).toEqual([-1, 2, 7, 2, -1]);
  expect(taps('97v1', 'high', 9)).toEqual([1, 0, -4, 9, -4, 0, 1]);
  expect(taps('97v1', 'low', 9)).toEqual([4, 6, 4]);
});

describe("Strutz's 9/7 cases", () => {
  const root = Math.sqrt;
  const family = (alpha, t = 2 * alpha + 1) => [
    alpha,
    -1 / (4 * t * t),
    (-t * t) / (4 * alpha + 1),
    ((8 * alpha * alpha + 6 * alpha + 3) * (4 * alpha + 1)) / (16 * t ** 3),
  ];
  const withRoot = (alpha, square, ...parts) => [
    alpha,
    ...parts.map(([whole, roots, divisor]) => (whole + roots * root(square)) / divisor),
  ];

  test.each([
    [0, [-1 / 2, 1 / 4, 0, 0], '2,2'],
    [1, family(-1), '4,2'],
    [2, family(-(root(2) + 3) / 4), '4,2'],
    [3, family(-5 / 4), '4,2'],
    [4, family(-4 / 3), '4,2'],
    [5, family(-3 / 2), '4,2'],
    [6, family(-1.58613434206), '4,4'],
    [7, family(-8 / 5), '4,2'],
    [8, family(-7 / 4), '4,2'],
    [9, withRoot(-17 / 32, 4249, [164, -20, 1089], [2137, -5, 65536], [79825, 5405, 287496]), '2,4'],
    [10, withRoot(-3 / 4, 21, [3, -2, 25], [11, -1, 32], [32, 12, 125]), '2,4'],
    [11, withRoot(-1, 265, [7, -1, 72], [29, -1, 32], [205, 17, 864]), '2,4'],
    [12, withRoot(-3 / 2, 273, [9, -1, 128], [23, -1, 8], [217, 15, 1024]), '2,4'],
    [13, withRoot(-7 / 4, 115, [25, -4, 405], [70, -5, 16], [740, 76, 3645]), '2,4'],
    [14, withRoot(-11 / 4, 237, [21, -2, 507], [477, -27, 32], [1188, 80, 6591]), '2,4'],
    ['with the root of 7', [-1, (2 - root(7)) / 6, (root(7) - 1) / 4, 1 / 2], '2,2'],
  ])('case %s has its moments and inverts', (_, weights, pair) => {
    const json = nineSeven(...weights);
    expect(moments(json).join()).toBe(pair);
    const plane = planeOf(13, 9, randomIntegers(2, -32768, 32767));
    const result = analyzed(json, plane);
    synthesizeLevel(resolveBank(json), result, new Uint8Array());
    expect(result).toEqual(plane);
  });

  test('the standard 9/7 leaves detail on 113 of 256 flat lines, case 11 on none', () => {
    const levels = Array.from({ length: 256 }, (_, level) => Array(16).fill(level));
    const failures = (name) => levels.filter((line) => analyzeLine(name, line).high.some(Boolean)).length;
    expect([failures('9/7'), failures('9/7-case11')]).toEqual([113, 0]);
  });
});
