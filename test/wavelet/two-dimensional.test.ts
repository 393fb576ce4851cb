// The banks that are not separable, or not linear.
import { describe, expect, test } from 'vitest';
import { mirror } from '../../src/wavelet/extension.js';
import { peakCoefficient } from '../../src/wavelet/growth.js';
import { analyzeLevel, lowBand, resolveBank, synthesizeLevel } from '../../src/wavelet/index.js';
import { analyzed, analyzeLine, copyOf, planeOf, randomIntegers } from '../support/planes.js';

const SIZES = Array.from({ length: 144 }, (_, index) => [1 + (index % 12), 1 + Math.floor(index / 12)]);
const largestGap = (first, second) => Math.max(...first.map((value, i) => Math.abs(value - second[i])));

/** Steps as papers print them: H(k), V(k) and X(i, j) sum the neighbours across, down and diagonally. */
function byFormulas(original, steps) {
  const { width, height, data } = copyOf(original);
  for (const [rowParity, columnParity, formula] of steps) {
    for (let y = rowParity; y < height; y += 2) {
      for (let x = columnParity; x < width; x += 2) {
        const at = (dx, dy) => data[mirror(y + dy, height) * width + mirror(x + dx, width)];
        const H = (k) => at(-k, 0) + at(k, 0);
        const V = (k) => at(0, -k) + at(0, k);
        const X = (i, j) => at(-i, -j) + at(i, -j) + at(-i, j) + at(i, j);
        data[y * width + x] += formula(H, V, X);
      }
    }
  }
  return data;
}

const mergedUpdate = [0, 0, (H, V, X) => (4 * (H(1) + V(1)) - X(1, 1) + 8) >> 4];
const diagonal97 = (X) => 81 * X(1, 1) - 9 * (X(1, 3) + X(3, 1)) + X(3, 3);
const FORMULAS = {
  '53v2': [
    [1, 1, (H, V, X) => (X(1, 1) - 2 * (H(1) + V(1)) + 2) >> 2],
    [0, 1, (H, V) => (V(1) - 2 * H(1) + 2) >> 2],
    [1, 0, (H, V) => (H(1) - 2 * V(1) + 2) >> 2],
    mergedUpdate,
  ],
  '97D2': [
    [1, 1, (H, V, X) => (16 * (H(3) + V(3)) - 144 * (H(1) + V(1)) + diagonal97(X) + 128) >> 8],
    [0, 1, (H, V) => (4 * V(1) - 9 * H(1) + H(3) + 8) >> 4],
    [1, 0, (H, V) => (4 * H(1) - 9 * V(1) + V(3) + 8) >> 4],
    mergedUpdate,
  ],
  '97v3a': [
    [1, 1, (H, V, X) => X(1, 1) - H(1) - V(1)],
    [0, 1, (H, V) => -H(1) - ((7 * V(1) + 32) >> 6)],
    [1, 0, (H, V) => -V(1) - ((7 * H(1) + 32) >> 6)],
    [0, 0, (H, V, X) => -((448 * (H(1) + V(1)) + 49 * X(1, 1) + 2048) >> 12)],
    [1, 1, (H, V, X) => (26880 * (H(1) + V(1)) + 11025 * X(1, 1) + 32768) >> 16],
    [0, 1, (H, V) => (105 * H(1) + 128 * V(1) + 128) >> 8],
    [1, 0, (H, V) => (105 * V(1) + 128 * H(1) + 128) >> 8],
    [0, 0, (H, V, X) => (2 * (H(1) + V(1)) - X(1, 1) + 2) >> 2],
  ],
  'red-black': [
    [0, 1, (H, V) => -((H(1) + V(1) + 2) >> 2)],
    [1, 0, (H, V) => -((H(1) + V(1) + 2) >> 2)],
    [0, 0, (H, V) => (H(1) + V(1) + 4) >> 3],
    [1, 1, (H, V) => (H(1) + V(1) + 4) >> 3],
    [1, 1, (_H, _V, X) => -((X(1, 1) + 2) >> 2)],
    [0, 0, (_H, _V, X) => (X(1, 1) + 4) >> 3],
  ],
};

