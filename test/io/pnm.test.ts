import { describe, expect, test } from 'vitest';
import { collectImage } from '../../src/image.js';
import { streamInput } from '../../src/io/input.js';
import { parseImage } from '../../src/io/read-image.js';
import {
  blockOf,
  bytesOf,
  memoryOf,
  noiseImage,
  parse,
  parseAll,
  serialize,
} from '../support/image-files.js';
import { hasMagick, magick } from '../support/programs.js';

const pam = (lines, raster) => `P7\nWIDTH 1\nHEIGHT 1\n${lines}\nENDHDR\n${raster}`;

test.each([
  ['plain bitmap, digits touching', 'P1 3 2 101\n0 1 0', 'gray', 1, [0, 1, 0, 1, 0, 1]],
  ['binary bitmap with padded rows', 'P4 3 2\n\xbf\x40', 'gray', 1, [0, 1, 0, 1, 0, 1]],
  ['plain grey without a last newline', 'P2 2 1 1000 007 1000', 'gray', 1000, [7, 1000]],
  ['plain colour with CR LF', 'P3\r\n1 1\r\n9\r\n1 2\t3\r\n\r\n', 'rgb', 9, [1, 2, 3]],
  ['plain with a byte-order mark', '\xef\xbb\xbfP2 1 1 9 4', 'gray', 9, [4]],
  ['two bytes a sample from 256', 'P5 1 1 256\n\x01\x00', 'gray', 256, [256]],
  ['samples that look like white space', 'P5\n3 1\n255\n\n #', 'gray', 255, [10, 32, 35]],
  ['binary with CR LF in the header', 'P5\r\n2 1\r\n255\r\n\n\x07', 'gray', 255, [10, 7]],
  ['binary with CR in the header', 'P5\r2 1\r255\r\n\x07', 'gray', 255, [10, 7]],
  ['a comment touching the maxval', 'P5 1 1 255#note\n\x07', 'gray', 255, [7]],
  ['PAM without a tuple type', pam('DEPTH 2\nMAXVAL 3', '\x01\x02'), 'gray-alpha', 3, [1, 2]],
  ['PAM bitmap, where 1 is white', pam('DEPTH 1\nMAXVAL 1\nTUPLTYPE BLACKANDWHITE', '\x01'), 'gray', 1, [1]],
  ['PAM CMYK', pam('DEPTH 4\nMAXVAL 255\nTUPLTYPE CMYK', 'abcd'), 'cmyk', 255, [97, 98, 99, 100]],
])('reads %s', async (_, file, layout, maxValue, samples) => {
  const warnings = [];
  const image = await parse(file, warnings);
  expect([image.layout, image.maxValue, [...image.samples], warnings]).toEqual([
    layout,
    maxValue,
    samples,
    [],
  ]);
});

test.each([
  ['above the maxval of 9', 'P2 1 1 9 10'],
  ['above the maxval of 100', 'P5 1 1 100\n\xff'],
  ['above the maxval of 1023', 'P5 1 1 1023\n\x04\x00'],
  ['"-" at byte 9', 'P2 1 1 9 -1'],
  ['more samples than the header says', 'P2 1 1 9 1 2'],
  ['several pages', 'P5 1 1 255\naP5 2 1 255\nb'],
  ['ends before the last row', 'P6 2 1 255\nabc'],
  ['ends before the last row', 'P3 1000000000 1 65535 1'],
  ['text mode', 'P5\r\n2 1\r\n255\r\n\r\n\x07'],
  ['the width is "0"', 'P5 0 1 255\n'],
  ['the maxval is "65536"', 'P5 1 1 65536\nab'],
  ['ends before the height', 'P5 1 # no more'],
  ['over the limit', 'P5 100000 100000 255\n'],
  ['repeated line', pam('DEPTH 1\nDEPTH 1\nMAXVAL 255', 'a')],
  ['floating-point', 'Pf\n1 1\n-1.0\nabcd'],
  ['UTF-16', '\xff\xfeP\x002\x00'],
])('refuses: %s', async (words, file) => {
  await expect(parse(file)).rejects.toThrow(words);
});

