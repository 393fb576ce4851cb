import { expect, test } from 'vitest';
import { classifyContent } from '../../src/codec/content/classify.js';
import { encodeSequence } from '../../src/codec/encode.js';
import { readInfo } from '../../src/index.js';
import { sequenceOf } from '../../src/page.js';
import { roundTrip } from '../support/codec.js';
import { pasted, photograph, pixelOf, quantized, rasterOf, shapes, textPage } from '../support/drawings.js';

const photo = photograph(400, 300);
const text = textPage(640, 480);
const filled = (width, height, color) => rasterOf(width, height, 255, () => color);

test.each([
  ['a photograph', photo],
  ['a grey photograph', photograph(300, 300, 255, 1)],
  ['a 16-bit photograph', photograph(300, 200, 65535)],
  ['a photograph between black bars', pasted(filled(400, 500, [0, 0, 0]), photo, 0, 100)],
  [
    'a photograph with blown highlights',
    { ...photo, samples: photo.samples.map((value) => Math.min(2 * value, 255)) },
  ],
])('%s is natural', (_, raster) => {
  expect(classifyContent(raster, false)).toEqual({ kind: 'natural', photos: [] });
});

test.each([
  ['text', text],
  ['a drawing', shapes(400, 300)],
  ['a flat colour', filled(300, 300, [1, 2, 3])],
  ['dithered art', quantized(photo, 4, 1)],
  ['few-level grey', quantized(photograph(300, 300, 255, 1), 8, 0)],
  ['a tiled texture', rasterOf(600, 400, 255, (x, y) => pixelOf(photo, x % 48, y % 48))],
  ['a page with a thumbnail', pasted(text, photograph(60, 60), 100, 100)],
])('%s is synthetic throughout', (_, raster) => {
  expect(classifyContent(raster, false)).toEqual({ kind: 'synthetic', photos: [] });
});

test('small and thin images are tried both ways', () => {
  expect(classifyContent(photograph(64, 64), false).kind).toBe('unsure');
  expect(classifyContent(photograph(5, 4000), false).kind).toBe('unsure');
});

test('palette indices are never taken for a photograph unseen', () => {
  expect(classifyContent(photograph(300, 300, 255, 1), true).kind).toBe('unsure');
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
  expect(classifyContent(page, false)).toEqual({
    kind: 'synthetic',
    photos: [
      { x: 13, y: 290, width: 300, height: 170 },
      { x: 411, y: 27, width: 190, height: 200 },
    ],
  });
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

test('tiles that look drawn but cost much are tried as photographs too', async () => {
  const { width, height, channels, maxValue, samples } = photograph(400, 200, 31);
  expect(classifyContent({ width, height, channels, maxValue, samples }, false).kind).toBe('synthetic');
  const image = { width, height, layout: 'rgb', maxValue, samples };
  const { codings } = await readInfo(await roundTrip(image, { effort: 'fast', tile: 200 }));
  expect(codings.map(({ method }) => method)).toEqual(['wavelet']);
});
