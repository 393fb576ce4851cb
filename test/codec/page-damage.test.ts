import { expect, test } from 'vitest';
import { ByteWriter } from '../../src/base/bytes.js';
import { decode, encode } from '../../src/index.js';
import { icon } from '../../tools/fixtures/images.js';
import { stack, terrain } from '../../tools/fixtures/pages.js';
import { expectSamePages, fileOf, pagesOf, sectionsOf } from '../support/codec.js';

const fast = { effort: 'fast' };
const pages = [...stack(2, 20, 12), icon(8), ...stack(3, 20, 12), terrain(32, 40, 30, -9999)];
const file = await encode(pages, fast);
const sections = sectionsOf(file);
const nth = (type, index) => sections.filter((section) => section.type === type).at(index);
const broken = (section) => file.map((byte, at) => (at === section.start + 3 ? byte ^ 0x10 : byte));
const blank = (page) => ({ ...page, samples: page.samples.map(() => 0) });

async function salvage(bytes, options?) {
  const losses = [];
  return { left: await pagesOf(bytes, { ...options, onDamage: (loss) => losses.push(loss) }), losses };
}

test('a cut between pages, a lost run and a changed byte in any section are refused', async () => {
  const [second, third] = [1, 2].map((index) => sections.indexOf(nth('H', index)));
  await expect(pagesOf(file.subarray(0, sections[third].start))).rejects.toThrow(/cut short/);
  await expect(pagesOf(fileOf(sections.toSpliced(second, third - second)))).rejects.toThrow(
    /page 3 stands where page 2/,
  );
  await expect(pagesOf(fileOf(sections.slice(1)))).rejects.toThrow(/more pages than the file says/);
  for (const section of sections)
    await expect(pagesOf(broken(section))).rejects.toMatchObject({ code: 'damaged' });
});

test('a salvage of a sound file loses nothing', async () => {
  const { left, losses } = await salvage(file);
  expectSamePages(left, pages);
  expect(losses).toEqual([]);
});

test('a salvage names the pages that a cut has taken', async () => {
  const { left, losses } = await salvage(file.subarray(0, nth('H', 2).start + 2));
  expectSamePages(left, pages.slice(0, 3));
  expect(losses).toEqual(['pages 3 to 6: nothing is left']);
});

test('a broken brick costs its frames alone', async () => {
  const { left, losses } = await salvage(broken(nth('B', 0)));
  expectSamePages(
    left,
    pages.map((page, index) => (index < 2 ? blank(page) : page)),
  );
  expect(losses).toEqual([expect.stringMatching(/^pages 0 to 1, tile 0 .*left blank/)]);
});

test('pages keep their numbers when a header between like ones is lost', async () => {
  const { left, losses } = await salvage(broken(nth('H', 1)));
  expectSamePages(left, pages.with(2, blank(pages[0])));
  expect(losses).toEqual([expect.stringMatching(/^page 2: the header is lost/)]);
});

test('a lost header between unlike pages leaves its pages out', async () => {
  const { left, losses } = await salvage(broken(nth('H', 2)));
  expectSamePages(left, pages.toSpliced(3, 3));
  expect(losses).toEqual([expect.stringMatching(/^pages 3 to 5: the header is lost/)]);
  await expect(salvage(broken(nth('H', 2)), { page: 4 })).rejects.toThrow(/page 4 is lost/);
  expectSamePages((await salvage(broken(nth('H', 2)), { page: 6 })).left, [pages[6]]);
});

test('floats that have lost their low bits come back nearly', async () => {
  const { left, losses } = await salvage(file.subarray(0, nth('X', -1).start + 9));
  expect(losses).toEqual([expect.stringMatching(/^page 6, tile 0 .*low bits/)]);
  expect(
    Math.max(...left[6].samples.map((value, index) => Math.abs(value - pages[6].samples[index]))),
  ).toBeLessThan(0.1);
});

/** A file that claims an image in tiles of one pixel, and has only the first. */
async function claim(width, height, layout, maxValue) {
  const pixel = {
    width: 1,
    height: 1,
    layout,
    maxValue,
    samples: new Uint16Array(layout === 'rgba' ? 4 : 1),
  };
  const [{ payload }, ...tile] = sectionsOf(await encode(pixel));
  return fileOf([
    { type: 'H', payload: new ByteWriter().varint(width).varint(height).bytes(payload.subarray(2)).finish() },
    ...tile,
  ]);
}

test('a stretch of missing tiles is one loss, however long', async () => {
  const { losses } = await salvage(await claim(2 ** 15, 2 ** 15, 'gray', 65535), { reduce: 10 });
  expect(losses.filter((loss) => /missing/.test(loss))).toEqual([
    expect.stringMatching(/^tiles 1 to 1073741823 /),
  ]);
});

test('a row that no array can hold is refused', async () => {
  await expect(decode(await claim(2 ** 30, 1, 'rgba', 65535))).rejects.toThrow(/a row of 1073741824 pixels/);
});

test.each([
  ['channels', [1, 1, 0, 255, 1, 1], [0, 4096, 0, 1], /extra channels is 4096/],
  ['planes', [1, 1, 0, 255, 1, 1], [0, 4095, 0, 17], /frames is 17/],
  ['samples in a tile', [4096, 4096, 0, 255, 4096, 4096], [0, 1, 0, 1], /larger than the format allows/],
  ['bytes in a run', [4096, 4096, 0, 255, 16, 16], [0, 0, 0, 5], /run of pages is larger/],
  ['samples in all', [2 ** 15, 2 ** 15, 0, 255, 16, 16], [0, 64, 0, 1], /samples are over the limit/],
])('a header that claims too many %s is refused at once', async (_, fields, extension, complaint) => {
  const [extended, noOverviews] = [8, 0];
  const writer = new ByteWriter();
  for (const field of [...fields.toSpliced(4, 0, extended), ...extension, noOverviews]) writer.varint(field);
  await expect(pagesOf(fileOf([{ type: 'H', payload: writer.finish() }]))).rejects.toThrow(complaint);
});
