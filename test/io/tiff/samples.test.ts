import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readImage } from '../../../src/io/read-image.js';
import { Directory } from '../../../src/io/tiff/directory.js';
import { peekExif } from '../../../src/io/tiff/exif.js';
import { TAG, TYPE } from '../../../src/io/tiff/tags.js';
import { simpleTiff } from '../../../tools/fixtures/tiff.js';
import { blockOf, memoryOf, noiseImage, parse, parseAll, serialize } from '../../support/image-files.js';
import { hasMagick, hasProgram, magickPixels, run, scratchFolder } from '../../support/programs.js';
import { rewrite } from './pages.js';

const scratch = scratchFolder();
const palette = (entries, Type) => Type.from({ length: 3 * entries }, (_, index) => index * 7919);
const PAIR = { ImageWidth: 2, ImageLength: 1 };
const mark = (name) => [{ name, data: new Uint8Array(0) }];

const KINDS = Object.entries({
  bilevel: { layout: 'gray', maxValue: 1 },
  'bilevel, white as zero': { layout: 'gray', maxValue: 1, metadata: mark('white-is-zero') },
  'grey 4': { layout: 'gray', maxValue: 15 },
  'grey 16': { layout: 'gray', maxValue: 65535 },
  'grey 16, signed': { layout: 'gray', maxValue: 65535, signed: true },
  'grey 8, signed': { layout: 'gray', signed: true },
  'grey and alpha 8': { layout: 'gray-alpha' },
  'grey and alpha 16, white as zero': {
    layout: 'gray-alpha',
    maxValue: 65535,
    metadata: mark('white-is-zero'),
  },
  'palette 2': { layout: 'palette', maxValue: 3, palette: palette(4, Uint8Array) },
  'palette 8 of 16-bit colours': { layout: 'palette', palette: palette(256, Uint16Array) },
  'RGB 8': { layout: 'rgb' },
  'RGB and a fourth channel': { layout: 'rgba', metadata: mark('not-alpha') },
  'RGBA 16': { layout: 'rgba', maxValue: 65535 },
  'CMYK 16': { layout: 'cmyk', maxValue: 65535 },
  'CMYK and alpha 8': { layout: 'cmyk-alpha' },
});

describe.skipIf(!hasProgram('tiffcp'))('after libtiff has rewritten it', () => {
  test.each(KINDS)('%s reads the same in every layout', async (_, info) => {
    const image = noiseImage({ width: 37, height: 21, metadata: [], ...info });
    writeFileSync(scratch('ours.tif'), await serialize(image, 'tiff'));
    const forms = ['-c none -B -r 5', '-c lzw:1 -t -w 16 -l 16', '-c packbits -8', '-c zip:1 -8 -B'];
    if (image.maxValue === 1) forms.push('-c g3 -f lsb2msb', '-c g4');
    if (image.maxValue === 255) forms.push('-c lzw:2 -p separate -r 4', '-c zip -p separate -t -8');
    for (const form of forms) {
      run('tiffcp', [...form.split(' '), scratch('ours.tif'), scratch('theirs.tif')]);
      const { metadata, ...read } = await readImage(scratch('theirs.tif'));
      expect({ ...read, metadata: metadata.filter(({ name }) => !/exif|tiff/.test(name)) }, form).toEqual(
        image,
      );
    }
  });

  test('JPEG inside is called lossy', async () => {
    writeFileSync(scratch('ours.tif'), await serialize(noiseImage({ width: 16, height: 16 }), 'tiff'));
    run('tiffcp', ['-c', 'jpeg', '-r', '16', scratch('ours.tif'), scratch('jpeg.tif')]);
    const warnings = [];
    expect((await parse(readFileSync(scratch('jpeg.tif')), warnings)).layout).toBe('rgb');
    expect(warnings).toEqual([expect.stringContaining('lossy')]);
  });
});

test.skipIf(!hasMagick).each([
  ['gray', 4095, 'gray'],
  ['rgb', 65535, 'rgb'],
  ['rgb', 4095, 'rgb'],
  ['rgba', 15, 'rgba'],
  ['cmyk', 255, 'cmyk'],
])('ImageMagick reads %s up to %i as written', async (layout, maxValue, channels) => {
  const image = noiseImage({ layout, maxValue });
  writeFileSync(scratch('depth.tif'), await serialize(image, 'tiff'));
  const { buffer } = Uint8Array.from(magickPixels(scratch('depth.tif'), channels));
  const narrowed = [...new Uint16Array(buffer)].map((value) => Math.round((value * maxValue) / 65535));
  expect(narrowed).toEqual([...image.samples]);
  expect((await readImage(scratch('depth.tif'))).samples).toEqual(image.samples);
});

