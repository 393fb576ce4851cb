import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ROUNDINGS, round } from '../../src/base/rounding.js';
import { estimateColor, forwardColor, inverseColor, resolveColor } from '../../src/color/index.js';
import { invert } from '../../src/color/matrix.js';
import { colorRanges, isGeneralizedS, linearMatrix, roundingErrors } from '../../src/color/transform.js';
import { decodePages, encode, readInfo } from '../../src/index.js';
import { copyOf, largestGap, planeOf, randomIntegers } from '../support/planes.js';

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
  colorRanges(transform, 65535).forEach(({ min, max }, channel) => {
    const { data } = planes[channel];
    expect([0, 1, 2]).toContain(Math.min(...data) - min + 0);
    expect([0, 1, 2]).toContain(max - Math.max(...data) + 0);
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
  [
    'YCoCg-R',
    (r, g, b) => {
      const orange = r - b;
      const middle = b + (orange >> 1);
      return [middle + ((g - middle) >> 1), orange, g - middle];
    },
  ],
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
    const second = {
      ...rct,
      matrix: [[0, 0, 1], RCT[1], RCT[2]],
      steps: [{ channel: 0, weights: [0, -3, 1], divisor: 4 }],
    };
    expect(transformed(second)).toEqual(transformed(rct));
    expect(transformed(resolveColor({ matrix: RCT }))).toEqual(transformed(rct));
    expect(resolveColor(RCT)).toMatchObject({ matrix: rct.matrix, steps: rct.steps });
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
      expect(isGeneralizedS(transform)).toBe(true);
      const input = colors();
      const exact = (x) => rows[0].reduce((sum, entry, channel) => sum + entry * input[channel].data[x], 0);
      expect(transformed(transform)[0].data.every((value, x) => Math.abs(value - exact(x)) < 1)).toBe(true);
      expectInverseAndRanges(transform);
    };
    fc.assert(fc.property(shears, weight, weight, fc.constantFrom(...ROUNDINGS), check), { seed: 1 });
  });

  test.each([
    [matrix('1/4 1/2 1/4; 1/2 0 -1/2; -1/4 1/2 -1/4'), /determinant .* is 0.25; divide a row by that/],
    [matrix('1 1 1; 0 -1 1; 1 -1 0'), /determinant of the matrix must be 1 or -1, but is 3/],
    [matrix('1 0 0; 0 1 0; 0 1 0'), /determinant .* is 0/],
    [[[1]], /matrix is a list of 1/],
    [matrix('1 0 0; 0 1 0'), /row 1 is a list of 3/],
    [matrix('250 0 0; 0 250 0; 0 0 1/62500'), /could overflow/],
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

describe('any number of channels', () => {
  const square = (size, entry) =>
    Array.from({ length: size }, (_, row) => Array.from({ length: size }, (_, column) => entry(row, column)));
  const dct = (size) =>
    square(size, (k, n) => Math.sqrt((k ? 2 : 1) / size) * Math.cos((Math.PI * k * (n + 0.5)) / size));

  /** The transform stays within its stated distance of `rows`, and inverts. */
  function expectApproximation(rows, rounding = 'bfloor') {
    const transform = resolveColor({ matrix: rows, rounding });
    const random = randomIntegers(3, 0, 255);
    const source = [...rows, []].map(() => planeOf(200, 1, random));
    const planes = source.map(copyOf);
    forwardColor(transform, planes);
    const bounds = roundingErrors(transform);
    for (const [channel, row] of linearMatrix(transform).entries()) {
      const exact = Array.from(source[0].data, (_, x) =>
        row.reduce((sum, entry, i) => sum + entry * source[i].data[x], 0),
      );
      expect(largestGap(planes[channel].data, exact)).toBeLessThanOrEqual(bounds[channel] + 1e-9);
      expect(largestGap(row, rows[channel])).toBeLessThan(1e-3);
    }
    expect(planes.at(-1)).toEqual(source.at(-1));
    inverseColor(transform, planes);
    expect(planes).toEqual(source);
    return transform;
  }

  test("the paper's 2x2 example is the S transform, with its B and C", () => {
    const transform = resolveColor(matrix('1/2 1/2; 1 -1'));
    const [x0, x1] = colors().map(({ data }) => data);
    const [low, high] = transformed(transform);
    expect(low.data).toEqual(x0.map((value, x) => (value + x1[x]) >> 1));
    expect(high.data).toEqual(x0.map((value, x) => value - x1[x]));
    expect(transform).toMatchObject({
      matrix: matrix('0 1; 1 -1'),
      steps: [{ weights: [0, 1], divisor: 2 }],
    });
  });

  test.each([4, 5, 31])("types 1 and 2 on %i channels have the paper's B and C", (size) => {
    const total = (size * (size + 1)) / 2;
    for (const type of [1, 2]) {
      const differences = square(
        size,
        (i, j) => Number(i === j) - Number(i > 0 && j === (type === 1 ? 0 : i - 1)),
      );
      const shares = differences.map((_, i) => i + 1);
      const { matrix: C, steps } = expectApproximation(
        differences.with(
          0,
          shares.map((share) => share / total),
        ),
      );
      const weight = (i) => (type === 1 ? shares[i] : shares.slice(i).reduce((a, b) => a + b));
      expect(C).toEqual(differences);
      expect(steps).toHaveLength(1);
      expect(steps[0].weights.map((value) => value / steps[0].divisor)).toEqual(
        shares.map((_, i) => i && weight(i) / total),
      );
    }
  });

  test.each([2, 3, 4, 8, 16])('the DCT of %i points takes one step more, and errs little', (size) => {
    const transform = expectApproximation(dct(size));
    expect(transform.steps.length).toBeLessThanOrEqual(size + 1);
    expect(Math.max(...roundingErrors(transform))).toBeLessThan(2 * size);
  });

  test('a rotation takes the three shears tan(θ/2), sin θ, tan(θ/2)', () => {
    const [cosine, sine] = [4 / 5, 3 / 5];
    const { steps } = expectApproximation([
      [cosine, -sine],
      [sine, cosine],
    ]);
    expect(steps.map(({ weights, divisor }) => Math.abs(weights[0] + weights[1]) / divisor)).toEqual([
      1 / 3,
      3 / 5,
      1 / 3,
    ]);
  });

  test.each([
    '0.5 0 0; 0 2 0; 0 0 1',
    '2 0 0 0; 0 0.5 0 0; 0 0 4 0; 0 0 0 0.25',
    '0.6 0.8 0 0; -0.8 0.6 0 0; 0 0 0.6 0.8; 0 0 0.8 -0.6',
    '0.25 0.5 0.25; 1 0 -1; -0.5 1 -0.5',
    '0.7071 0.7071; 0.7071 -0.7071',
  ])('%s is lifted', (text) => {
    expect(isGeneralizedS(expectApproximation(matrix(text)))).toBe(false);
  });

  test('so are random matrices, dense and sparse', () => {
    const random = randomIntegers(5, -9, 9);
    for (let trial = 0; trial < 100; trial++) {
      const rows = square(2 + (trial % 5), () => (trial & 1 && random() < 0 ? 0 : random()));
      const volume = Math.abs(invert(rows).determinant);
      if (volume < 0.5) continue;
      const scaled = rows.map((row) => row.map((entry) => entry / volume ** (1 / rows.length)));
      expectApproximation(scaled, ROUNDINGS[trial % 7]);
    }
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

describe('in a file', () => {
  const chain = (size) =>
    Array.from({ length: size }, (_, row) =>
      Array.from({ length: size }, (_, column) =>
        row === 0 ? 1 / size : Number(row === column) - Number(row === column + 1),
      ),
    );
  const bands = (count) => ({
    ...{ width: 12, height: 9, layout: 'gray', extraChannels: count - 1, maxValue: 255 },
    samples: Uint8Array.from({ length: 108 * count }, randomIntegers(6, 100, 115)),
  });

  test.each([2, 7, 16])('a GST of %i bands is used, and inverted', async (count) => {
    const file = await encode(bands(count), {
      effort: 'fast',
      bank: '5/3',
      color: { name: 'chain', matrix: chain(count) },
    });
    expect((await readInfo(file)).codings).toMatchObject([{ color: 'chain' }]);
    for await (const { samples } of await decodePages(file)) expect(samples).toEqual(bands(count).samples);
  });

  test('one of 17 is refused', async () => {
    await expect(encode(bands(17), { color: chain(17) })).rejects.toThrow(/17 channels.*at most 16/);
  });
});