test.each(Object.entries(FORMULAS))('%s equals its printed formulas', (name, steps) => {
  const random = randomIntegers(1, 0, 255);
  for (const [width, height] of SIZES.filter((size) => !size.includes(1))) {
    const plane = planeOf(width, height, random);
    expect(analyzed(name, plane).data).toEqual(byFormulas(plane, steps));
  }
});

test.each(Object.keys(FORMULAS))('%s inverts at every size from 1x1 to 12x12', (name) => {
  const random = randomIntegers(6, -32768, 32767);
  for (const [width, height] of SIZES) {
    const plane = planeOf(width, height, random);
    const result = analyzed(name, plane);
    synthesizeLevel(resolveBank(name), result, new Uint8Array());
    expect(result).toEqual(plane);
  }
});

describe('single-rounding forms', () => {
  test.each([
    ['53v2', '53v1', 0],
    ['97D2', '97D1', 0],
    ['97v3a', '97v1a', 5],
  ])('%s equals %s but for rounding', (merged, separable, tolerance) => {
    const random = randomIntegers(2, -128, 127);
    for (const [width, height] of SIZES) {
      // Multiples of 2^12 leave the two-step banks nothing to round.
      const plane = planeOf(width, height, () => random() << 12);
      const gap = largestGap(analyzed(merged, plane).data, analyzed(separable, plane).data);
      expect(gap).toBeLessThanOrEqual(tolerance);
    }
  });

  test('97v3a stays within 3 of the unrounded transform', () => {
    const plane = planeOf(12, 12, randomIntegers(3, 0, 255));
    const magnified = analyzed('97v1a', { ...plane, data: plane.data.map((value) => value << 12) });
    const exact = Array.from(magnified.data, (value) => value / 4096);
    expect(largestGap(exact, analyzed('97v3a', plane).data)).toBeLessThanOrEqual(3);
  });

  test('97D2 gives the worked example', () => {
    const input = [12, 15, 40, 37, 200, 180, 90, 91, 7, 0, 33, 64, 128, 255, 3, 18];
    const { data } = analyzed('97D2', { width: 4, height: 4, data: Int32Array.from(input) });
    expect([...data]).toEqual([113, 11, 69, -3, 211, 41, 65, 6, 106, 42, 57, 29, 222, 201, 21, -1]);
  });

  test('an impulse of 9 gives the published responses', () => {
    const response = (name, centre, reach) => {
      const positions = Array.from({ length: 2 * reach + 1 }, (_, index) => centre + index - reach);
      const output = (column, row) => {
        const impulse = planeOf(16, 16, (x, y) => (x === column && y === row ? 9 : 0));
        return analyzed(name, impulse).data[centre * 17];
      };
      return positions.map((row) => positions.map((column) => output(column, row)).join(' '));
    };
    expect(response('53v2', 8, 2)).toEqual(['0 0 0 0 0', '0 0 2 0 0', '0 2 6 2 0', '0 0 2 0 0', '0 0 0 0 0']);
    expect(response('53v1', 8, 2)).toEqual([
      '0 0 -1 0 0',
      '0 1 2 1 0',
      '0 2 6 2 0',
      '0 1 2 1 0',
      '0 0 -1 0 0',
    ]);
    for (const name of ['53v1', '53v2'])
      expect(response(name, 7, 1)).toEqual(['2 -4 2', '-4 9 -4', '2 -4 2']);
  });
});

