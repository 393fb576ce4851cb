import { describe, expect, test } from 'vitest';
import { splitChannels } from '../../src/codec/raster.js';
import { decode, encode } from '../../src/index.js';
import { analyzeLevel, lowBand, resolveBank } from '../../src/wavelet/index.js';
import { icon, landscape, scan, terrainMap } from '../../tools/fixtures/images.js';
import { cropOf, expectSameImage, imageOf, noiseOf, sectionsOf } from '../support/codec.js';

const photograph = landscape(203, 141);
const fast = { effort: 'fast' };

const FILES = [
  ['one tile', photograph, { levels: 3 }],
  ['aligned tiles', photograph, { tile: 64, levels: 3 }],
  ['odd tiles', photograph, { tile: 45, levels: 2 }],
  ['a palette', terrainMap(), { tile: 50 }],
  ['a lifted palette', terrainMap(), { bank: '5/3' }],
  ['stored noise', noiseOf(70, 60, 'rgb', 255), { tile: 17 }],
];

describe.each(FILES)('%s', (_name, image, options) => {
  const file = encode(image, { ...fast, ...options });
  const region = { x: 21, y: 13, width: 47, height: 40 };

  test('a region is the crop', async () => {
    expectSameImage(await decode(await file, { region }), cropOf(image, region));
  });

  test.each([1, 2, 3, 5, 9])('reducing by %i subsamples, in a region too', async (reduce) => {
    const step = 2 ** reduce;
    const sizeOf = ({ width, height }) => ({
      width: Math.ceil(width / step),
      height: Math.ceil(height / step),
    });
    expectSameImage(
      await decode(await file, { reduce }),
      cropOf(image, { x: 0, y: 0, ...sizeOf(image) }, step),
    );
    const corner = { x: region.x >> reduce, y: region.y >> reduce };
    expectSameImage(
      await decode(await file, { reduce, region }),
      cropOf(image, { ...corner, ...sizeOf(region) }, step),
    );
  });
});

test.each([1, 2, 4])('with 5/3, reducing by %i gives the low band, clamped', async (reduce) => {
  const image = imageOf(90, 77, 'gray', 255, (x, y) => (((x >> 3) + (y >> 2)) % 2) * 255);
  let [plane] = splitChannels({ ...image, channels: 1 });
  for (let level = 0; level < reduce; level++) {
    analyzeLevel(resolveBank('5/3'), plane);
    plane = lowBand(plane);
  }
  const preview = await decode(await encode(image, { ...fast, bank: '5/3', levels: 3 }), { reduce });
  expect([...preview.samples]).toEqual([...Uint8ClampedArray.from(plane.data)]);
});

test('a preview keeps its brightness under a bank with gain', async () => {
  const mean = ({ samples }) => samples.reduce((sum, sample) => sum + sample, 0) / samples.length;
  const preview = await decode(await encode(photograph, { ...fast, bank: '9/7-F', levels: 3 }), {
    reduce: 2,
  });
  expect(Math.abs(mean(preview) - mean(photograph))).toBeLessThan(3);
});

test('a view does not decode what it does not need', async () => {
  const file = await encode(photograph, { ...fast, tile: 128, levels: 2 });
  // The finest level of the last tile.
  file[sectionsOf(file).at(-1).start + 5] ^= 1;
  await expect(decode(file)).rejects.toMatchObject({ code: 'damaged' });
  expect(await decode(file, { reduce: 1 })).toMatchObject({ width: 102, height: 71 });
  const region = { x: 0, y: 0, width: 203, height: 128 };
  expectSameImage(await decode(file, { region }), cropOf(photograph, region));
});

test.each([
  { x: 200, y: 0, width: 4, height: 1 },
  { x: -1, y: 0, width: 4, height: 1 },
  { x: 0, y: 0, width: 0, height: 1 },
  { x: 0, y: 0 },
])('the region %o is refused', async (region) => {
  await expect(decode(await encode(photograph, fast), { region })).rejects.toMatchObject({
    code: 'invalid-option',
  });
});

describe('gray', () => {
  const grayOf = async (image, options = {}) => decode(await encode(image, fast), { gray: true, ...options });
  const pixel = (layout, ...values) => imageOf(1, 1, layout, 255, (_x, _y, channel) => values[channel]);

  test.each([
    [pixel('rgb', 200, 100, 50), 'gray', [124]],
    [pixel('rgba', 200, 100, 50, 9), 'gray-alpha', [124, 9]],
    [pixel('cmyk', 55, 155, 205, 0), 'gray', [124]],
    [pixel('cmyk-alpha', 0, 0, 0, 55, 9), 'gray-alpha', [200, 9]],
    [{ ...pixel('palette', 1), palette: Uint8Array.of(0, 0, 0, 200, 100, 50) }, 'gray', [124]],
  ])('is the luminance of case %#', async (image, layout, samples) => {
    expect(await grayOf(image)).toEqual({
      width: 1,
      height: 1,
      layout,
      maxValue: 255,
      samples: Uint8Array.from(samples),
    });
  });

  test('leaves a grey image as it is', async () => expectSameImage(await grayOf(scan()), scan()));

  test('combines with the other views', async () => {
    const view = await grayOf(icon(), { reduce: 1, region: { x: 8, y: 4, width: 20, height: 10 } });
    expectSameImage(view, cropOf(await grayOf(icon()), { x: 4, y: 2, width: 10, height: 5 }, 2));
  });
});
