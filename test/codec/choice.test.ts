import { deflateRawSync } from 'node:zlib';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { glance, isPlainPhotograph } from '../../src/codec/choice/glance.js';
import { findPhotos } from '../../src/codec/choice/photos.js';
import { encodeSequence } from '../../src/codec/encode.js';
import { PatchCoder } from '../../src/codec/patch-coder.js';
import { encodePatches, lengthOf } from '../../src/codec/tile-encoder.js';
import { readInfo } from '../../src/index.js';
import { sequenceOf } from '../../src/page.js';
import { hashNoise } from '../../tools/fixtures/noise.js';
import { roundTrip } from '../support/codec.js';
import { pasted, photograph, pixelOf, quantized, rasterOf, shapes, textPage } from '../support/drawings.js';

const photo = photograph(400, 300);
const gray = photograph(400, 300, 255, 1);
const text = textPage(640, 480);
const filled = (width, height, color) => rasterOf(width, height, 255, () => color);
const mapped = (raster, maxValue, map) =>
  rasterOf(raster.width, raster.height, maxValue, (x, y) =>
    [...pixelOf(raster, x, y)].map((value) => map(value, x, y)),
  );

const patchesOf = (raster, effort = 'fast') => encodePatches({ raster, plan: { effort } }, {});
const typesOf = (patches) => patches.map(({ bytes }) => String.fromCharCode(bytes[0])).join('');

afterEach(() => vi.restoreAllMocks());

describe('a plain photograph takes the wavelet with no trial', () => {
  test.each([
    ['in colour', photo],
    ['in grey', gray],
    ['of 16 bits', photograph(300, 200, 65535)],
    ['scaled to 16 bits', mapped(gray, 65535, (value) => 257 * value)],
    [
      'with its contrast stretched',
      mapped(photograph(400, 300, 170, 1), 255, (value) => Math.floor(1.5 * value)),
    ],
    ['between black bars', pasted(filled(400, 500, [0, 0, 0]), photo, 0, 100)],
    ['with blown highlights', mapped(photo, 255, (value) => Math.min(2 * value, 255))],
    ['of nine bands', photograph(200, 150, 4095, 9)],
  ])('%s', async (_, raster) => {
    const calls = [vi.spyOn(PatchCoder.prototype, 'wavelet'), vi.spyOn(PatchCoder.prototype, 'synthetic')];
    expect(typesOf(await patchesOf(raster))).toBe('W');
    expect(calls.map(({ mock }) => mock.calls.length)).toEqual([1, 0]);
  });
});

/** Lit squares in perspective, with no noise. */
const rendering = rasterOf(400, 300, 65535, (x, y) => {
  const isLight = (Math.floor((40 * (x - 200)) / (y + 90)) + Math.floor(4000 / (y + 90))) & 1;
  return [Math.round((isLight ? 1 : 0.2) * (150 * y + (x * (400 - x)) / 3))];
});

const OTHERS = [
  ['text', textPage(400, 300)],
  ['a drawing', shapes(400, 300)],
  ['a flat colour', filled(300, 300, [1, 2, 3])],
  ['dithered art', quantized(photo, 4, 1)],
  ['few-level grey', quantized(gray, 8, 0)],
  ['a rendering', rendering],
  ['values that are sparse in each place', mapped(gray, 65535, (value, x) => 200 * value + 13 * (x >> 5))],
  ['a wide tiling', rasterOf(900, 200, 255, (x, y) => pixelOf(gray, x % 300, y))],
  ['a photograph above its copy', rasterOf(400, 400, 255, (x, y) => pixelOf(gray, x, y % 200))],
  [
    'masks in nine bands',
    rasterOf(200, 150, 1, (x, y) =>
      Array.from({ length: 9 }, (_, band) => (((x + 9 * band) ** 2 + y * y) >> 13) & 1),
    ),
  ],
  ['a thin strip of text', textPage(4000, 5)],
];

test.each(OTHERS)('%s is no plain photograph, and gets the better model', async (_, raster) => {
  expect(isPlainPhotograph(glance(raster))).toBe(false);
  const coder = new PatchCoder({ effort: 'fast' });
  const least = Math.min(coder.wavelet(raster).length, coder.synthetic(raster).length);
  expect(lengthOf(await patchesOf(raster))).toBeLessThanOrEqual(1.03 * least);
});

