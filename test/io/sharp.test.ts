import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { peekExif } from '../../src/io/tiff/exif.js';
import { TAG } from '../../src/io/tiff/tags.js';
import { blockOf, bytesOf, memoryOf, noiseImage, parse, serialize } from '../support/image-files.js';

const XMP = '<x:xmpmeta xmlns:x="adobe:ns:meta/"></x:xmpmeta>';
const from = ({ width, height, samples }) =>
  sharp(samples, { raw: { width, height, channels: samples.length / width / height } });
const raw = (file, options?) => sharp(file, options).raw().toBuffer({ resolveWithObject: true });
const tiff = (info) => serialize(noiseImage(info), 'tiff');

// If one of these fails after an update of sharp, the workaround that it names needs another look.
describe('what the readers assume of sharp', () => {
  test('16-bit samples need both the colour space and the raw depth', async () => {
    const image = noiseImage({ maxValue: 65535 });
    const file = await serialize(image, 'tiff');
    const asked = (pipeline) => pipeline.raw({ depth: 'ushort' }).toBuffer();
    expect(await asked(sharp(file))).not.toEqual(memoryOf(image.samples));
    expect(await asked(sharp(file).toColourspace('rgb16'))).toEqual(memoryOf(image.samples));
  });

  test('an ICC profile is applied unless it is ignored', async () => {
    const { icc } = await sharp(await from(noiseImage({})).withIccProfile('p3').png().toBuffer()).metadata();
    const file = await tiff({ metadata: [{ name: 'icc', data: icc }] });
    expect((await raw(file)).data).not.toEqual(memoryOf(noiseImage({}).samples));
    expect((await raw(file, { ignoreIcc: true })).data).toEqual(memoryOf(noiseImage({}).samples));
  });

  test('grey output drops alpha at 8 bits and keeps it at 16', async () => {
    const channels = async (maxValue, space) => {
      const pipeline = sharp(await tiff({ layout: 'gray-alpha', maxValue })).toColourspace(space);
      return (await pipeline.raw().toBuffer({ resolveWithObject: true })).info.channels;
    };
    expect([await channels(255, 'b-w'), await channels(65535, 'grey16')]).toEqual([1, 2]);
  });

  test('low depths are stretched to 8 bits, and 12 bits are refused', async () => {
    const image = noiseImage({ layout: 'gray', maxValue: 15 });
    const stretched = await sharp(await serialize(image, 'tiff'))
      .toColourspace('b-w')
      .raw()
      .toBuffer();
    expect([...stretched]).toEqual([...image.samples].map((value) => 17 * value));
    await expect(raw(await tiff({ maxValue: 4095 }))).rejects.toThrow();
  });

  test('palettes are expanded, CMYK is converted and signed samples are clamped', async () => {
    const palette = Uint8Array.of(1, 2, 3, 4, 5, 6);
    expect((await raw(await tiff({ layout: 'palette', maxValue: 1, palette }))).info.channels).toBe(3);
    expect((await raw(await tiff({ layout: 'cmyk' }))).info.channels).toBe(3);
    const negative = { width: 1, height: 1, layout: 'gray', maxValue: 65535, signed: true };
    const file = await serialize({ ...negative, samples: Uint16Array.of(32768 - 5) }, 'tiff');
    expect([...(await sharp(file).toColourspace('grey16').raw({ depth: 'ushort' }).toBuffer())]).toEqual([
      0, 0,
    ]);
  });

  test('JPEG data that is damaged within fails, and is not patched over', async () => {
    const file = await from(noiseImage({ width: 64, height: 64 }))
      .jpeg()
      .toBuffer();
    const gap = Buffer.concat([file.subarray(0, -300), file.subarray(-2)]);
    await expect(parse(gap)).rejects.toThrow('does not decode');
  });

  test('orientation is applied to AVIF, and to nothing else', async () => {
    const turned = from(noiseImage({})).withMetadata({ orientation: 6 });
    const widths = [];
    for (const format of ['avif', 'jpeg', 'webp', 'tiff']) {
      widths.push((await raw(await turned.clone().toFormat(format).toBuffer())).info.width);
    }
    expect(widths).toEqual([7, 19, 19, 19]);
  });
});

