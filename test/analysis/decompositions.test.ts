import { describe, expect, test } from 'vitest';
import { UPDATE_RULES } from '../../src/analysis/decompositions/adaptive-update.js';
import { resolveDecomposition } from '../../src/analysis/decompositions/catalog.js';
import { findHexagonal } from '../../src/analysis/decompositions/hexagonal.js';
import { AXIAL } from '../../src/analysis/decompositions/neighbours.js';
import {
  derivativeRule,
  directionalRule,
  leastNoiseFilter,
  quadraticRule,
  restoreSample,
  updateSample,
} from '../../src/analysis/decompositions/update-rules.js';
import { analyze, bandsOf, synthesize } from '../../src/analysis/levels.js';
import { listBanks } from '../../src/wavelet/index.js';
import { largestGap, planeOf, randomIntegers } from '../support/planes.js';

const SIZES = [
  [1, 1],
  [1, 9],
  [8, 1],
  [2, 2],
  [3, 5],
  [21, 12],
];
const signal = (...values) => planeOf(values.length, 1, (x) => values[x]);

function expectInverse(bank, mode) {
  const decomposition = resolveDecomposition(bank, mode);
  for (const [width, height] of SIZES) {
    const plane = planeOf(width, height, randomIntegers(2, 100, 140));
    const pyramid = analyze(decomposition, plane, 3);
    const gap = largestGap(synthesize(decomposition, pyramid).data, plane.data);
    expect(gap, `${bank} on ${width}x${height}`).toBeLessThanOrEqual(decomposition.integer ? 0 : 1e-7);
  }
}

test.each([{}, { real: true }, { undecimated: true }, { real: true, undecimated: true }])(
  'every bank inverts as %j',
  (mode) => {
    const banks = listBanks().filter(({ name }) => !(mode.undecimated && findHexagonal(name)));
    for (const { name } of banks) expectInverse(name, mode);
  },
);

test.each(['5/3', '2/10', 'SPB', '97D2', 'red-black', 'median'])(
  '%s differs from its real form by rounding',
  (bank) => {
    const plane = planeOf(20, 15, randomIntegers(4, 0, 30000));
    const [rounded, real] = [false, true].map((real) =>
      bandsOf(analyze(resolveDecomposition(bank, { real }), plane, 1)).flatMap(({ plane }) => [
        ...plane.data,
      ]),
    );
    expect(largestGap(rounded, real)).toBeGreaterThan(0);
    expect(largestGap(rounded, real)).toBeLessThan(4);
  },
);

describe('adaptive update', () => {
  test('has the least-noise factors of the paper', () => {
    const root = Math.sqrt(5);
    const factor = (...weights) => leastNoiseFilter(weights)[0] / weights[0];
    expect(factor(1, 1, 1, 1)).toBeCloseTo(1 / 5, 12);
    expect(factor(1, 1, 1, 1, ...Array(8).fill(1 / root))).toBeCloseTo((5 + 2 * root) / (43 + 16 * root), 12);
    expect(factor(1, 1, 1, 1, 0.5, 0.5, 0.5, 0.5)).toBeCloseTo(6 / 41, 12);
    expect(factor(1 / 3, 1, 1, 1 / 3)).toBeCloseTo(2 / 7, 12);
    expect(factor(1 / 3, -3, -3, 1 / 3)).toBeCloseTo(-4 / 35, 12);
  });

  test.each([
    ['quadratic', quadraticRule(AXIAL, 60)],
    ['Laplacian', derivativeRule(1 / 5, 1 / 20)(AXIAL, 20)],
    ['directional', directionalRule(AXIAL, 0)],
  ])('the %s rule is inferred and undone on 100000 neighbourhoods', (_, rule) => {
    const random = randomIntegers(1, 100, 170);
    const decisions = [0, 0];
    let worst = 0;
    for (let trial = 0; trial < 100_000; trial++) {
      const [sample, neighbours] = [random(), [random(), random(), random(), random()]];
      decisions[Number(rule.decide(neighbours.map((neighbour) => sample - neighbour)))]++;
      const restored = restoreSample(rule, updateSample(rule, sample, neighbours), neighbours);
      worst = Math.max(worst, Math.abs(restored - sample));
    }
    expect(Math.min(...decisions)).toBeGreaterThan(10_000);
    expect(worst).toBeLessThan(1e-8);
  });

  test('rounding would merge 256 inputs into 208', () => {
    const rounded = (_, sample) =>
      Math.round(updateSample(quadraticRule(AXIAL, 60), sample, [100, 100, 100, 100]));
    expect(new Set(Array.from({ length: 256 }, rounded)).size).toBe(208);
  });

  test.each(UPDATE_RULES)('%s inverts, with any threshold and as its baseline', (rule) => {
    for (const setting of ['', ':0', ':30', ':fixed']) expectInverse(`adaptive-update:${rule}${setting}`, {});
  });

  test.each(UPDATE_RULES)('%s inverts where flat areas make ties', (rule) => {
    const blocks = planeOf(64, 64, (x, y) => 37 * ((Math.floor(x / 7) * 3 + Math.floor((x + y) / 9)) % 5));
    const decomposition = resolveDecomposition(`adaptive-update:${rule}`);
    const restored = synthesize(decomposition, analyze(decomposition, blocks, 6));
    expect(largestGap(restored.data, blocks.data)).toBeLessThan(1e-6);
  });

  test('a step leaves a single peak, where the baseline rings and blurs', () => {
    const step = planeOf(32, 1, (x) => (x < 16 ? 0 : 100));
    const counts = (bank) =>
      bandsOf(analyze(resolveDecomposition(bank), step, 1)).map(
        ({ plane }) => plane.data.filter((value) => Math.abs(value % 100) > 1e-9).length,
      );
    expect(counts('adaptive-update:line-quadratic')).toEqual([1, 0]);
    expect(counts('adaptive-update:line-quadratic:fixed')).toEqual([4, 3]);
  });

  test.each(['adaptive-update:cubic', 'adaptive-update:wide:-1', 'adaptive-update:1:2'])(
    '%s is refused',
    (name) => {
      expect(() => resolveDecomposition(name)).toThrow(/unknown bank.*quadratic, wide, laplacian/);
    },
  );
});

describe('undecimated', () => {
  test("Stoffel's pair gives the worked example, and its bands sum to the signal", () => {
    const { low, levels } = analyze(
      resolveDecomposition('unsubsampled'),
      signal(56, 40, 8, 24, 48, 48, 40, 16),
      1,
    );
    expect([...low.data]).toEqual([48, 36, 20, 26, 42, 46, 36, 28]);
    expect([...levels[0].details.HL.data]).toEqual([8, 4, -12, -2, 6, 2, 4, -12]);
  });

  test.each(['undecimated', '5/3', '2/6', 'median', 'adaptive-update'])(
    '%s follows a shift of its input',
    (bank) => {
      const detail = (at) => {
        const bump = planeOf(64, 1, (x) => (x >= at && x < at + 5 ? 64 : 0));
        return analyze(resolveDecomposition(bank, { undecimated: true }), bump, 2).levels[1].details.HL.data;
      };
      expect(detail(30).some((value) => value !== 0)).toBe(true);
      expect(detail(31).slice(1)).toEqual(detail(30).slice(0, -1));
    },
  );
});
