import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ROUNDINGS, round } from '../../src/base/rounding.js';
import {
  colorRanges,
  estimateColor,
  forwardColor,
  inverseColor,
  resolveColor,
} from '../../src/color/index.js';
import { copyOf, planeOf, randomIntegers } from '../support/planes.js';

const matrix = (text) =>
  text.split('; ').map((row) => row.split(' ').map((entry) => (/\//.test(entry) ? entry : Number(entry))));
const RCT = matrix('1/4 1/2 1/4; 0 -1 1; 1 -1 0');
const MRCT = matrix('38/128 75/128 15/128; -1 1 0; 0 -1 1');

/** Random 16-bit colours, after the eight corners of the cube. */
function colors() {
  const random = randomIntegers(1, 0, 65535);
  return [0, 1, 2].map((channel) =>
    planeOf(500, 1, (x) => (x < 8 ? 65535 * ((x >> channel) & 1) : random())),
  );
}

function transformed(transform) {
  const planes = colors();
  forwardColor(transform, planes);
  return planes;
}

function expectInverseAndRanges(transform) {
  const planes = transformed(transform);
  colorRanges(transform, [65535, 65535, 65535]).forEach(({ min, max }, channel) => {
    const { data } = planes[channel];
    expect([0, 1]).toContain(Math.min(...data) - min + 0);
    expect([0, 1]).toContain(max - Math.max(...data) + 0);
  });
  inverseColor(transform, planes);
  expect(planes.map(({ data }) => data.join())).toEqual(colors().map(({ data }) => data.join()));
}

describe('rounding operators', () => {
  test('equal their integer forms', () => {
    for (const bits of [1, 2, 3, 4]) {
      const [half, mask] = [2 ** (bits - 1), 2 ** bits - 1];
      for (let x = -40; x <= 40; x++) {
        const [floor, bfloor, ceil, bceil] = [0, half, mask, half - 1].map((bias) => (x + bias) >> bits);
        const odd = x >= 0 ? [floor, bfloor, ceil] : [ceil, bceil, floor];
        expect(ROUNDINGS.map((name) => round(name, x / 2 ** bits) + 0)).toEqual([
          floor,
          bfloor,
          ceil,
          bceil,
          ...odd,
        ]);
      }
    }
  });

  test.each(ROUNDINGS)('%s has the stated peak and mean error', (name) => {
    const errors = Array.from({ length: 32 }, (_, x) => Math.abs(round(name, x / 8 - 2) - (x / 8 - 2)));
    const measured = [Math.max(...errors), errors.reduce((a, b) => a + b) / 32];
    expect(measured).toEqual(name.startsWith('b') ? [1 / 2, 1 / 4] : [7 / 8, 7 / 16]);
  });
});

test.each([
  ['RCT', (r, g, b) => [(r + 2 * g + b) >> 2, b - g, r - g]],
  ['mrct', (r, g, b) => [(38 * r + 75 * g + 15 * b) >> 7, g - r, b - g]],
  ['green', (r, g, b) => [g, r - g, b - g]],
  ['none', (r, g, b) => [r, g, b]],
])('%s follows its formula and inverts', (name, formula) => {
  const pixels = (planes) => Array.from(planes[0].data, (_, x) => planes.map(({ data }) => data[x]));
  expect(pixels(transformed(resolveColor(name)))).toEqual(pixels(colors()).map((pixel) => formula(...pixel)));
  expectInverseAndRanges(resolveColor(name));
});

test.each([
  ['rct', (r, g, b) => (r + 2 * g + b) >> 2],
  ['mrct', (r, g, b) => (38 * r + 75 * g + 15 * b) >> 7],
])('%s gives its weighted mean and inverts on all 8-bit colours', (name, mean) => {
  const transform = resolveColor(name);
  const source = [planeOf(256, 256, () => 0), planeOf(256, 256, (x) => x), planeOf(256, 256, (_, y) => y)];
  const bytes = ({ data }) => Buffer.from(data.buffer);
  for (let red = 0; red < 256; red++) {
    source[0].data.fill(red);
    const planes = source.map(copyOf);
    forwardColor(transform, planes);
    expect(planes[0].data.findIndex((value, at) => value !== mean(red, at & 255, at >> 8))).toBe(-1);
    inverseColor(transform, planes);
    expect(planes.map((plane, channel) => bytes(plane).compare(bytes(source[channel])))).toEqual([0, 0, 0]);
  }
});

describe('factoring', () => {
  test('any factorization gives the same integers under floor', () => {
    const rct = resolveColor('rct');
    const second = { ...rct, matrix: [[0, 0, 1], RCT[1], RCT[2]], weights: [-3, 1] };
    expect(transformed(second)).toEqual(transformed(rct));
    expect(transformed(resolveColor({ matrix: RCT }))).toEqual(transformed(rct));
    expect(transformed(resolveColor(MRCT))).toEqual(transformed(resolveColor('mrct')));
  });

  test('the S transform is an instance', () => {
    const [x0, x1] = colors().map(({ data }) => data);
    const [low, high] = transformed(resolveColor(matrix('1/2 1/2 0; 1 -1 0; 0 0 1')));
    expect(high.data).toEqual(x0.map((value, x) => value - x1[x]));
    expect(low.data).toEqual(x1.map((value, x) => value + (high.data[x] >> 1)));
  });

  test('decimals are kept exactly', () => {
    const [r, g, b] = colors().map(({ data }) => data);
    const [luminance] = transformed(resolveColor(matrix('0.299 0.587 0.114; 1 -1 0; 0 -1 1')));
    expect(luminance.data).toEqual(
      r.map((_, x) => Math.floor((299 * r[x] + 587 * g[x] + 114 * b[x]) / 1000)),
    );
  });

  test('minors that are coprime, though none is 1, suffice', () => {
    expectInverseAndRanges(resolveColor(matrix('1/6 0 0; 5 -3 0; 5 0 -2')));
  });

  test('every product of a lift and a unimodular matrix factors, is approximated and inverts', () => {
    const small = fc.integer({ min: -2, max: 2 });
    const shears = fc.array(fc.tuple(fc.nat(2), fc.integer({ min: 1, max: 2 }), small), { maxLength: 4 });
    const weight = fc.integer({ min: -60, max: 60 }).map((value) => value / 60);
    const check = (operations, first, second, rounding) => {
      const rows = matrix('0 1 0; 1 0 0; 0 0 1');
      for (const [row, step, factor] of [...operations, [0, 1, first], [0, 2, second]]) {
        rows[row] = rows[row].map((entry, column) => entry + factor * rows[(row + step) % 3][column]);
      }
      const transform = resolveColor({ matrix: rows, rounding });
      const input = colors();
      const exact = (x) => rows[0].reduce((sum, entry, channel) => sum + entry * input[channel].data[x], 0);
      expect(transformed(transform)[0].data.every((value, x) => Math.abs(value - exact(x)) < 1)).toBe(true);
      expectInverseAndRanges(transform);
    };
    fc.assert(fc.property(shears, weight, weight, fc.constantFrom(...ROUNDINGS), check), { seed: 1 });
  });

  test.each([
    [
      matrix('1/4 1/2 1/4; 1/2 0 -1/2; -1/4 1/2 -1/4'),
      /rows 2 and 3 of the matrix must be integers, but hold 0.5/,
    ],
    [matrix('1 1 1; 0 -1 1; 1 -1 0'), /determinant of the matrix must be 1 or -1, but is 3/],
    [matrix('1 0 0; 0 1 0; 0 1 0'), /determinant .* is 0/],
    [matrix('1/2 0 0; 0 2 0; 0 0 1'), /coprime, but share the factor 2/],
    [matrix('1 0; 0 1'), /matrix is a list of 2/],
    [matrix('1 0 0; 0 1 0; 0 1000 1'), /row 3 is 1000/],
    [{ matrix: RCT, rounding: 'up' }, /rounding is "up"/],
    [{ rows: RCT }, /unknown field "rows"/],
  ])('names the broken condition: %#', (json, reason) => {
    const message = expect.stringMatching(reason);
    expect(() => resolveColor(json)).toThrow(expect.objectContaining({ code: 'invalid-transform', message }));
  });

  test('an unknown name lists the known ones', () => {
    expect(() => resolveColor('yuv')).toThrow(/"yuv".*rct, mrct, green, none/);
  });
});

describe('estimate', () => {
  const random = randomIntegers(2, 0, 255);

  test('leaves unrelated channels alone', () => {
    expect(estimateColor([0, 1, 2].map(() => planeOf(64, 64, random))).name).toBe('none');
  });

  test('takes differences of channels that share their detail, without changing them', () => {
    const shared = planeOf(64, 64, random);
    const planes = [0, 1, 2].map(() => copyOf(shared));
    expect(estimateColor(planes).name).not.toBe('none');
    expect(planes).toEqual([shared, shared, shared]);
  });

  test.each([1, 2, 3])('has an answer for %i pixels', (length) => {
    expect(estimateColor([0, 1, 2].map(() => planeOf(1, length, random))).id).toBeGreaterThan(0);
  });
});
