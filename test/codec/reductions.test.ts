import { deflateRawSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { ByteReader, ByteWriter } from '../../src/base/bytes.js';
import { createRaster, mergeChannels, splitChannels } from '../../src/codec/raster.js';
import { findReductions } from '../../src/codec/reductions/choose.js';
import {
  applyReductions,
  codedChannels,
  describeReductions,
  keepsFirst,
  restoreChannels,
} from '../../src/codec/reductions/rules.js';
import { readReductions, writeReductions } from '../../src/container/reductions.js';
import { hashNoise } from '../../tools/fixtures/noise.js';
import { planeOf } from '../support/planes.js';

const EDGE = 200;

/** Every value up to `most`, each about equally often, then mapped. */
const spread = (seed, most, map = (value) => value) =>
  planeOf(EDGE, EDGE, (x, y) => map(Math.floor(hashNoise(x, y, seed) * (most + 1))));

const flat = (value) => planeOf(EDGE, EDGE, () => value);

/** What is found, once the planes have come back through its stored form. */
function reduce(planes, maxValue, linearOnly = false) {
  const raster = createRaster({ width: EDGE, height: EDGE, channels: planes.length, maxValue });
  mergeChannels(raster, [...planes.keys()], planes);
  const found = findReductions(raster, { linearOnly });
  const writer = new ByteWriter();
  writeReductions(writer, found);
  const reader = new ByteReader(writer.finish());
  const read = readReductions(reader, planes.length, maxValue);
  expect(reader.remaining).toBe(0);

  applyReductions(found, raster);
  const left = splitChannels(raster, codedChannels(found));
  const maxValues = read.rules
    .filter(({ kind }) => kind === 'kept' || kind === 'packed')
    .map(({ values }) => (values ? values.length - 1 : maxValue));
  expect(left.map(({ data }, index) => data.every((value) => value <= maxValues[index]))).toEqual(
    maxValues.map(() => true),
  );
  const decoded = createRaster(raster);
  mergeChannels(decoded, codedChannels(read), left);
  restoreChannels(read, decoded);
  const restored = splitChannels(decoded);
  expect(
    restored.map(({ data }, index) => data.every((value, at) => value === planes[index].data[at])),
  ).toEqual(planes.map(() => true));
  return {
    notes: describeReductions(read),
    maxValues,
    bytes: writer.finish().length,
    hasColor: keepsFirst(read, 3),
  };
}

test('full channels are left alone, for one byte', () => {
  const planes = [1, 2, 3].map((seed) => spread(seed, 255));
  expect(reduce(planes, 255)).toEqual({ notes: [], maxValues: [255, 255, 255], bytes: 1, hasColor: true });
});

test('grey saved as opaque RGBA leaves one plane', () => {
  const gray = spread(1, 255);
  expect(reduce([gray, gray, gray, flat(255)], 255)).toMatchObject({
    notes: ['channel 1 equals channel 0', 'channel 2 equals channel 0', 'channel 3 constant'],
    maxValues: [255],
    hasColor: false,
  });
});

test('a flat image leaves no plane', () => {
  expect(reduce([flat(3), flat(3)], 9).maxValues).toEqual([]);
});

test.each([
  ['8 bits in 16', 255, 65535, (value) => 257 * value],
  ['12 bits in 16', 4095, 65535, (value) => Math.round((value * 65535) / 4095)],
  ['stretched contrast', 180, 255, (value) => Math.round((value * 255) / 180)],
])('%s is packed, with one small set for all colours', (_, most, maxValue, map) => {
  const { maxValues, bytes } = reduce(
    [1, 2, 3].map((seed) => spread(seed, most, map)),
    maxValue,
  );
  expect(maxValues).toEqual([most, most, most]);
  expect(bytes).toBeLessThan(60);
});

test('channels stretched by different amounts each get their own set', () => {
  const planes = [100, 130, 160].map((most) =>
    spread(most, most, (value) => Math.round((value * 255) / most)),
  );
  expect(reduce(planes, 255).maxValues).toEqual([100, 130, 160]);
});

test('a duplicate of a packed channel is restored from it', () => {
  const gray = spread(1, 255, (value) => 257 * value);
  expect(reduce([gray, gray], 65535).notes).toEqual([
    'channel 0 packed to 256 values',
    'channel 1 equals channel 0',
  ]);
});

test('the thin tails of a smooth histogram are not gaps', () => {
  const bell = planeOf(EDGE, EDGE, (x, y) =>
    Math.floor([1, 2, 3, 4].reduce((sum, seed) => sum + 3000 * hashNoise(x, y, seed), 0)),
  );
  expect(reduce([bell], 65535).notes).toEqual([]);
});

test('linearOnly drops channels but packs none', () => {
  expect(reduce([spread(1, 255, (value) => 257 * value), flat(0)], 65535, true).notes).toEqual([
    'channel 1 constant',
  ]);
});

const valueSet = (...gaps) => [
  1,
  3,
  ...new ByteWriter().block(deflateRawSync(Uint8Array.from(gaps))).finish(),
];

test.each([
  ['more rules than channels', [3, 0, 0, 0]],
  ['an unknown rule', [1, 5]],
  ['a constant out of range', [1, 1, 101]],
  ['a channel that duplicates itself', [2, 0, 2, 1]],
  ['a shared set with none before it', [1, 4]],
  ['a set that is not Deflate', [1, 3, 2, 255, 255]],
  ['a set of one value', valueSet(7)],
  ['a set that passes the largest value', valueSet(50, 50)],
  ['a set that inflates too far', valueSet(...new Array(400).fill(0))],
])('%s is refused', (_, bytes) => {
  expect(() => readReductions(new ByteReader(Uint8Array.from(bytes)), 2, 100)).toThrow(
    expect.objectContaining({ code: 'damaged' }),
  );
});