test('a clear case is settled on a small sample', async () => {
  const wavelet = vi.spyOn(PatchCoder.prototype, 'wavelet');
  expect(typesOf(await patchesOf(text))).toBe('S');
  expect(wavelet.mock.calls.map(([{ width, height }]) => width * height)).toEqual([4 * 64 * 64]);
});

test('max is no larger than balanced where the strongest model learns too slowly', async () => {
  const specks = rasterOf(100, 100, 255, (x, y) => [Math.floor(8 * hashNoise(x, y, 1))]);
  const coder = new PatchCoder({ effort: 'max' });
  expect(coder.synthetic(specks).length).toBeGreaterThan(coder.synthetic(specks, [], 'balanced').length);
  expect(lengthOf(await patchesOf(specks, 'max'))).toBeLessThanOrEqual(
    lengthOf(await patchesOf(specks, 'balanced')),
  );
});

test.each([
  [
    'an identity colour table',
    rasterOf(343, 343, 255, (x, y) =>
      [x % 49, (7 * y + Math.floor(x / 49)) % 49, Math.floor(y / 7)].map((step) =>
        Math.round((255 * step) / 48),
      ),
    ),
  ],
  ['a table of products', rasterOf(300, 300, 255, (x, y) => [(x * y) % 256])],
  ['noise in part of the range', rasterOf(200, 200, 255, (x, y) => [Math.floor(200 * hashNoise(x, y, 1))])],
])('%s takes no more than Deflate does', async (_, raster) => {
  const patches = await patchesOf(raster);
  expect(typesOf(patches)).toBe('D');
  expect(lengthOf(patches)).toBeLessThan(1.01 * deflateRawSync(raster.samples, { level: 9 }).length);
});

test('a small gradient is deflated too', async () => {
  const gradient = rasterOf(32, 32, 65535, (x, y) =>
    [31 - x, 31 - y, Math.max(0, x + y - 31)].map((step) => Math.floor((65535 * step) / 31)),
  );
  expect(typesOf(await patchesOf(gradient, 'balanced'))).toBe('D');
});

test('photographs on a page are found to the pixel', () => {
  const framed = (page, inset, x, y) =>
    pasted(
      pasted(page, filled(inset.width + 8, inset.height + 8, [255, 255, 255]), x - 4, y - 4),
      inset,
      x,
      y,
    );
  const page = framed(framed(text, photograph(300, 170), 13, 290), photograph(190, 200), 411, 27);
  expect(findPhotos(page)).toEqual([
    { x: 13, y: 290, width: 300, height: 170 },
    { x: 411, y: 27, width: 190, height: 200 },
  ]);
});

test('a page with a photograph costs no more than its two parts', async () => {
  const size = async ({ width, height, maxValue, samples }) =>
    (await roundTrip({ width, height, layout: 'rgb', maxValue, samples }, { effort: 'fast' })).length;
  expect(await size(pasted(text, photo, 120, 90))).toBeLessThan((await size(text)) + (await size(photo)));
});

test.each([
  ['a page stays in one tile', () => textPage(1600, 420), 1],
  ['a photograph is cut into tiles', () => photograph(1600, 420), 2],
])('%s, however its rows arrive', async (_, draw, tiles) => {
  const { width, height, maxValue, samples } = draw();
  const info = { width, height, layout: 'rgb', maxValue };
  const file = await roundTrip({ ...info, samples }, { effort: 'fast' });
  expect((await readInfo(file)).tiles).toBe(tiles);
  async function* strips() {
    for (let y = 0; y < height; y += 13) yield samples.slice(3 * width * y, 3 * width * (y + 13));
  }
  const pieces = [];
  for await (const piece of encodeSequence(sequenceOf({ info, strips: strips() }), { effort: 'fast' }))
    pieces.push(piece);
  expect(Buffer.concat(pieces).equals(file)).toBe(true);
});

test('a texture on a page stays there if the synthetic model codes it better', async () => {
  const inks = (x, y) =>
    [1, 2, 3].map((channel) => Math.floor(256 * hashNoise(pixelOf(gray, x, y)[0], 0, channel)));
  const page = pasted(text, rasterOf(200, 200, 255, inks), 100, 100);
  expect(findPhotos(page)).toHaveLength(1);
  expect(typesOf(await patchesOf(page))).toBe('S');
});
