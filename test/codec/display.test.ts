import { expect, test } from 'vitest';
import { toImageData } from '../../src/index.js';

const bytes = (...values) => Uint8Array.from(values);
const block = (name, ...values) => ({ metadata: [{ name, data: bytes(...values) }] });
const FLOAT = { maxValue: Infinity, float: 32 };

/** Two pixels side by side. */
const pair = (layout, samples, more = {}) => ({
  width: 2,
  height: 1,
  layout,
  maxValue: 255,
  samples,
  ...more,
});

test.each([
  ['few levels', pair('gray', bytes(1, 3), { maxValue: 3 }), [85, 85, 85, 255, 255, 255, 255, 255]],
  ['alpha', pair('gray-alpha', bytes(7, 0, 9, 128)), [7, 7, 7, 0, 9, 9, 9, 128]],
  [
    'what is not alpha',
    pair('gray-alpha', bytes(7, 0, 9, 1), block('not-alpha')),
    [7, 7, 7, 255, 9, 9, 9, 255],
  ],
  [
    '16 bits',
    pair('rgb', Uint16Array.of(0, 257, 65535, 514, 0, 0), { maxValue: 65535 }),
    [0, 1, 255, 255, 2, 0, 0, 255],
  ],
  [
    '32 bits',
    pair('gray', Uint32Array.of(0x01010101, 2 ** 32 - 1), { maxValue: 2 ** 32 - 1 }),
    [1, 1, 1, 255, 255, 255, 255, 255],
  ],
  ['inks', pair('cmyk', bytes(255, 0, 0, 0, 0, 255, 0, 204)), [0, 255, 255, 255, 51, 0, 51, 255]],
  [
    'inks and alpha',
    pair('cmyk-alpha', bytes(0, 0, 0, 0, 9, 0, 0, 0, 255, 8)),
    [255, 255, 255, 9, 0, 0, 0, 8],
  ],
  [
    'a palette',
    pair('palette', bytes(1, 0), { palette: bytes(1, 2, 3, 4, 5, 6), ...block('alpha', 9) }),
    [4, 5, 6, 255, 1, 2, 3, 9],
  ],
  [
    'a colour key',
    pair('rgb', bytes(1, 2, 3, 1, 2, 4), block('tRNS', 0, 1, 0, 2, 0, 3)),
    [1, 2, 3, 0, 1, 2, 4, 255],
  ],
  [
    'premultiplied alpha',
    pair('gray-alpha', bytes(10, 51, 0, 0), { premultiplied: true }),
    [50, 50, 50, 51, 0, 0, 0, 0],
  ],
  ['floats', pair('gray', Float32Array.of(-7.5, 1e6), FLOAT), [0, 0, 0, 255, 255, 255, 255, 255]],
])('toImageData shows %s', (_, page, expected) => {
  expect(toImageData(page)).toEqual({ width: 2, height: 1, data: Uint8ClampedArray.from(expected) });
});

test.each([
  [
    'signed values',
    pair('gray', bytes(128, 138), { signed: true }),
    { range: [-5, 20] },
    [51, 51, 51, 255, 153, 153, 153, 255],
  ],
  [
    'halves and NaN',
    pair('gray', Uint16Array.of(0x3c00, 0x7e00), { ...FLOAT, float: 16 }),
    { range: [0, 5] },
    [51, 51, 51, 255, 0, 0, 0, 0],
  ],
  [
    'bands',
    pair('gray', bytes(1, 2, 3, 4, 5, 6, 7, 8), { extraChannels: 3 }),
    { bands: [3, 0, 1] },
    [4, 1, 2, 255, 8, 5, 6, 255],
  ],
])('toImageData takes a range or bands: %s', (_, page, options, expected) => {
  expect([...toImageData(page, options).data]).toEqual(expected);
});

test.each([{ bands: [0, 0] }, { bands: [1] }, { range: [0, Number.NaN] }])(
  'toImageData refuses %j',
  (options) => {
    expect(() => toImageData(pair('gray', bytes(0, 0)), options)).toThrow(
      expect.objectContaining({ code: 'invalid-option' }),
    );
  },
);
