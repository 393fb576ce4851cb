import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { streamInput } from '../../src/io/input.js';
import { stripMetadata } from '../../src/io/metadata.js';
import { parsePages } from '../../src/io/read-image.js';
import { pageBytes } from '../../src/io/write-image.js';
import { corpusPath, hasCorpus } from '../support/corpus.js';
import { IEND, idat, ihdr, joinPng, parseAll, serialize, splitPng } from '../support/image-files.js';

const words = (...numbers) => Buffer.from(Uint32Array.from(numbers).buffer).swap32();
const fcTL = (number, width, height, x, y) => [
  'fcTL',
  Buffer.concat([words(number, width, height, x, y), Buffer.of(0, 3 + number, 0, 100, 1, 1)]),
];
const fdAT = (number, ...rows) => ['fdAT', Buffer.concat([words(number), idat(...rows)[1]])];
const head = (frames) => [ihdr(2, 2, 8, 3), ['acTL', words(frames, 7)], ['PLTE', 'aaabbbccc'], ['tRNS', [0]]];
const still = idat(0, 0, 1, 0, 2, 1);
const later = (number) => [fcTL(number, 1, 2, 1, 0), fdAT(number + 1, 0, 2, 0, 0), ['tEXt', 'a\0b'], IEND];

/** Each picture's control and its pixels by pngjs, which is given it as a PNG of its own. */
function animationOf(file) {
  const chunks = splitPng(file);
  const ofType = (pattern) => chunks.filter(([type]) => pattern.test(type));
  const pictures = [{ control: undefined, data: [] }];
  for (const [type, data] of ofType(/fcTL|IDAT|fdAT/)) {
    if (type === 'fcTL' && pictures.at(-1).data.length > 0) pictures.push({ control: undefined, data: [] });
    if (type === 'fcTL') pictures.at(-1).control = data.subarray(4);
    else pictures.at(-1).data.push(['IDAT', data.subarray(type === 'fdAT' ? 4 : 0)]);
  }
  const numbers = ofType(/fcTL|fdAT/).map(([, data]) => data.readUInt32BE(0));
  expect(numbers).toEqual([...numbers.keys()]);
  const drawn = pictures.map(({ control, data }) => {
    const header = Buffer.from(chunks[0][1]);
    control?.copy(header, 0, 0, 8);
    const { data: pixels } = PNG.sync.read(
      joinPng([['IHDR', header], ...ofType(/PLTE|tRNS/), ...data, IEND]),
    );
    return [control, pixels.toString('hex')];
  });
  return [ofType(/acTL|tEXt/), drawn];
}

test.each([
  ['whose first image is a frame', [...head(2), fcTL(0, 2, 2, 0, 0), still, ...later(1)], 2],
  ['whose first image is only a stand-in', [...head(1), still, ...later(0)], 2],
  ['of one frame', [...head(1), fcTL(0, 2, 2, 0, 0), still, IEND], 1],
])('an animation %s comes back with its timing', async (_, chunks, count) => {
  const warnings = [];
  const pages = await parseAll(joinPng(chunks), warnings);
  expect(animationOf(await serialize(pages, undefined, warnings))).toEqual(animationOf(joinPng(chunks)));
  expect([pages.length, warnings]).toEqual([count, []]);
  expect(animationOf(await serialize(pages.map(stripMetadata)))[1]).toEqual(animationOf(joinPng(chunks))[1]);
});

test('frames need not be counted beforehand', async () => {
  const file = joinPng([...head(2), fcTL(0, 2, 2, 0, 0), still, ...later(1)]);
  const { pages } = await parsePages(streamInput([Buffer.from(file)]));
  expect(animationOf(await buffer(pageBytes({ pages }, 'png', () => undefined)))).toEqual(animationOf(file));
});

test.skipIf(!hasCorpus)('so does a real one', async () => {
  const file = readFileSync(corpusPath('other', 'animated.png'));
  expect(animationOf(await serialize(await parseAll(file)))).toEqual(animationOf(file));
});

test.each([
  ['out of order', [...head(1), still, ...later(1)]],
  ['outside the canvas', [...head(1), still, fcTL(0, 2, 2, 1, 0), IEND]],
  ['no image data', [...head(1), still, fcTL(0, 2, 2, 0, 0), IEND]],
  ['before its frame control', [...head(1), still, fdAT(0, 0, 0), IEND]],
  ['cut short', [...head(2), fcTL(0, 2, 2, 0, 0), still]],
])('refuses: %s', (cause, chunks) => expect(parseAll(joinPng(chunks))).rejects.toThrow(cause));

test('other formats warn of the timing, and PNG refuses pages without it', async () => {
  const pages = await parseAll(joinPng([...head(1), fcTL(0, 2, 2, 0, 0), still, IEND]));
  const warnings = [];
  await serialize(pages, 'npy', warnings);
  expect(warnings[0]).toMatch('timing');
  await expect(serialize([pages[0], { ...pages[0], metadata: [] }], 'png')).rejects.toThrow(
    /several pages.*--page/,
  );
});
