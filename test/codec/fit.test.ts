import sharp from 'sharp';
import { expect, test } from 'vitest';
import { decode, encode } from '../../src/index.js';
import { landscape } from '../../tools/fixtures/images.js';
import { floats, paintPage } from '../../tools/fixtures/pages.js';
import { cropOf, expectSameImage, imageOf, pagesOf } from '../support/codec.js';

const fast = { effort: 'fast' };
const fitted = async (page, fit) => (await pagesOf(await encode(page, fast), { fit }))[0];

/** Against libvips's Lanczos filter, in dB. */
async function likeness(small, { width, height, samples }) {
  const proper = await sharp(samples, { raw: { width, height, channels: 3 } })
    .resize(small.width, small.height, { fit: 'fill' })
    .raw()
    .toBuffer();
  const squares = proper.reduce((sum, value, index) => sum + (value - small.samples[index]) ** 2, 0);
  return 10 * Math.log10((255 ** 2 * proper.length) / squares);
}

const photograph = landscape(400, 260);
const striped = {
  ...photograph,
  samples: photograph.samples.map((value, at) => value * (0.6 + 0.4 * Math.cos(Math.floor(at / 3) % 400))),
};
const file = await encode(striped, fast);

test.each([
  [300, 195],
  [100, 65],
  [50, 33],
])('a thumbnail %i wide is near a proper resize', async (fit, height) => {
  const small = await decode(file, { fit });
  expect([small.width, small.height]).toEqual([fit, height]);
  expect(await likeness(small, striped)).toBeGreaterThan(36);
});

test('so is one from a level of twice its size, though subsampling alone is far from it', async () => {
  expect(await likeness(await decode(file, { reduce: 1, fit: 100 }), striped)).toBeGreaterThan(34);
  expect(await likeness(await decode(file, { reduce: 3 }), striped)).toBeLessThan(22);
});

test('a region is fitted, and what fits already stays as it is', async () => {
  const region = { x: 33, y: 21, width: 90, height: 200 };
  expectSameImage(await decode(file, { region, fit: 20 }), await fitted(cropOf(striped, region), 20));
  expectSameImage(await decode(file, { fit: 400 }), striped);
  await expect(decode(file, { fit: 0 })).rejects.toMatchObject({ code: 'invalid-option' });
});

test('indices become colours, and two levels become 256', async () => {
  const chequers = (layout) => imageOf(6, 6, layout, 1, (x, y) => (x + y) % 2);
  const indexed = { ...chequers('palette'), palette: Uint8Array.of(0, 0, 100, 200, 0, 0) };
  expect(await fitted(indexed, 1)).toMatchObject({
    layout: 'rgb',
    maxValue: 255,
    samples: Uint8Array.of(100, 0, 50),
  });
  expect(Math.abs((await fitted(chequers('gray'), 1)).samples[0] - 127.5)).toBe(0.5);
});

test("a palette's opacities and a transparent key become alpha", async () => {
  const halves = (layout, name, ...data) => ({
    ...imageOf(6, 6, layout, 1, (x) => +(x < 3)),
    metadata: [{ name, data: Uint8Array.from(data) }],
  });
  const indexed = { ...halves('palette', 'alpha', 0, 200), palette: Uint8Array.of(9, 9, 9, 1, 2, 3) };
  expect(await fitted(indexed, 1)).toMatchObject({ metadata: [], samples: Uint8Array.of(1, 2, 3, 100) });
  const keyed = await fitted(halves('gray', 'tRNS', 0, 0), 2);
  expect([keyed.layout, keyed.samples[0], keyed.samples[1] > 200, keyed.samples[3] < 55]).toEqual([
    'gray-alpha',
    255,
    true,
    true,
  ]);
});

test('what is transparent, or no number, does not bleed', async () => {
  const cutOut = imageOf(6, 6, 'gray-alpha', 255, (x, _, channel) => (x < 3 ? [10, 200] : [250, 0])[channel]);
  expect([...(await fitted(cutOut, 1)).samples]).toEqual([10, 100]);
  const coast = paintPage(floats(32, 12, 1), (x) => (x < 5 ? 2.5 : Number.NaN));
  expect([...(await fitted(coast, 3)).samples]).toEqual([2.5, 2.5, Number.NaN]);
});
