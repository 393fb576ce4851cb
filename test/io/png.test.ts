import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { inflateRawSync } from 'node:zlib';
import { PNG } from 'pngjs';
import { describe, expect, test } from 'vitest';
import { decode } from '../../src/codec/decode.js';
import { encode } from '../../src/codec/encode.js';
import { stripMetadata } from '../../src/io/metadata.js';
import { literalBlock, sampleBytes } from '../../src/io/png/literals.js';
import { readImage } from '../../src/io/read-image.js';
import { FIXTURES, landscape } from '../../tools/fixtures/images.js';
import { hashNoise } from '../../tools/fixtures/noise.js';
import { corpusFiles, hasCorpus } from '../support/corpus.js';
import {
  IEND,
  idat,
  ihdr,
  joinPng,
  memoryOf,
  noiseImage,
  parse,
  serialize,
  splitPng,
} from '../support/image-files.js';
import { hasMagick, hasProgram, magick, run, scratchFolder } from '../support/programs.js';

const scratch = scratchFolder();
const independent = (file) => PNG.sync.read(file, { skipRescale: true });
const typesIn = (file) =>
  splitPng(file)
    .map(([type]) => type)
    .join(' ');

/** Every chunk in order, but for the interlacing flag and the image data. */
const described = (file) =>
  splitPng(file)
    .filter(([type], index, all) => type !== 'IDAT' || all[index - 1][0] !== 'IDAT')
    .map(([type, data]) => [
      type,
      type === 'IDAT' ? '' : data.toString('hex', 0, type === 'IHDR' ? 12 : undefined),
    ]);

describe.skipIf(!hasCorpus)('PngSuite', () => {
  const valid = corpusFiles('pngsuite', /^[^x].*\.png$/);
  const broken = corpusFiles('pngsuite', /^x.*\.png$/);
  const copies = valid.map((path) => scratch(basename(path)));

  test('all 162 valid files come back from .iwt with equal chunks, and equal pixels by pngjs', async () => {
    expect(valid).toHaveLength(162);
    for (const [index, path] of valid.entries()) {
      const original = readFileSync(path);
      const warnings = [];
      const coded = await encode(await parse(original, warnings), { effort: 'fast' });
      const copy = await serialize(await decode(coded), undefined, warnings);
      writeFileSync(copies[index], copy);
      expect(warnings, path).toEqual([]);
      expect(described(copy), path).toEqual(described(original));
      expect(memoryOf(independent(copy).data).equals(memoryOf(independent(original).data)), path).toBe(true);
    }
  });

  test.skipIf(!hasMagick)('ImageMagick sees the same pixels in them', () => {
    const pixels = (paths) => magick([...paths, '-depth', '16', 'rgba:-']);
    expect(pixels(copies).equals(pixels(valid))).toBe(true);
  });

  test.skipIf(!hasProgram('pngcheck'))('pngcheck passes them', () => {
    // pngcheck rejects this file's year of 1970 in the original too.
    const checked = copies.filter((path) => !path.endsWith('cm7n0g04.png'));
    expect(run('pngcheck', checked).toString()).toContain('No errors were detected in 161');
  });

  test('all 14 broken files are refused', async () => {
    expect(broken).toHaveLength(14);
    for (const path of broken)
      await expect(readImage(path), path).rejects.toMatchObject({ code: 'invalid-image' });
  });
});

