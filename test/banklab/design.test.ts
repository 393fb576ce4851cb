import { describe, expect, test } from 'vitest';
import { checkBank } from '../../src/banklab/check.js';
import { designInterpolating, designNineSeven } from '../../src/banklab/design.js';
import { analysisFilters, resolveSubject } from '../../src/banklab/subject.js';
import { parseBank, resolveBank } from '../../src/wavelet/index.js';
import { over, unfold } from '../support/lab.js';

describe('interpolating banks', () => {
  test.each([
    [4, 2, [46, 16, -8, 0, 1], 64],
    [4, 4, [348, 144, -63, -16, 18, 0, -1], 512],
    [4, 6, [10758, 4896, -1908, -944, 756, 144, -140, 0, 9], 16384],
    [6, 2, [724, 256, -125, 0, 22, 0, -3], 1024],
    [6, 4, [5442, 2304, -972, -256, 348, 0, -52, 0, 3], 8192],
    [6, 6, [84804, 38400, -14850, -6400, 6600, 768, -1525, 0, 150, 0, -9], 131072],
  ])("(%d,%d) has Sweldens's low-pass, and is the built-in bank", (analysis, synthesis, taps, divisor) => {
    const bank = designInterpolating(analysis, synthesis);
    expect(analysisFilters(resolveSubject(bank)).low.taps).toEqual(over(unfold(taps), divisor));
    expect(parseBank(bank).steps).toEqual(resolveBank(bank.name).steps);
  });

  // In Claypoole's terms M = N: the moments leave no tap free to adapt.
  test.each([
    [4, [1, -9, -9, 1], 16],
    [6, [-3, 25, -150, -150, 25, -3], 256],
  ])('%d moments fix a predictor of as many taps', (moments, taps, divisor) => {
    expect(designInterpolating(moments, 2).steps[0]).toMatchObject({ taps, divisor });
  });

  test('eight moments take the Lagrange midpoint weights', () => {
    expect(designInterpolating(8, 2).steps[0]).toMatchObject({
      taps: [5, -49, 245, -1225, -1225, 245, -49, 5],
      divisor: 2048,
    });
  });

  const counts = [2, 4, 6, 8];
  test.each(counts.flatMap((analysis) => counts.map((synthesis) => [analysis, synthesis])))(
    '(%d,%d) has those moments, in dyadic steps',
    (analysis, synthesis) => {
      expect(checkBank(resolveSubject(designInterpolating(analysis, synthesis)))).toMatchObject({
        moments: { analysis, synthesis, exact: true },
        jpeg2000: { dyadic: true, unitGain: true },
      });
    },
  );

  test.each([
    [3, 2],
    [0, 2],
    [2, 10],
  ])('(%d,%d) is refused', (analysis, synthesis) => {
    expect(() => designInterpolating(analysis, synthesis)).toThrow(/even numbers of moments from 2 to 8/);
  });
});

describe("Strutz's 9/7 family", () => {
  const { sqrt, SQRT2 } = Math;
  test.each([
    [1, 4, 2, -1, -1 / 4, 1 / 3, 15 / 16],
    [2, 4, 2, -(SQRT2 + 3) / 4, 2 * SQRT2 - 3, (2 + SQRT2) / 8, (6 * SQRT2 - 7) / 2],
    [3, 4, 2, -5 / 4, -1 / 9, 9 / 16, 16 / 27],
    [4, 4, 2, -4 / 3, -9 / 100, 25 / 39, 1079 / 2000],
    [5, 4, 2, -3 / 2, -1 / 16, 4 / 5, 15 / 32],
    [6, 4, 4, -1.58613434206, -0.05298011857, 0.88291107553, 0.44350685204],
    [7, 4, 2, -8 / 5, -25 / 484, 121 / 135, 9369 / 21296],
    [8, 4, 2, -7 / 4, -1 / 25, 25 / 24, 51 / 125],
    [
      9,
      2,
      4,
      -17 / 32,
      (164 - 20 * sqrt(4249)) / 1089,
      (2137 - 5 * sqrt(4249)) / 65536,
      (79825 + 5405 * sqrt(4249)) / 287496,
    ],
    [10, 2, 4, -3 / 4, (3 - 2 * sqrt(21)) / 25, (11 - sqrt(21)) / 32, (32 + 12 * sqrt(21)) / 125],
    [11, 2, 4, -1, (7 - sqrt(265)) / 72, (29 - sqrt(265)) / 32, (205 + 17 * sqrt(265)) / 864],
    [12, 2, 4, -3 / 2, (9 - sqrt(273)) / 128, (23 - sqrt(273)) / 8, (217 + 15 * sqrt(273)) / 1024],
    [13, 2, 4, -7 / 4, (25 - 4 * sqrt(115)) / 405, (70 - 5 * sqrt(115)) / 16, (740 + 76 * sqrt(115)) / 3645],
    [
      14,
      2,
      4,
      -11 / 4,
      (21 - 2 * sqrt(237)) / 507,
      (477 - 27 * sqrt(237)) / 32,
      (1188 + 80 * sqrt(237)) / 6591,
    ],
  ])('case %d, of (%d,%d) moments', (_, analysis, synthesis, ...weights) => {
    // The 9/7 itself is where the two families cross.
    const families = [
      [4, 2],
      [2, 4],
    ].filter(([n, m]) => n <= analysis && m <= synthesis);
    expect(families).not.toHaveLength(0);
    for (const family of families) {
      const bank = designNineSeven(weights[0], ...family);
      expect(bank.steps.map(({ taps, divisor = 1 }) => taps[0] / divisor)).toEqual(
        weights.map((weight) => expect.closeTo(weight, 9)),
      );
      expect(checkBank(resolveSubject(bank))).toMatchObject({
        reconstructs: true,
        moments: { analysis, synthesis, exact: true },
      });
    }
  });

  test.each([
    [-1 / 2, 4, 2],
    [-1 / 4, 4, 2],
    [-1 / 2, 2, 4],
    [1, 2, 4],
  ])('alpha %d is outside the (%d,%d) family', (...given) => {
    expect(() => designNineSeven(...given)).toThrow(/no member at alpha/);
  });

  test('other moments are refused', () => {
    expect(() => designNineSeven(-1, 4, 4)).toThrow(/4,2 or 2,4/);
  });
});