test.each([
  ['comments among the samples', 'P2 2 1 9 1#note\n2'],
  ['4 bytes after the image', 'P5 1 1 255\najunk'],
])('warns: %s', async (words, file) => {
  const warnings = [];
  await parse(file, warnings);
  expect(warnings).toEqual([expect.stringContaining(words)]);
});

test('comments and unknown tuple types come back', async () => {
  expect(blockOf(await parse('P2 # one\n1 1 9\n#two\n5'), 'comment').toString()).toBe(' one\ntwo');
  const file = 'P7\n# caf\xe9\n#\nWIDTH 1\nHEIGHT 1\nDEPTH 3\nMAXVAL 255\nTUPLTYPE Y CB CR\nENDHDR\nabc';
  expect(await serialize(await parse(file), 'pnm')).toEqual(bytesOf(file));
});

test('each image of a stream is a page, and comes back', async () => {
  const binary = [
    'P5\n#one\n2 1\n255\nP5',
    'P4\n3 1\n\xa0',
    'P6\n1 1\n1000\n\x03a\x02b\x01c',
    pam('DEPTH 7\nMAXVAL 255', 'abcdefg'),
  ];
  const warnings = [];
  const pages = await parseAll(`${binary.join('')}\nP2 1 1 9 4\r\n\r\nP1 2 1 10`, warnings);
  expect([pages[3].extraChannels, warnings]).toEqual([6, []]);
  expect(await serialize(pages, 'pnm')).toEqual(bytesOf(`${binary.join('')}P5\n1 1\n9\n\x04P4\n2 1\n\x80`));
});

test('a header may be longer than the first look at it', async () => {
  for (const length of [4084, 4086, 4088, 5000])
    expect((await parse(`P5 #${'x'.repeat(length)}\n1 1 255\na`)).maxValue).toBe(255);
});

test('rows are handed over before the rest of the file has arrived', async () => {
  let sent = 0;
  function* endless() {
    yield bytesOf('P5 4096 200000 255\n');
    for (; ; sent++) yield new Uint8Array(4096);
  }
  const { strips } = await parseImage(streamInput(endless()));
  await strips[Symbol.asyncIterator]().next();
  expect(sent).toBeLessThan(1000);
});

test('plain numbers may straddle the pieces of a pipe and the strips', async () => {
  const { samples } = noiseImage({ width: 1100, height: 1000, layout: 'gray', maxValue: 300 });
  const file = bytesOf(`P2 1100 1000 300\n${samples.join(' ')}`);
  const pieces = Array.from({ length: file.length / 9973 + 1 }, (_, i) =>
    file.subarray(i * 9973, (i + 1) * 9973),
  );
  const image = await collectImage(await parseImage(streamInput(pieces)));
  expect(memoryOf(image.samples).equals(memoryOf(samples))).toBe(true);
});

describe.skipIf(!hasMagick)('ImageMagick reads what is written', () => {
  test.each([
    ['gray', 1, 'P4', 'gray'],
    ['gray', 255, 'P5', 'gray'],
    ['rgb', 65535, 'P6', 'rgb'],
    ['rgba', 255, 'P7', 'rgba'],
    ['cmyk', 65535, 'P7', 'cmyk'],
  ])('%s up to %i as %s', async (layout, maxValue, magic, channels) => {
    const image = noiseImage({ layout, maxValue });
    const file = await serialize(image, 'pnm');
    const expected = Uint16Array.from(image.samples, (value) => (value * 65535) / maxValue);
    expect(file.toString('latin1', 0, 2)).toBe(magic);
    expect(magick(['-', '-depth', '16', `${channels}:-`], file)).toEqual(memoryOf(expected));
    expect((await parse(file)).samples).toEqual(image.samples);
  });
});
