import { deflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { Directory } from '../../src/io/tiff/directory.js';
import { peekExif } from '../../src/io/tiff/exif.js';
import { TAG, TYPE } from '../../src/io/tiff/tags.js';
import { fitMetadata } from '../../src/io/view-metadata.js';
import { chooseType, extensionOf, requestedType } from '../../src/io/write-image.js';
import { blockOf, bytesOf, noiseImage, parse, serialize, splitPng } from '../support/image-files.js';

const blocks = (contents) => Object.entries(contents).map(([name, text]) => ({ name, data: bytesOf(text) }));
const palette = { layout: 'palette', maxValue: 1, palette: new Uint8Array(6) };

test.each([
  [{ layout: 'gray', maxValue: 3 }, 'png'],
  [palette, 'png'],
  [{ layout: 'gray', maxValue: 4095 }, 'pgm'],
  [{ maxValue: 15 }, 'ppm'],
  [{ layout: 'rgba', maxValue: 1000 }, 'pam'],
  [{ maxValue: 4095, metadata: blocks({ icc: '' }) }, 'tif'],
  [{ layout: 'cmyk' }, 'tif'],
  [{ layout: 'gray', signed: true }, 'tif'],
  [{ ...palette, palette: new Uint16Array(6) }, 'tif'],
])('with no format given, %j is written as .%s', async (info, extension) => {
  const image = noiseImage(info);
  expect(extensionOf(await chooseType(image), image)).toBe(extension);
});

test.each([
  [{ maxValue: 4095 }, 'a.PNG', /PNG cannot hold rgb samples of 0 to 4095.*\.ppm/],
  [{ layout: 'cmyk' }, 'a.png', /CMYK.*--format tiff/],
  [{ layout: 'rgba' }, 'a.ppm', /PPM cannot hold rgba.*\.pam/],
  [{}, 'a.pgm', /PGM cannot hold rgb.*\.ppm/],
  [palette, 'a.pnm', /a palette.*\.png/],
  [{ maxValue: 1000 }, 'a.tif', /0 to 1000.*--format pnm/],
])('%j is refused as %s, with a format that can hold it', async (info, name, message) => {
  await expect(chooseType(noiseImage(info), requestedType(name))).rejects.toThrow(message);
});

test('the later pages have a say in the default format', async () => {
  const types = [255, 1000].map((maxValue) =>
    chooseType(noiseImage({}), undefined, [noiseImage({ maxValue })]),
  );
  expect(await Promise.all(types)).toEqual(['tiff', 'pnm']);
});

test('--format wins over the name, and a format that is only read is refused', () => {
  expect([requestedType('a.png', 'tiff'), requestedType('a.pam', 'pnm')]).toEqual(['tiff', 'pam']);
  expect(() => requestedType('a.jpg')).toThrow('.jpg');
});

test.each([
  ['pnm', 'PNM has no place for it: gAMA, tEXt "Title", transparency (tRNS), photoshop'],
  ['tiff', 'TIFF has no place for it: gAMA, tEXt "Title", transparency (tRNS)'],
  ['png', 'PNG has no place for it: photoshop'],
])('%s names the metadata that it leaves out', async (type, words) => {
  const metadata = blocks({
    gAMA: '1234',
    'tEXt++': 'Title\0x',
    tRNS: '123456',
    photoshop: '8BIM',
    comment: 'hi',
  });
  const warnings = [];
  await serialize(noiseImage({ metadata }), type, warnings);
  expect(warnings).toEqual([`left out, since ${words}`]);
});

test('a profile, XMP and the resolution go from PNG to TIFF and back', async () => {
  const pHYs = '\0\0\x0b\x13\0\0\x2e\x23\x01';
  const png = await serialize(noiseImage({ metadata: blocks({ icc: 'profile', xmp: '<x/>', pHYs }) }));
  const tiff = await serialize(await parse(png), 'tiff');
  const directory = peekExif(tiff);
  const text = (tag) => Buffer.from(directory.numbers(tag)).toString();
  expect([text(TAG.ICCProfile), text(TAG.XMP), directory.numbers(TAG.YResolution)]).toEqual([
    'profile',
    '<x/>',
    [11811, 100],
  ]);
  expect(splitPng(await serialize(await parse(tiff), 'png'))).toEqual(expect.arrayContaining(splitPng(png)));
});

test.each([
  [undefined, /position.*--format tiff/],
  ['pnm', /exif; --format tiff/],
  ['npy', /exif; --format tiff/],
])("a decode (as %s) that hides a TIFF's position from other programs says so", async (type, words) => {
  const directory = new Directory();
  directory.set(TAG.ModelTiepoint, TYPE.short, [1]);
  const warnings = [];
  await serialize(noiseImage({ metadata: [{ name: 'exif', data: directory.toBytes() }] }), type, warnings);
  expect(warnings).toEqual([expect.stringMatching(words)]);
});

test('of many compressed profiles only the first is inflated', async () => {
  const data = Buffer.concat([bytesOf('name\0\0'), deflateSync(Buffer.alloc(2 ** 22))]);
  const [before, warnings] = [process.memoryUsage().arrayBuffers, []];
  let most = 0;
  const push = (line) => {
    most = Math.max(most, process.memoryUsage().arrayBuffers - before);
    warnings.push(line);
  };
  await serialize(
    noiseImage({ metadata: Array.from({ length: 100 }, () => ({ name: 'iCCP', data })) }),
    'tiff',
    { push },
  );
  expect(warnings).toEqual([expect.stringContaining('iCCP')]);
  expect(most).toBeLessThan(2 ** 26);
});

describe('views', () => {
  const fitted = (contents, view, warnings = []) =>
    fitMetadata(noiseImage({ layout: 'gray', metadata: blocks(contents) }), view, (line) =>
      warnings.push(line),
    );
  const names = ({ metadata }) => metadata.map(({ name }) => name);

  test('grey drops what described the colours, and keeps what a grey source had', () => {
    const warnings = [];
    const ofColor = {
      icc: `${' '.repeat(16)}RGB `,
      sBIT: '555',
      bKGD: '0',
      hIST: '00',
      alpha: '01',
      PLTE: 'abc',
    };
    expect(names(fitted({ ...ofColor, gAMA: '1234' }, { gray: true }, warnings))).toEqual(['gAMA']);
    expect(warnings).toEqual([expect.stringContaining('icc, sBIT, bKGD, hIST, transparency (tRNS), PLTE')]);
    const ofGray = { icc: `${' '.repeat(16)}GRAY`, sBIT: '5', bKGD: '00', tRNS: '01' };
    expect(names(fitted(ofGray, { gray: true }))).toEqual(Object.keys(ofGray));
  });

  test('unknown chunks go if they depend on the pixels, and stay if they are safe to copy', () => {
    const warnings = [];
    expect(names(fitted({ npTC: '', npTc: '', tIME: '' }, { reduce: 1 }, warnings))).toEqual([
      'npTc',
      'tIME',
    ]);
    expect(warnings).toEqual([expect.stringMatching(/view: npTC$/)]);
  });

  test('a frame moves with its canvas, and by itself is a still', () => {
    const [frame, warnings] = ['\0\0\0\x09\0\0\0\x04delay\0', []];
    expect(blockOf(fitted({ frame }, { reduce: 2 }), 'frame')).toEqual(
      bytesOf('\0\0\0\x02\0\0\0\x01delay\0'),
    );
    expect(names(fitted({ frame, animation: '1234' }, { page: 0 }, warnings))).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining('not the whole picture')]);
  });

  test('a region drops the position on the page and on the ground', () => {
    const directory = new Directory();
    for (const tag of [TAG.Orientation, TAG.ModelTiepoint]) directory.set(tag, TYPE.short, [1]);
    const view = fitted(
      { exif: directory.toBytes(), oFFs: '', sCAL: '' },
      { region: { x: 1, y: 1, width: 1, height: 1 } },
    );
    expect(names(view)).toEqual(['exif', 'sCAL']);
    expect([...peekExif(blockOf(view, 'exif')).fields.keys()]).toEqual([TAG.Orientation]);
  });
});