describe('JPEG', () => {
  const jpeg = () =>
    from(noiseImage({})).withMetadata({ orientation: 6 }).withIccProfile('p3').withXmp(XMP).jpeg().toBuffer();

  test.each(['png', 'tiff'])('its ICC profile, orientation and XMP reach a %s', async (type) => {
    const file = await jpeg();
    const warnings = [];
    const copy = await serialize(await parse(file, warnings), type, warnings);
    const [before, after] = [await sharp(file).metadata(), await sharp(copy).metadata()];
    expect([after.icc, after.orientation, after.xmp.toString()]).toEqual([before.icc, 6, XMP]);
    expect(warnings).toEqual([expect.stringMatching(/decoded pixels are what is stored.*usually grow/)]);
    expect((await raw(copy, { ignoreIcc: true })).data).toEqual((await raw(file, { ignoreIcc: true })).data);
  });

  test('a comment is kept; other segments and a trailer are warned of', async () => {
    const file = await jpeg();
    const extra = bytesOf('\xff\xd8\xff\xfe\0\x04hi\xff\xec\0\x08Ducky\0');
    const warnings = [];
    const image = await parse(Buffer.concat([extra, file.subarray(2), bytesOf('video')]), warnings);
    expect(blockOf(image, 'comment').toString()).toBe('hi');
    expect(warnings.slice(1).join()).toMatch(/APP12 "Ducky" \(6 bytes\),5 bytes after the image/);
  });

  const inserted = (file, at, text) =>
    Buffer.concat([file.subarray(0, at), bytesOf(text), file.subarray(at)]);
  const tables = (file) => file.lastIndexOf(bytesOf('\xff\xdb\0\x43\0'));
  const scan = (file) => file.lastIndexOf(bytesOf('\xff\xda\0\x0c'));

  test.each([
    ['APP1 "Exif" (9 bytes)', (file) => inserted(file, tables(file), '\xff\xe1\0\x0bExif\0\0two')],
    ['4 bytes between the segments', (file) => inserted(file, tables(file), 'junk')],
    ['invalid parameters', (file) => Buffer.from(file).fill(0, scan(file) + 11, scan(file) + 14)],
    ['(EOI) is missing', (file) => file.subarray(0, -2)],
  ])('is read with a warning: %s', async (words, spoil) => {
    const [file, warnings] = [await jpeg(), []];
    expect(await parse(spoil(file), warnings)).toEqual(await parse(file));
    expect(warnings.filter((line) => !line.includes('lossy'))).toEqual([expect.stringContaining(words)]);
  });

  test('a second picture of the same size is an error, and a preview a warning', async () => {
    const [file, warnings] = [await jpeg(), []];
    await expect(parse(Buffer.concat([file, file]))).rejects.toThrow('hold another one');
    await parse(Buffer.concat([file, await sharp(file).resize(4).toBuffer()]), warnings);
    expect(warnings.at(-1)).toMatch('preview');
  });

  test('grey stays grey, and a cut file is refused', async () => {
    const file = await from(noiseImage({})).toColourspace('b-w').jpeg().toBuffer();
    expect((await parse(file)).layout).toBe('gray');
    await expect(parse(file.subarray(0, -9))).rejects.toThrow('cut short');
  });
});

test('a lossless WebP is exact, under transparent pixels too, and only a lossy one is warned of', async () => {
  const image = noiseImage({ layout: 'rgba' });
  image.samples[3] = 0;
  const warnings = [];
  const exact = await from(image).webp({ lossless: true, exact: true }).toBuffer();
  expect([(await parse(exact, warnings)).samples, warnings]).toEqual([image.samples, []]);
  await parse(await from(image).webp().toBuffer(), warnings);
  expect(warnings).toEqual([expect.stringContaining('lossy')]);
});

