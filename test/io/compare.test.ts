import { expect, test } from 'vitest';
import { streamImage } from '../../src/image.js';
import { exhaust, fingerprint, firstDifference, missingMetadata } from '../../src/io/compare.js';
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

async function digestOf(stream) {
  const tapped = fingerprint(stream);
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
  expect(missingMetadata(ours, theirs)).toEqual(['gAMA']);
});
