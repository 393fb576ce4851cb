import { Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { concatBytes } from '../../src/base/bytes.js';
import { decodeSequence } from '../../src/codec/decode.js';
import { encodeSequence } from '../../src/codec/encode.js';
import { memorySource } from '../../src/container/byte-source.js';
import { streamImage } from '../../src/image.js';
import { decode, encode, readInfo } from '../../src/index.js';
import { channelCount } from '../../src/page.js';
import { icon, landscape, terrainMap } from '../../tools/fixtures/images.js';
import { grain, hashNoise } from '../../tools/fixtures/noise.js';
import { bands, floats, hills, paintPage, pyramid, stack, terrain } from '../../tools/fixtures/pages.js';
import { expectSamePages, fileOf, notesOn, pagesOf, roundTripPages, sectionsOf } from '../support/codec.js';

const note = (text) => [{ name: 'note', data: new TextEncoder().encode(text) }];
const fast = { effort: 'fast' };
const rough = (x, y, channel = 0) => 200 * hills(x, y) + 40 * hashNoise(x, y, channel);
const RGB = { width: 75, height: 51, layout: 'rgb', maxValue: 255 };

describe('a file of pages', () => {
  test('keeps the size, layout and metadata of each', async () => {
    const frames = stack(5, 20, 12).map((page, index) =>
      index % 2 ? { ...page, metadata: note(`${index}`) } : page,
    );
    const map = terrainMap(20, 12);
    const otherMap = { ...map, palette: map.palette.toReversed() };
    const pages = [
      { ...icon(16), premultiplied: true },
      ...frames,
      map,
      map,
      otherMap,
      terrain(64, 9, 7),
      bands(7, 9, 7),
    ];
    const { pages: count, groups } = await readInfo(await roundTripPages(pages));
    expect(count).toBe(11);
    expect(groups.slice(0, 2)).toEqual([
      { first: 0, count: 1, width: 16, height: 16, layout: 'rgba', maxValue: 255, premultiplied: true },
      { first: 1, count: 5, width: 20, height: 12, layout: 'gray', maxValue: 4095 },
    ]);
  });

  test('is the same from an array, or from a generator that reuses its memory', async () => {
    const pages = stack(4, 20, 12);
    async function* reusing() {
      const samples = new Uint16Array(20 * 12);
      for (const page of pages) {
        samples.set(page.samples);
        yield { ...page, samples };
      }
    }
    expect(await encode(reusing(), fast)).toEqual(await encode(pages, fast));
    expect(await encode(pages.slice(0, 1).values(), fast)).toEqual(await encode(pages[0], fast));
    await expect(encode([])).rejects.toThrow(/no page/);
  });

  test('is never cut down to an Image in silence', async () => {
    const pages = stack(3, 20, 12);
    const file = await encode(pages, fast);
    await expect(decode(file)).rejects.toMatchObject({
      code: 'unsupported',
      message: expect.stringMatching(/3 pages/),
    });
    expectSamePages([await decode(file, { page: 2 })], [pages[2]]);
    await expect(decode(file, { page: 3 })).rejects.toThrow(/no page 3; the last is page 2/);
    for (const page of [terrain(32, 4, 4), bands(2, 4, 4)]) {
      await expect(decode(await encode(page, fast))).rejects.toThrow(/decodePages/);
    }
  });

  test('may say how many it has only at its end', async () => {
    const pages = [...stack(2, 20, 12), icon(8)];
    const [, ...runs] = sectionsOf(await encode(pages, fast));
    const uncounted = (...end) => fileOf([{ type: 'N', payload: new Uint8Array(0) }, ...runs, ...end]);
    const end = (count) => ({ type: 'E', payload: Uint8Array.of(count) });
    expectSamePages(await pagesOf(uncounted(end(3))), pages);
    await expect(decode(uncounted(end(3)))).rejects.toThrow(/several pages/);
    await expect(pagesOf(uncounted())).rejects.toThrow(/cut short/);
    await expect(pagesOf(uncounted(end(4)))).rejects.toThrow(/pages are missing/);
  });

  test('hands a recipe back, and needs no page with one', async () => {
    const recipe = [Uint8Array.of(1, 2), Uint8Array.of(3)];
    const content = { pages: Readable.from([]), recipe: Readable.from(recipe) };
    const file = concatBytes(await Readable.from(encodeSequence(content)).toArray());
    const pieces = [];
    const { count } = await decodeSequence(memorySource(file), {
      onRecipe: (piece) => pieces.push([...piece]),
    });
    expect([count, pieces]).toEqual([0, [[1, 2], [3]]]);
    await expect(decode(file)).rejects.toThrow(/holds no image/);
  });

  test('lets a reader pass over the strips of a page', async () => {
    const pages = [landscape(40, 40), ...stack(2, 20, 12), icon(8)];
    const sequence = await decodeSequence(memorySource(await encode(pages, { ...fast, tile: 16 })));
    const strips = [];
    for await (const page of sequence.pages)
      if (page.info.width === 8) strips.push(...(await Readable.from(page.strips).toArray()));
    expect(strips).toEqual([pages[3].samples]);
  });

  test('has limits on pages and on all their samples', async () => {
    const many = { count: 2 ** 24 + 1, pages: Readable.from([streamImage(icon(8))]) };
    await expect(encodeSequence(many).next()).rejects.toMatchObject({ code: 'too-large' });
    const pages = stack(65, 4, 4);
    await expect(encode(pages, { maxPixels: 16 })).rejects.toThrow(/1040 samples are over the limit of 1024/);
    await expect(pagesOf(await encode(pages, fast), { maxPixels: 16 })).rejects.toMatchObject({
      code: 'too-large',
    });
  });
});

describe('like pages', () => {
  const frames = Array.from({ length: 300 }, (_, frame) =>
    paintPage(
      { width: 30, height: 40, layout: 'gray', maxValue: 4095 },
      (x, y) => 3000 * hills(x, y, frame) + 4 * grain(x, y, frame),
    ),
  );

  test('cost no more than one tall image', async () => {
    const tall = {
      ...frames[0],
      height: 40 * 300,
      samples: Uint16Array.from(frames.flatMap(({ samples }) => [...samples])),
    };
    expect((await encode(frames)).length).toBeLessThan((await encode(tall)).length + 50);
  });

  test.each([
    [1, 'frames predicted from the one before'],
    [6, 'frames predicted from 6 frames before'],
  ])('that come again after %i predict each other', async (period, words) => {
    const [alike, unlike] = [
      await roundTripPages(stack(19, 48, 48, period)),
      await roundTripPages(stack(19, 48, 48)),
    ];
    expect(await notesOn(alike)).toContain(words);
    expect((await notesOn(unlike)).join()).not.toMatch(/predict/);
    expect(alike.length).toBeLessThan(0.9 * unlike.length);
  });

  test('are reached without the runs before or after them', async () => {
    const pages = Array.from({ length: 4096 + 2 }, (_, index) => ({
      ...frames[0],
      width: 1,
      height: 1,
      samples: Uint16Array.of(index % 4096),
    }));
    const file = await encode([...pages, icon(8)], fast);
    const bricks = sectionsOf(file).filter(({ type }) => type === 'B');
    file[bricks[0].start + 2] ^= 1;
    expectSamePages([await decode(file.subarray(0, -9), { page: 4097 })], [pages[4097]]);
    await expect(decode(file, { page: 4095 })).rejects.toMatchObject({ code: 'damaged' });
  });
});

describe('bands', () => {
  test.each([2, 6, 17, 4096])('%i of them come back', async (count) => {
    await roundTripPages([count < 100 ? bands(count, 33, 21) : bands(count, 3, 2)]);
  });

  test('predict each other only where that pays', async () => {
    const unrelated = paintPage(
      { ...RGB, layout: 'gray', extraChannels: 5 },
      (x, y, band) => 250 * hills(x, y, band),
    );
    expect(await notesOn(await roundTripPages([bands(6, 96, 96)]))).toContain('channels predict each other');
    expect(await notesOn(await roundTripPages([unrelated]))).not.toContain('channels predict each other');
  });

  test('that were enlarged cost what they did before', async () => {
    const mixed = await roundTripPages([bands(4, 96, 96, { 1: 2, 2: 6, 3: 2 })]);
    expect(mixed.length).toBeLessThan(1.75 * (await encode(bands(1, 96, 96), fast)).length);
  });

  test('take the bank and the colour transform that are asked for', async () => {
    const file = await roundTripPages([bands(6, 96, 96)], { bank: '5/3', color: 'rct' });
    expect((await readInfo(file)).codings).toMatchObject([{ bank: '5/3', color: 'rct' }]);
  });
});

test('overviews that repeat pixels of their page cost almost nothing, and others are coded', async () => {
  const pages = pyramid(RGB, rough, 3);
  const alone = await encode(pages[0], fast);
  expect((await roundTripPages(pages)).length).toBeLessThan(alone.length + 100);
  pages[2].samples[5] ^= 1;
  expect((await roundTripPages(pages)).length).toBeGreaterThan(alone.length + 400);
});

describe.each([
  ['frames', () => stack(5, 75, 51, 1)],
  ['frames that end on the grid', () => stack(5, 80, 56)],
  ['enlarged bands', () => [bands(5, 75, 51, { 2: 3 })]],
  ['64-bit floats', () => [terrain(64, 75, 51)]],
  ['tabled floats', () => [paintPage(floats(32, 75, 51), (x, y) => Math.round(rough(x, y) / 20) / 3)]],
  ['overviews', () => pyramid({ ...RGB, width: 300, height: 204 }, rough, 2)],
])('a view of %s', (_, draw) => {
  const pages = draw();
  const region = { x: 8, y: 20, width: 61, height: 30 };

  function viewOf(page, { x, y, width, height }, step) {
    const size = { width: Math.ceil(width / step), height: Math.ceil(height / step) };
    const at = (column, row) => (y + row * step) * page.width + x + column * step;
    return paintPage(
      { ...page, ...size },
      (column, row, channel) => page.samples[at(column, row) * channelCount(page) + channel],
    );
  }

  test.each([undefined, 33, 64])('in tiles of %s is the same part of each page', async (tile) => {
    const file = await encode(pages, { ...fast, tile, levels: 2 });
    const reduced = pages.map((page) => viewOf(page, { x: 0, y: 0, ...page }, 4));
    expectSamePages(await pagesOf(file, { reduce: 2 }), reduced);
    for (const reduce of [0, 1]) {
      const page = reduce ? pages.length - 1 : 0;
      expectSamePages(await pagesOf(file, { page, region, reduce }), [
        viewOf(pages[page], region, 2 ** reduce),
      ]);
    }
  });
});

test('a region shrinks with an overview, and must lie within any other page', async () => {
  const region = { x: 40, y: 20, width: 20, height: 10 };
  const views = await pagesOf(await encode(pyramid({ ...RGB, width: 80, height: 48 }, rough, 1), fast), {
    region,
  });
  expect(views.map(({ width, height }) => [width, height])).toEqual([
    [20, 10],
    [10, 5],
  ]);
  expect(views[1].samples.slice(0, 3)).toEqual(views[0].samples.slice(0, 3));
  await expect(pagesOf(await encode([landscape(80, 48), icon(8)], fast), { region })).rejects.toThrow(
    /within the 8x8/,
  );
});

test('grey is the luminance of floats too, and leaves extra channels out', async () => {
  const page = paintPage(
    { ...floats(16, 1, 1), layout: 'rgba', extraChannels: 1 },
    (_x, _y, channel) => [2, 2, 2, 0.5, 7][channel],
  );
  const gray = paintPage(
    { ...floats(16, 1, 1), layout: 'gray-alpha' },
    (_x, _y, channel) => [2, 0.5][channel],
  );
  expectSamePages(await pagesOf(await encode(page), { gray: true }), [gray]);
});