test('a GIF keeps its palette, indices, transparency and comment', async () => {
  const screen = 'GIF89a\x02\0\x01\0\x81\0\0aaabbbaaaccc';
  const extensions = '\x21\xfe\x02hi\0\x21\xf9\x04\x01\0\0\x01\0';
  // The codes are: clear, 2, 1, end.
  const image = await parse(`${screen}${extensions}\x2c\0\0\0\0\x02\0\x01\0\0\x02\x02\x54\x0a\0\x3b`);
  expect([[...image.samples], Buffer.from(image.palette).toString()]).toEqual([[2, 1], 'aaabbbaaaccc']);
  expect([[...blockOf(image, 'alpha')], blockOf(image, 'comment').toString()]).toEqual([[255, 0], 'hi']);
});

test.each([
  ['its background', '', 3],
  ['transparency', '\x21\xf9\x04\x01\0\0\x01\0', 1],
])(
  'a GIF keeps a canvas of 640x480, with %s around the frame, though its end is missing',
  async (_, control, around) => {
    const screen = 'GIF89a\x80\x02\xe0\x01\x81\x03\0aaabbbaaaccc';
    const warnings = [];
    const image = await parse(
      `${screen}${control}\x2c\x05\0\x01\0\x02\0\x01\0\0\x02\x02\x54\x0a\0`,
      warnings,
    );
    expect([image.width, image.height, ...image.samples.subarray(644, 648)]).toEqual([
      640,
      480,
      around,
      2,
      1,
      around,
    ]);
    expect(warnings).toEqual([expect.stringContaining('trailer')]);
  },
);

test.each([
  ['webp', 'XMP \x04\0\0\0<x/>', 'chunk "XMP " (4 bytes)'],
  ['avif', '\0\0\0\x0cuuidnote', '12 bytes after the image'],
])('what a %s holds beside its image is warned of with its size', async (format, extra, words) => {
  const plain = await from(noiseImage({}))
    .withXmp(XMP)
    .toFormat(format, { lossless: true, effort: 0 })
    .toBuffer();
  const file = Buffer.concat([plain, bytesOf(extra)]);
  if (format === 'webp') file.writeUInt32LE(file.length - 8, 4);
  const warnings = [];
  await parse(plain, warnings);
  await parse(file, warnings);
  expect(warnings.filter((line) => !line.includes('lossy'))).toEqual([expect.stringContaining(words)]);
});

test.each(['gif', 'webp'])('an animated %s is refused', async (format) => {
  const { samples } = noiseImage({ width: 4, height: 8 });
  const frames = sharp(samples, { raw: { width: 4, height: 8, channels: 3, pageHeight: 4 } });
  await expect(parse(await frames.toFormat(format).toBuffer())).rejects.toThrow('animation');
});

describe('AVIF', () => {
  test.each([1, 2, 3, 4, 5, 6, 7, 8])('orientation %i is carried, not applied', async (orientation) => {
    const image = noiseImage({});
    const file = await from(image)
      .withMetadata({ orientation })
      .avif({ lossless: true, effort: 0 })
      .toBuffer();
    // Without its Exif item, the file tells the orientation by its transforms alone.
    file.write('none', file.indexOf('Exif'));
    const read = await parse(file);
    const exif = blockOf(read, 'exif');
    expect(read.samples).toEqual(image.samples);
    expect(exif ? peekExif(exif).number(TAG.Orientation, 0) : 1).toBe(orientation);
  });

  test('10 bits stay 10 bits', async () => {
    const image = noiseImage({ maxValue: 1023 });
    const wide = await serialize({
      ...image,
      maxValue: 65535,
      samples: image.samples.map((value) => value << 6),
    });
    const file = await sharp(wide)
      .toColourspace('rgb16')
      .avif({ lossless: true, bitdepth: 10, effort: 0 })
      .toBuffer();
    expect(await parse(file)).toMatchObject(image);
  });
});

test.each([
  ['SVG', '<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg"/>'],
  ['FITS', 'SIMPLE  =                    T'],
  ['DICOM', `${'\0'.repeat(128)}DICM`],
  ['NIfTI', `${'\0'.repeat(344)}n+1\0`],
  ['MRC', `${'\0'.repeat(208)}MAP `],
  ['HEIC', '\0\0\0\x18ftypheic\0\0\0\0mif1heic'],
  ['JPEG XL', '\xff\x0a'],
  ['gzip', '\x1f\x8b\x08'],
])('%s is refused by name', (name, start) => expect(parse(start)).rejects.toThrow(name));