test('signed samples are offset, and white as zero is inverted', async () => {
  const signed = await parse(simpleTiff({ ...PAIR, BitsPerSample: 16, SampleFormat: 2 }, [0xff, 0xff, 5, 0]));
  expect([...signed.samples]).toEqual([32768 - 1, 32768 + 5]);
  expect([...(await parse(simpleTiff({ ...PAIR, Photometric: 0 }, [1, 2]))).samples]).toEqual([254, 253]);
});

test('an image of several strips and bands comes back', async () => {
  const image = noiseImage({ width: 3100, height: 3100, layout: 'gray', maxValue: 1 });
  expect(memoryOf((await parse(await serialize(image, 'tiff'))).samples).equals(image.samples)).toBe(true);
});

test('private tags and the Exif directory come back, through PNG too', async () => {
  const directory = new Directory(false);
  directory.set(65000, TYPE.long, [1, 2, 3]);
  directory.children.set(TAG.ExifIFD, new Directory(false));
  directory.children.get(TAG.ExifIFD).set(33434, TYPE.rational, [1, 250]);
  const image = noiseImage({ maxValue: 65535, metadata: [{ name: 'exif', data: directory.toBytes() }] });
  const tiff = await serialize(await parse(await serialize(image, 'png')), 'tiff');
  const written = peekExif(tiff);
  expect(written.numbers(65000)).toEqual([1, 2, 3]);
  expect(written.children.get(TAG.ExifIFD).numbers(33434)).toEqual([1, 250]);
  const back = await parse(tiff);
  expect([back.samples, blockOf(back, 'exif')]).toEqual([image.samples, directory.toBytes()]);
});

test('faults that libtiff only warns of do not keep the pixels from being read', async () => {
  const file = simpleTiff({ ...PAIR, ImageWidth: 1, SamplesPerPixel: 2, ResolutionUnit: 77 }, [1, 2], 0);
  expect(await parse(file)).toMatchObject({ layout: 'gray-alpha', samples: Uint8Array.of(1, 2) });
});

test.each(['zstd', 'lzma', 'lerc', 'lzw'])('floats under %s are read, and written back', async (name) => {
  const expected = Float32Array.from({ length: 192 }, (_, index) => (index % 50) / 4);
  const file = readFileSync(`fixtures/tiff/${name}.tif`);
  for (const bytes of [file, await rewrite(file)]) {
    expect(await parseAll(bytes)).toMatchObject([{ width: 16, float: 32, samples: expected }]);
  }
});

test('LZW from before TIFF 6, with the low bit first', async () => {
  const codes = [256, 7, 258, 259, 8, 8, 257].reduceRight((all, code) => (all << 9n) | BigInt(code), 0n);
  const strip = new Uint8Array(BigUint64Array.of(codes).buffer);
  expect([...(await parse(simpleTiff({ Compression: 5 }, strip))).samples]).toEqual([7, 7, 7, 7, 7, 7, 8, 8]);
});

test.each([
  [{}, 0],
  [{ GDALNoData: '200' }, 200],
  [{ GDALNoData: '-9999', BitsPerSample: 16, SampleFormat: 2 }, 32768 - 9999],
  [{ GDALNoData: '-inf', BitsPerSample: 64, SampleFormat: 3 }, -Infinity],
])('a sparse tile of %j is filled with %d', async (tags, value) => {
  const sparse = { StripOffsets: undefined, StripByteCounts: undefined, TileOffsets: 0, TileByteCounts: 0 };
  const [page] = await parseAll(simpleTiff({ ...sparse, TileWidth: 16, TileLength: 16, ...tags }, []));
  expect([...page.samples]).toEqual(new Array(8).fill(value));
});

test.each([
  [
    { Photometric: 2, SamplesPerPixel: 4, ExtraSamples: 1 },
    { layout: 'rgba', premultiplied: true },
  ],
  [
    { Photometric: 2, SamplesPerPixel: 5, ExtraSamples: [2, 0] },
    { layout: 'rgba', extraChannels: 1 },
  ],
  [
    { Photometric: 2, SamplesPerPixel: 5, ExtraSamples: [0, 2] },
    { layout: 'rgb', extraChannels: 2 },
  ],
  [
    { Photometric: 8, SamplesPerPixel: 3 },
    { layout: 'gray', extraChannels: 2 },
  ],
  [
    { Photometric: 1, SamplesPerPixel: 7 },
    { layout: 'gray', extraChannels: 6 },
  ],
])('%j is held as %j, and comes back so', async (tags, info) => {
  const count = 8 * tags.SamplesPerPixel;
  const file = simpleTiff(tags, new Uint8Array(count), count);
  expect(await parseAll(file)).toMatchObject([info]);
  const back = peekExif(await rewrite(file));
  expect(back.numbers(TAG.Photometric)).toEqual([tags.Photometric]);
  expect(back.numbers(TAG.ExtraSamples)).toEqual([tags.ExtraSamples ?? []].flat());
});