describe('chunks', () => {
  const palette = ['PLTE', [9, 9, 9, 0, 0, 0, 9, 9, 9]];
  const indexed = (...chunks) => joinPng([ihdr(3, 1, 8, 3), ...chunks, IEND]);

  const spoiled = (file, type) => file.fill(0, file.indexOf(type) + 4, file.indexOf(type) + 5);

  test('an index beyond the palette gets a black entry, so that the copy is valid', async () => {
    const warnings = [];
    const image = await parse(indexed(palette, idat(0, 0, 4, 2)), warnings);
    expect([[...image.samples], warnings]).toEqual([[0, 4, 2], [expect.stringContaining('index 4')]]);
    expect([...independent(await serialize(image)).data]).toEqual([9, 9, 9, 255, 0, 0, 0, 255, 9, 9, 9, 255]);
  });

  test('what an earlier release stored is not written where it would be false', async () => {
    const metadata = ['iDOT', 'eXIf++', 'dSIG'].map((name) => ({ name, data: Uint8Array.of(1) }));
    const warnings = [];
    expect(typesIn(await serialize(noiseImage({ metadata }), 'png', warnings))).toBe('IHDR eXIf IDAT IEND');
    expect(warnings).toEqual([expect.stringMatching(/signs the bytes.*dSIG/)]);
  });

  test('indices survive where two entries have one colour', async () => {
    const image = await parse(await serialize(await parse(indexed(palette, idat(0, 2, 0, 1)))));
    expect([...image.samples]).toEqual([2, 0, 1]);
    expect([...image.palette]).toEqual(palette[1]);
  });

  test('unknown chunks keep their side of the palette and of the pixels', async () => {
    const file = indexed(['prVa', 'a'], palette, ['prVb', ''], idat(0, 0, 1, 2), ['prVC', 'c']);
    expect(described(await serialize(await parse(file)))).toEqual(described(file));
  });

  test('misplaced chunks move to a valid place', async () => {
    const file = indexed(['bKGD', [0]], palette, ['gAMA', 'abcd'], idat(0, 0, 1, 2), [
      'pHYs',
      '12345678\x01',
    ]);
    expect(typesIn(await serialize(await parse(file)))).toBe('IHDR gAMA pHYs PLTE bKGD IDAT IEND');
  });

  test('stripping keeps transparency', async () => {
    const file = indexed(['gAMA', 'abcd'], palette, ['tRNS', [0]], idat(0, 0, 1, 2), ['tEXt', 'a\0b']);
    expect(typesIn(await serialize(stripMetadata(await parse(file))))).toBe('IHDR PLTE tRNS IDAT IEND');
  });

  test.each([
    ['3 bytes after the image', Buffer.concat([indexed(palette, idat(0, 0, 1, 2)), Buffer.from('abc')])],
    [
      'gAMA fails its CRC, so its 4 bytes',
      spoiled(indexed(['gAMA', 'abcd'], palette, idat(0, 0, 1, 2)), 'gAMA'),
    ],
    ['(IEND) is missing', indexed(palette, idat(0, 0, 1, 2)).subarray(0, -12)],
    ['6 bytes behind the compressed', indexed(palette, idat(0, 0, 1, 2), ['IDAT', 'hidden'])],
    ['6 bytes in chunk IEND', joinPng([ihdr(3, 1, 8, 0), idat(0, 0, 1, 2), ['IEND', 'hidden']])],
    ['3 bytes of palette beyond', joinPng([ihdr(3, 1, 1, 3), palette, idat(0, 0), IEND])],
    ['signature in chunk caBX', indexed(['caBX', 'a'], palette, idat(0, 0, 1, 2))],
    ['1 byte of image data beyond the last row', indexed(palette, idat(0, 0, 1, 2, 0))],
    ['chunk note is not kept', indexed(palette, ['note', 'a'], idat(0, 0, 1, 2))],
  ])('warns: %s', async (words, file) => {
    const warnings = [];
    await parse(file, warnings);
    expect(warnings).toEqual([expect.stringContaining(words)]);
  });

  test.each([
    ['for iOS (CgBI)', joinPng([['CgBI', '1234'], ihdr(3, 1, 8, 0), idat(0, 0, 1, 2), IEND])],
    ['hold another one', Buffer.concat(Array(2).fill(indexed(palette, idat(0, 0, 1, 2))))],
    ['tRNS fails its CRC', spoiled(indexed(palette, ['tRNS', 'a'], idat(0, 0, 1, 2)), 'tRNS')],
    ['critical chunk, CgBI', indexed(['CgBI', ''], palette, idat(0, 0, 1, 2))],
    ['palette (PLTE) is missing', indexed(idat(0, 0, 1, 2))],
    ['unknown filter 5', indexed(palette, idat(5, 0, 1, 2))],
    ['ends before the last row', indexed(palette, idat(0, 0))],
    ['does not inflate', indexed(palette, ['IDAT', 'not deflated'])],
    ['cut short', indexed(palette, idat(0, 0, 1, 2)).subarray(0, -13)],
    ['cannot hold 30000x30000', joinPng([ihdr(30000, 30000, 16, 6, 1), idat(0), IEND])],
    ['over the limit', joinPng([ihdr(2 ** 31 - 1, 2 ** 31 - 1, 8, 0), idat(0), IEND])],
  ])('refuses: %s', async (words, file) => {
    await expect(parse(file)).rejects.toThrow(words);
  });
});

test('images of many strips are written and read exactly', async () => {
  const tile = landscape(64, 48).samples;
  const photograph = noiseImage({ width: 1100, height: 1000, layout: 'rgba', maxValue: 7 });
  const samples = photograph.samples.map(
    (noise, index) => (index < 3e6 ? noise : 0) + tile[index % tile.length],
  );
  const file = await serialize({ ...photograph, maxValue: 255, samples });
  expect(typesIn(file)).toMatch(/IDAT IDAT/);
  expect(independent(file).data.equals(samples)).toBe(true);
  expect(memoryOf((await parse(file)).samples).equals(samples)).toBe(true);
});

test.each([
  ['noise', (index) => 256 * hashNoise(index, 1, 2)],
  [
    'counts that call for very long codes',
    (index) => Math.min(255, -Math.log2(hashNoise(index, 3, 4)) / 0.7),
  ],
  ['a single value', () => 7],
])('a block of literals inflates by zlib: %s', (_, value) => {
  const bytes = Uint8Array.from({ length: 2 ** 18 }, (_, index) => value(index));
  const block = literalBlock(bytes, sampleBytes(bytes));
  expect(
    inflateRawSync(Buffer.concat([block, block, Buffer.of(3, 0)])).equals(Buffer.concat([bytes, bytes])),
  ).toBe(true);
});

test.each([0, 1, 2, 3, 4])('reads filter %i as pngjs writes it', async (filterType) => {
  const { width, height, samples } = noiseImage({ width: 90, height: 90, layout: 'rgba' });
  const file = PNG.sync.write({ width, height, data: Buffer.from(samples) }, { filterType });
  expect(memoryOf((await parse(file)).samples).equals(samples)).toBe(true);
});

test.each(Object.entries(FIXTURES))('fixture %s is what the generator draws', async (name, draw) => {
  const { samples, metadata, ...info } = await readImage(`fixtures/images/${name}`);
  const { samples: drawn, ...drawnInfo } = draw();
  expect([info, metadata]).toEqual([drawnInfo, []]);
  expect(memoryOf(samples).equals(memoryOf(drawn))).toBe(true);
});
