import { describe, expect, test } from 'vitest';
import {
  leastNoiseFilter,
  liftAdaptiveUpdate,
  quadraticRule,
  restoreSample,
  updateSample,
} from '../../src/analysis/adaptive-update.js';
import { toReal } from '../../src/analysis/bands.js';
import { decompose } from '../../src/analysis/decompose.js';
import { summarize } from '../../src/analysis/entropy.js';
import { luminanceError } from '../../src/analysis/luminance.js';
import { undecimatedLevel } from '../../src/analysis/undecimated.js';
import { forwardColor, resolveColor } from '../../src/color/index.js';
import { readImage } from '../../src/io/read-image.js';
import { resolveBank } from '../../src/wavelet/index.js';
import { corpusPath, hasCorpus } from '../support/corpus.js';
import { copyOf, planeOf, randomIntegers } from '../support/planes.js';

const largestGap = (first, second) =>
  first.reduce((most, value, i) => Math.max(most, Math.abs(value - second[i])), 0);
const sum = (values) => values.reduce((a, b) => a + b);

test('entropy and range of a known distribution', () => {
  expect(summarize(Int32Array.of(-3, 0, 0, 5))).toEqual({ entropy: 1.5, min: -3, max: 5 });
  expect(summarize(Int32Array.of(7))).toEqual({ entropy: 0, min: 7, max: 7 });
});

test('the bands of a decomposition share out the samples', () => {
  const bands = [...decompose(resolveBank('5/3'), planeOf(5, 2, Math.max), 2, 255)];
  expect(bands.map(({ level, name, plane }) => `${name}${level} ${plane.width}x${plane.height}`)).toEqual([
    'HL1 2x1',
    'LH1 3x1',
    'HH1 2x1',
    'HL2 1x1',
    'LL2 2x1',
  ]);
});

test.skipIf(!hasCorpus)('first-level entropies of kodim07 are those of Strutz and Rennert', async () => {
  const { width, height, samples } = await readImage(corpusPath('kodak', 'kodim07.png'));
  const green = planeOf(width, height, (x, y) => samples[3 * (y * width + x) + 1]);
  const published = {
    '53v1': 3.478,
    '53v2': 3.463,
    '97D1': 3.582,
    '97D2': 3.551,
    '97v1a': 3.35,
    '97v3a': 3.292,
  };
  for (const [name, entropy] of Object.entries(published)) {
    const diagonal = [...decompose(resolveBank(name), green, 1, 255)].find((band) => band.name === 'HH');
    expect(summarize(diagonal.plane.data).entropy, name).toBeCloseTo(entropy, 1.7);
  }
});

test('the fitted interpolator learns a texture that a fixed bank cannot', () => {
  const texture = planeOf(129, 129, (x, y) =>
    Math.round(500 * Math.cos((5 * Math.PI * x) / 8) * Math.cos((3 * Math.PI * y) / 4)),
  );
  const largestDetail = (name) =>
    Math.max(
      ...[...decompose(resolveBank(name), texture, 1, 1023)]
        .slice(0, 3)
        .flatMap(({ plane }) => [...plane.data].map(Math.abs)),
    );
  expect(largestDetail('adaptive')).toBeLessThanOrEqual(2);
  expect(largestDetail('13/7-T')).toBeGreaterThan(100);
});

test.each([
  ['mrct', 1.788],
  ['rct', 35.343],
])('over all 8-bit colours the luminance of %s errs by at most %f', (name, expected) => {
  const source = [planeOf(256, 256, () => 0), planeOf(256, 256, (x) => x), planeOf(256, 256, (_, y) => y)];
  let peak = 0;
  for (let red = 0; red < 256; red++) {
    source[0].data.fill(red);
    const planes = source.map(copyOf);
    forwardColor(resolveColor(name), planes);
    peak = Math.max(peak, luminanceError(source, planes[0]).peak);
  }
  expect(peak).toBe(expected);
});

describe('adaptive update', () => {
  test('has the least-noise factors of the paper', () => {
    const root = Math.sqrt(5);
    const factor = (...weights) => leastNoiseFilter(weights)[0] / weights[0];
    expect(factor(1, 1, 1, 1)).toBeCloseTo(1 / 5, 12);
    expect(factor(1, 1, 1, 1, ...Array(8).fill(1 / root))).toBeCloseTo((5 + 2 * root) / (43 + 16 * root), 12);
    expect(factor(1, 1, 1, 1, 0.5, 0.5, 0.5, 0.5)).toBeCloseTo(6 / 41, 12);
    expect(factor(1 / 3, -3, -3, 1 / 3)).toBeCloseTo(-4 / 35, 12);
  });

  const laplacian = {
    filters: [Array(4).fill(1 / 5), Array(4).fill(1 / 20)],
    decide: (gradients) => Math.abs(sum(gradients)) > 20.5,
    infer: (gradients) => Math.abs(sum(gradients)) > 20.5 / 5,
  };
  const isVertical = ([left, right, up, down]) => Math.abs(left + right) > Math.abs(up + down);
  const directional = {
    filters: [
      [1 / 4, 1 / 4, 0, 0],
      [0, 0, 1 / 4, 1 / 4],
    ],
    decide: isVertical,
    infer: isVertical,
  };

  test.each([
    ['quadratic', quadraticRule(4, 60)],
    ['Laplacian', laplacian],
    ['directional', directional],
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
      Math.round(updateSample(quadraticRule(4, 60), sample, [100, 100, 100, 100]));
    expect(new Set(Array.from({ length: 256 }, rounded)).size).toBe(208);
  });

  test.each([
    [1, 1],
    [1, 9],
    [8, 1],
    [2, 2],
    [33, 20],
  ])('a level of %ix%i reconstructs', (width, height) => {
    const original = planeOf(width, height, randomIntegers(2, 100, 170));
    const plane = toReal(original);
    liftAdaptiveUpdate(plane, 255, 1);
    expect(largestGap(plane.data, original.data) > 50).toBe(width * height > 1);
    liftAdaptiveUpdate(plane, 255, -1);
    expect(largestGap(plane.data, original.data)).toBeLessThan(1e-8);
  });
});

describe('undecimated', () => {
  test('gives the worked example', () => {
    const { LL, HL } = undecimatedLevel(
      { width: 8, height: 1, data: Float64Array.of(56, 40, 8, 24, 48, 48, 40, 16) },
      1,
    );
    expect([...LL.data]).toEqual([48, 36, 20, 26, 42, 46, 36, 28]);
    expect([...HL.data]).toEqual([8, 4, -12, -2, 6, 2, 4, -12]);
  });

  test('reconstructs as the sum of its bands', () => {
    const original = planeOf(21, 6, randomIntegers(3, 0, 65535));
    const bands = [];
    let low = toReal(original);
    for (let level = 1; level <= 4; level++) {
      const { LL, ...details } = undecimatedLevel(low, level);
      bands.push(...Object.values(details));
      low = LL;
    }
    const restored = low.data.map((value, index) => value + sum(bands.map(({ data }) => data[index])));
    expect(largestGap(restored, original.data)).toBeLessThan(1e-8);
  });

  test('follows a shift of its input', () => {
    const detail = (at) => undecimatedLevel(toReal(planeOf(16, 1, (x) => (x === at ? 64 : 0))), 2).HL.data;
    expect([...detail(7).slice(5, 10)]).toEqual([-16, 0, 32, 0, -16]);
    expect(detail(8).slice(1)).toEqual(detail(7).slice(0, -1));
  });
});
