import { expect, test } from 'vitest';
import { streamImage } from '../../src/image.js';
import { comparePages, fingerprint } from '../../src/io/compare.js';
import { exhaust } from '../../src/io/sequences.js';
import { sequenceOf } from '../../src/page.js';
import { bytesOf, noiseImage, parse, serialize } from '../support/image-files.js';

const block = (name, text) => ({ name, data: bytesOf(text) });
const image = noiseImage({ layout: 'palette', maxValue: 1, palette: Uint8Array.of(1, 2, 3, 4, 5, 6) });

function inRows({ samples, ...info }, rows) {
  async function* strips() {
    const length = rows * info.width;
    for (let start = 0; start < samples.length; start += length)
      yield samples.subarray(start, start + length);
  }
  return { info, strips: strips() };
}

const compare = (ours, theirs) => comparePages(sequenceOf(...ours), sequenceOf(...theirs));
const firstDifference = async (ours, theirs) => (await compare([ours], [theirs])).difference;

async function digestOf(stream) {
  const tapped = fingerprint(sequenceOf(stream));
  await exhaust(tapped);
  return tapped.digest();
}

test('how the rows are cut into strips makes no difference', async () => {
  expect(await firstDifference(inRows(image, 2), inRows(image, 3))).toBeUndefined();
  expect(await digestOf(inRows(image, 2))).toBe(await digestOf(streamImage(image)));
});

test.each([
  ['x=18, y=6, channel 0', { samples: image.samples.with(-1, 1 - image.samples.at(-1)) }],
  ['the size is 19x7, not 7x19', { width: 7, height: 19 }],
  ['palette entry 1', { palette: Uint8Array.of(1, 2, 3, 4, 5, 7) }],
  ['transparency', { metadata: [block('alpha', '\0')] }],
])('a change is found and alters the fingerprint: %s', async (words, change) => {
  const changed = { ...image, ...change };
  expect(await firstDifference(inRows(image, 2), inRows(changed, 3))).toContain(words);
  expect(await digestOf(streamImage(changed))).not.toBe(await digestOf(streamImage(image)));
});

test('metadata is recognised in the form that PNG gives it', async () => {
  const ours = { ...image, metadata: [block('icc', 'profile'), block('comment', 'hi')] };
  const theirs = await parse(
    await serialize({ ...ours, metadata: [...ours.metadata, block('gAMA', '1234')] }),
  );
  expect(await compare([streamImage(ours)], [streamImage(theirs)])).toEqual({ missing: new Set(['gAMA']) });
});

test('floats are compared by their bits, and pages by their number', async () => {
  const info = { width: 2, height: 1, layout: 'gray', maxValue: Infinity, float: 32 };
  const pages = (...bits) =>
    bits.map((last) =>
      streamImage({ ...info, samples: new Float32Array(Uint32Array.of(0x7fc00001, last).buffer) }),
    );
  const difference = async (ours, theirs) => (await compare(ours, theirs)).difference;
  expect(await difference(pages(0, 1), pages(0, 1))).toBeUndefined();
  expect(await difference(pages(1, 0), pages(1, 2 ** 31))).toMatch(/^on page 1, at x=1.*bits/);
  expect(await difference(pages(0), pages(0, 0))).toMatch('page 1 is missing');
  expect(await difference(pages(0, 0), pages(0))).toMatch('no page 1');
});