describe('red-black', () => {
  test('leaves no detail inside a sloping plane', () => {
    const slope = planeOf(20, 20, (x, y) => 3 * y + 5 * x + 7);
    const { data } = analyzed('red-black', slope);
    const inside = planeOf(12, 12, (x, y) => data[(y + 4) * 20 + x + 4]);
    expect(inside).toEqual(planeOf(12, 12, (x, y) => ((x | y) & 1 ? 0 : slope.data[(y + 4) * 20 + x + 4])));
  });

  test('keeps the mean when nothing is rounded', () => {
    const random = randomIntegers(4, 0, 255);
    const plane = planeOf(24, 24, (x, y) => (Math.min(x, y, 23 - x, 23 - y) < 6 ? 0 : random() << 12));
    const sum = ({ data }) => data.reduce((a, b) => a + b);
    expect(4 * sum(lowBand(analyzed('red-black', plane)))).toBe(sum(plane));
  });

  test('is (2,2) on a single row', () => {
    const signal = Array.from({ length: 11 }, randomIntegers(5, 0, 255));
    expect(analyzeLine('red-black', signal)).toEqual(analyzeLine('(2,2)', signal));
  });

  test('has 1-norms within its stated bound for seven levels', () => {
    // filters[phase] lists [row, column, weight] about the low sample of a 2x2 cell.
    const filters = [[], [], [], []];
    for (const [row, column] of [0, 1, 2, 3].map((phase) => [8 + (phase >> 1), 8 + (phase & 1)])) {
      const impulse = planeOf(18, 18, (x, y) => (x === column && y === row ? 4096 : 0));
      analyzed('red-black', impulse).data.forEach((value, index) => {
        const [y, x] = [Math.floor(index / 18), index % 18];
        if (value) filters[2 * (y & 1) + (x & 1)].push([row - (y & ~1), column - (x & ~1), value / 4096]);
      });
    }
    const edge = 1024;
    const norms = [filters[0], filters[1], filters[3]].map((last) => {
      let filter = last;
      for (let level = 2; level <= 7; level++) {
        const sums = new Float64Array(edge * edge);
        for (const [row, column, scale] of filter) {
          for (const [y, x, weight] of filters[0]) {
            sums[(2 * row + y + edge / 2) * edge + 2 * column + x + edge / 2] += scale * weight;
          }
        }
        filter = [];
        sums.forEach((sum, i) => {
          if (sum) filter.push([Math.floor(i / edge) - edge / 2, (i % edge) - edge / 2, sum]);
        });
      }
      return filter.reduce((sum, [, , weight]) => sum + Math.abs(weight), 0);
    });
    expect(norms[0]).toBeCloseTo(3.9, 1);
    expect(Math.max(...norms) * 1000).toBeLessThan(peakCoefficient(resolveBank('red-black'), 1000, 7));
  });
});

describe('space-adaptive', () => {
  const bank = resolveBank('SpAT');

  test('takes S on steps and a longer predictor on a curve, and has the low band of S', () => {
    const plane = planeOf(128, 1, (x) => (x < 64 ? 1000 * ((x >> 2) & 1) : x * x));
    const result = copyOf(plane);
    expect(analyzeLevel(bank, result)).toHaveLength(2);
    const details = [...result.data].filter((_, x) => x & 1);
    expect(details.slice(0, 32)).toEqual(Array(32).fill(0));
    expect(Math.max(...details.slice(36, 60).map(Math.abs))).toBeLessThanOrEqual(1);
    expect(lowBand(result)).toEqual(lowBand(analyzed('S', plane)));
  });

  test('refuses choices of the wrong length', () => {
    const plane = planeOf(40, 40, () => 0);
    expect(() => synthesizeLevel(bank, plane, new Uint8Array(3))).toThrow(/take 3 bytes, not 2/);
  });
});

test('median subtracts the median of five, then adds half the median of three', () => {
  const signal = Array.from({ length: 41 }, randomIntegers(6, 0, 255));
  const line = [...signal];
  const median = (x, distances) =>
    distances.map((distance) => line[mirror(x + distance, 41)]).sort((a, b) => a - b)[distances.length >> 1];
  for (let x = 1; x < 41; x += 2) line[x] -= median(x, [-5, -3, -1, 1, 3]);
  for (let x = 0; x < 41; x += 2) line[x] += median(x, [-1, 1, 3]) >> 1;
  const column = planeOf(1, 41, (_, y) => signal[y]);
  expect([...analyzed('median', column).data]).toEqual(line);
});
