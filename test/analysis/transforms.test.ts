import { expect, test } from 'vitest';
import { resolveDecomposition } from '../../src/analysis/decompositions/catalog.js';
import { Histogram } from '../../src/analysis/entropy.js';
import { analyze, bandsOf } from '../../src/analysis/levels.js';
import { luminanceError } from '../../src/analysis/luminance.js';
import { forwardColor, resolveColor } from '../../src/color/index.js';
import { copyOf, planeOf } from '../support/planes.js';

const decompose = (bank, plane, levels) => bandsOf(analyze(resolveDecomposition(bank), plane, levels));

test('entropy and range of a known distribution, be it narrow, wide or in parts', () => {
  const summarize = (...parts) =>
    parts
      .reduce((histogram, part) => histogram.add(planeOf(part.length, 1, (x) => part[x])), new Histogram())
      .summary();
  expect(summarize([-3, 0, 0, 5])).toEqual({ samples: 4, entropy: 1.5, min: -3, max: 5 });
  expect(summarize([2 ** 30, 0], [0, -3])).toEqual({ samples: 4, entropy: 1.5, min: -3, max: 2 ** 30 });
  expect(summarize([7])).toEqual({ samples: 1, entropy: 0, min: 7, max: 7 });
});

test('the bands of a decomposition share out the samples', () => {
  const bands = decompose('5/3', planeOf(5, 2, Math.max), 2);
  expect(bands.map(({ level, name, plane }) => `${name}${level} ${plane.width}x${plane.height}`)).toEqual([
    'HL1 2x1',
    'LH1 3x1',
    'HH1 2x1',
    'HL2 1x1',
    'LL2 2x1',
  ]);
});

test('the fitted interpolator learns a texture that a fixed bank cannot', () => {
  const texture = planeOf(129, 129, (x, y) =>
    Math.round(500 * Math.cos((5 * Math.PI * x) / 8) * Math.cos((3 * Math.PI * y) / 4)),
  );
  const largestDetail = (name) =>
    Math.max(
      ...decompose(name, texture, 1)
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
