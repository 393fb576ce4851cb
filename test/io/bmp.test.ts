import { describe, expect, test } from 'vitest';
import { bmpFile } from '../../tools/fixtures/bmp.js';
import { blockOf, bytesOf, noiseImage, parse, serialize } from '../support/image-files.js';
import { hasMagick, magick } from '../support/programs.js';

const words = (...numbers) => Buffer.from(Uint32Array.from(numbers).buffer).toString('latin1');

describe.skipIf(!hasMagick)('what ImageMagick writes is read as it reads it', () => {
  test.each([
    ['rgb', 'bmp3:-'],
    ['rgb', 'bmp2:-'],
    ['rgba', 'bmp:-'],
    ['rgb', '-define bmp:subtype=RGB565 bmp:-'],
    ['rgb', '-define bmp:subtype=RGB555 bmp:-'],
    ['rgb', '-monochrome bmp3:-'],
    ['rgb', '-colors 13 -compress none bmp3:-'],
    ['rgb', '-colors 13 bmp2:-'],
    ['rgb', '-colors 99 -compress none bmp:-'],
    ['rgb', '-colors 99 -compress rle bmp3:-'],
  ])('%s by %s', async (layout, options) => {
    const file = magick(['-', ...options.split(' ')], await serialize(noiseImage({ layout })));
    const warnings = [];
    const copy = await serialize(await parse(file, warnings), undefined, warnings);
    const pixels = (bytes) => magick(['-', '-depth', '8', 'rgba:-'], bytes);
    expect([pixels(copy), warnings]).toEqual([pixels(file), []]);
  });
});

const palette = 'cba\0fed\0ihg\0';

test.each([
  ['rows from the top', { height: -2, depth: 8, table: palette, pixels: '\0\x01..\x02\0' }, [0, 1, 2, 0]],
  [
    'RLE4 with literals and a move',
    {
      width: 5,
      depth: 4,
      compression: 2,
      table: palette,
      pixels: '\x02\x12\0\x03\x21\x20\0\0\0\x02\x03\0\x02\x11\0\x01',
    },
    [0, 0, 0, 1, 1, 1, 2, 2, 1, 2],
  ],
  ['a fourth byte of zeros', { height: 1, depth: 32, pixels: 'cba\0fed\0' }, [...bytesOf('abcdef')]],
  [
    'ten bits a channel',
    {
      width: 1,
      height: 1,
      depth: 32,
      compression: 3,
      table: words(0x3ff00000, 0xffc00, 0x3ff),
      pixels: words(0x3ff80001),
    },
    [65535, 32800, 64],
  ],
])('reads %s', async (_, fields, samples) => {
  const warnings = [];
  expect([[...(await parse(bmpFile(fields), warnings)).samples], warnings]).toEqual([samples, []]);
});

test('a version 5 header gives its profile and density', async () => {
  const header = Buffer.concat([bytesOf(words(124, 1, 1, 1 + (24 << 16), 0, 0, 3000, 4000))], 124);
  header.write('DEBM', 56);
  header.write(words(128, 7), 112, 'latin1');
  const warnings = [];
  const image = await parse(
    Buffer.concat([bytesOf(`BM${words(0, 0, 138)}`), header, bytesOf('bgr\0profile')]),
    warnings,
  );
  expect([blockOf(image, 'icc').toString(), blockOf(image, 'pHYs').readUInt32BE(4), warnings]).toEqual([
    'profile',
    4000,
    [],
  ]);
});

test.each([
  ['read as alpha', { height: 1, depth: 32, pixels: 'cba1fed2' }],
  ['index 7', { height: 1, depth: 8, table: palette, pixels: '\0\x07\0\0' }],
  ['5 bytes after the image', { height: 1, depth: 24, pixels: 'cbafed\0\0notes' }],
  ['12 bytes at offset 54', { height: 1, depth: 24, table: palette, pixels: 'cbafed\0\0' }],
])('warns: %s', async (cause, fields) => {
  const warnings = [];
  await parse(bmpFile(fields), warnings);
  expect(warnings).toEqual([expect.stringContaining(cause)]);
});

test.each([
  ['cut short', { depth: 24, pixels: 'cbafed\0\0c' }],
  ['cut short', { depth: 8, compression: 1, table: palette, pixels: '\x02\x01\0\0' }],
  ['outside the image', { depth: 8, compression: 1, table: palette, pixels: '\x09\x01\0\x01' }],
  ['JPEG or PNG inside', { depth: 0, compression: 4, pixels: '' }],
  ['colour mask', { depth: 16, compression: 3, table: words(5, 0x70, 0x700), pixels: '\0'.repeat(8) }],
])('refuses: %s', (cause, fields) => expect(parse(bmpFile(fields))).rejects.toThrow(cause));
