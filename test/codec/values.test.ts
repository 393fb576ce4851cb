import { describe, expect, test } from 'vitest';
import { bytesOf } from '../../src/base/bytes.js';
import { encode } from '../../src/index.js';
import { grain, hashNoise } from '../../tools/fixtures/noise.js';
import { floats, hills, paintPage, terrain } from '../../tools/fixtures/pages.js';
import { notesOn, roundTripPages } from '../support/codec.js';

const EDGE = 96;
const integers = (maxValue) => ({ width: EDGE, height: EDGE, layout: 'gray', maxValue });
const level = (x, y) => Math.round(20000 * hills(x, y) + 6 * grain(x, y, 1));
const sizeOf = async (page) => (await roundTripPages([page])).length;
const plainSize = await sizeOf(paintPage(integers(65535), level));

describe.each([16, 32, 64])('floats of %i bits', (float) => {
  const bytes = float / 8;

  test('keep any bits, and noise does not grow', async () => {
    const page = paintPage(floats(float, 64, 64), () => 0);
    const raw = bytesOf(page.samples);
    raw.set(raw.map((_, index) => 256 * hashNoise(index, 0, float)));
    expect(await sizeOf(page)).toBeLessThan(1.02 * raw.length + 100);
  });

  test.each([
    ['measurements', () => terrain(float, 40, 30, -9999)],
    ['whole numbers', () => paintPage(floats(float, 40, 30), (x, y) => level(x, y) >> 4)],
    ['one value', () => paintPage(floats(float, 40, 30), () => 0.1)],
  ])('keep NaN payloads, infinities, -0 and denormals among %s', async (_, draw) => {
    const page = draw();
    const infinity = { 16: 0x7c00n, 32: 0x7f800000n, 64: 0x7ffn << 52n }[float];
    const sign = 1n << BigInt(float - 1);
    const specials = [infinity, infinity + 1n, infinity + 0x2a5n, sign - 1n, 0n, 1n].flatMap((bits) => [
      bits,
      bits | sign,
    ]);
    for (const [index, bits] of specials.entries()) {
      bytesOf(page.samples).set(bytesOf(BigUint64Array.of(bits)).subarray(0, bytes), 77 * index * bytes);
    }
    await roundTripPages([page]);
  });

  test('may be one pixel, one row or one column', async () => {
    for (const [width, height] of [
      [1, 1],
      [50, 1],
      [1, 50],
    ])
      await roundTripPages([terrain(float, width, height)]);
  });
});

test.each([
  ['whole floats', floats(32, EDGE, EDGE), (n) => n],
  ['hundredths by division', floats(64, EDGE, EDGE), (n) => (n - 9000) / 100],
  ['hundredths by multiplication', floats(32, EDGE, EDGE), (n) => n * Math.fround(0.01)],
  ['a scale and an offset', floats(64, EDGE, EDGE), (n) => 149 + 0.00341802 * n, 1.25],
  ['signed 32-bit integers', { ...integers(2 ** 32 - 1), signed: true }, (n) => 2 ** 31 + n - 9000],
  ['24-bit multiples of 256', integers(2 ** 24 - 1), (n) => 256 * n],
])('%s cost little more than 16-bit integers', async (_, info, scale, most = 1.03) => {
  expect(await sizeOf(paintPage(info, (x, y) => scale(level(x, y))))).toBeLessThan(most * plainSize);
});

test('a steep slope under 32-bit integers is taken out', async () => {
  const file = await roundTripPages([
    paintPage(integers(2 ** 32 - 1), (x, y) => 9e6 * x + 4e5 * y + level(x, y)),
  ]);
  expect(await notesOn(file)).toContain('differences');
  expect(file.length).toBeLessThan(1.3 * plainSize);
});

test('64-bit floats that were 32-bit ones cost no more', async () => {
  const narrow = terrain(32, EDGE, EDGE);
  const wide = { ...floats(64, EDGE, EDGE), samples: Float64Array.from(narrow.samples) };
  expect(await sizeOf(wide)).toBeLessThan(1.02 * (await sizeOf(narrow)));
});

test.each([Number.NaN, -9999, -3.4e38])(
  'an area of the no-data value %d costs almost nothing',
  async (noData) => {
    const paint = (x, y) => (y < EDGE ? 500 * hills(x, y) + grain(x, y, 1) : noData);
    const sizeAt = (height) => sizeOf(paintPage(floats(32, EDGE, height), paint));
    const bitsEach = (8 * ((await sizeAt(8 * EDGE)) - (await sizeAt(2 * EDGE)))) / (6 * EDGE * EDGE);
    expect(bitsEach).toBeLessThan(0.1);
  },
);

test('low bits that repeat are not stored again', async () => {
  const paint = (x, y) => 500 * hills(x, y) + grain(x, y, 1);
  const doubled = paintPage(floats(64, 300, 300), (x, y) => paint(x - ((x + y) % 5 === 0 ? 1 : 0), y));
  const file = await roundTripPages([doubled]);
  expect(await notesOn(file)).toContain('raw low bits');
  expect(file.length).toBeLessThan(0.9 * (await sizeOf(paintPage(floats(64, 300, 300), paint))));
});

test('each channel may be of its own kind', async () => {
  const page = paintPage(
    { ...floats(32, EDGE, EDGE), layout: 'rgb' },
    (x, y, channel) => [level(x, y) / 10, 1e-9 * grain(x, y, 5), x > y ? Math.PI : Math.E][channel],
  );
  expect(await notesOn(await roundTripPages([page]))).toEqual(
    expect.arrayContaining(['multiples of 0.1', 'raw low bits', 'a table of values']),
  );
});

test.each([
  [{ float: 24 }, /16, 32 or 64 bits/],
  [{ maxValue: 1 }, /Infinity/],
  [{ signed: true }, /signed/],
  [{ samples: new Float64Array(4) }, /Float32Array/],
  [{ float: undefined, maxValue: 70000, samples: Uint32Array.of(0, 0, 0, 70001) }, /above the maxValue/],
  [{ extraChannels: 4096 }, /4097 channels/],
  [{ extraChannels: -1 }, /extra channels/],
])('a page with %o is refused', async (fields, complaint) => {
  await expect(encode({ ...terrain(32, 2, 2), ...fields })).rejects.toThrow(complaint);
});
