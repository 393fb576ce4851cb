import { deflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { stripMetadata } from '../../../src/io/metadata.js';
import { TAG } from '../../../src/io/tiff/tags.js';
import {
  longs,
  metaMorphTiff,
  pyramidTiff,
  ramp,
  simpleTiff,
  TiffBuilder,
} from '../../../tools/fixtures/tiff.js';
import { noiseImage, parseAll, serialize } from '../../support/image-files.js';
import { directoriesOf, rewrite } from './pages.js';

const IMAGEJ = 'ImageJ=1.53\nimages=3\nslices=3\nunit=um\n';
const OME = '<OME><Image><Pixels SizeZ="3" SizeC="1" SizeT="1"/></Image></OME>';
const described = (text, planes = 3) => simpleTiff({ ImageDescription: text }, ramp(8 * planes));
const samplesOf = (pages) => pages.flatMap(({ samples }) => [...samples]);
const isBig = (file) => file[2] === 43;

describe.each(
  Object.entries({
    ImageJ: described(IMAGEJ),
    tifffile: described('{"shape": [3, 2, 4], "truncated": true}'),
    'older tifffile': described('shape=(3, 2, 4)'),
    OME: described(OME),
    MetaMorph: metaMorphTiff(3),
    ImageDepth: simpleTiff(
      { ImageDepth: 3, StripOffsets: [8, 16, 24], StripByteCounts: [8, 8, 8] },
      ramp(24),
    ),
  }),
)('a stack under one directory, by %s', (_, file) => {
  test('has a page for each plane, and goes back under one directory', async () => {
    const warnings = [];
    const copy = await rewrite(file, warnings);
    expect(directoriesOf(copy)).toHaveLength(1);
    for (const pages of [await parseAll(file), await parseAll(copy, warnings)]) {
      expect([pages.length, samplesOf(pages)]).toEqual([3, ramp(24)]);
    }
    expect(warnings).toEqual([]);
  });

  test('loses no plane with its metadata', async () => {
    const stripped = (await parseAll(file)).map(stripMetadata);
    expect(samplesOf(await parseAll(await serialize(stripped, 'tiff')))).toEqual(ramp(24));
  });
});

test('a thumbnail is not mistaken for the directory of a plane', async () => {
  const file = new TiffBuilder();
  file.page({ ...file.image(ramp(16)), ImageDescription: 'ImageJ=1.53\nimages=2\n' });
  file.page({ ...file.image([17]), ImageWidth: 1, ImageLength: 1, NewSubfileType: 1 });
  expect(samplesOf(await parseAll(await rewrite(file.bytes)))).toEqual(ramp(17));
});

test('a plane that was taken out of a stack with its description is one page', async () => {
  for (const text of [IMAGEJ, OME]) expect(await parseAll(described(text, 1))).toHaveLength(1);
});

test('sub-directories follow their page, and return to their places and roles', async () => {
  const outline = (file) =>
    directoriesOf(file).map(({ level, directory }) =>
      [level, ...[TAG.NewSubfileType, TAG.Photometric].map((tag) => directory.number(tag, 0))].join(),
    );
  const copy = await rewrite(pyramidTiff());
  expect(outline(copy)).toEqual(['0,0,1', '1,1,1', '2,5,4', '1,1,1', '0,0,1']);
  const pages = await parseAll(copy);
  expect(samplesOf(pages)).toEqual([...ramp(8), 9, 8, 9, 8, 9, 8, ...ramp(8)]);
  expect(outline(await serialize(pages[2], 'tiff'))).toEqual(['0,0,1']);
});

test('a chain of directories that leads back into itself is read once', async () => {
  const file = simpleTiff();
  file.copy(file, file.length - 4, 4, 8);
  expect(await parseAll(file)).toHaveLength(1);
});

describe('more than one batch of pages', () => {
  const page = noiseImage({
    width: 3,
    height: 1,
    layout: 'gray',
    metadata: [{ name: 'xmp', data: new Uint8Array(2 ** 23) }],
  });
  const pages = new Array(6).fill(page);

  test('is BigTIFF, unless a TIFF source has shown that there is no need', async () => {
    const big = await serialize(pages, 'tiff');
    const classic = await rewrite(big);
    expect([isBig(big), isBig(classic), isBig(await serialize(pages.slice(0, 2), 'tiff'))]).toEqual([
      true,
      false,
      false,
    ]);
    expect(samplesOf(await parseAll(classic))).toEqual(samplesOf(pages));
  });
});

describe('what is not carried is warned of with its size', () => {
  const deflated = deflateSync(Buffer.from(ramp(8)));
  const withSlack = Buffer.concat([deflated, Buffer.from('hidden text')]);
  test.each([
    ['13 bytes after the image', Buffer.concat([simpleTiff(), Buffer.from('PixelWidth=12')])],
    ['10 bytes at offset 16', simpleTiff({}, ramp(18))],
    ['10 bytes at offset 16', simpleTiff({}, ramp(18), 18)],
    ['11 bytes after the samples', simpleTiff({ Compression: 8 }, withSlack, withSlack.length)],
  ])('%s', async (words, file) => {
    const warnings = [];
    expect(samplesOf(await parseAll(file, warnings))).toEqual(ramp(8));
    expect(warnings).toEqual([expect.stringContaining(words)]);
  });

  test('but padding is not', async () => {
    const warnings = [];
    await parseAll(Buffer.concat([simpleTiff({}, [...ramp(8), 0, 0, 0, 0]), Buffer.alloc(100)]), warnings);
    expect(warnings).toEqual([]);
  });
});

function rawFile(first, sensor) {
  const file = new TiffBuilder();
  return file.page({ ...first, SubIFDs: file.directory({ ...file.image(), ...sensor }) }).bytes;
}

function cutStack() {
  const file = new TiffBuilder();
  file.page({
    ...file.image([]),
    ImageWidth: 40,
    StripOffsets: 300,
    StripByteCounts: 80,
    ImageDescription: IMAGEJ,
  });
  return Buffer.concat([Buffer.concat([file.bytes], 300), Buffer.from(ramp(110))]);
}

const tall = deflateSync(Buffer.from(ramp(16)));
const zstdOf = (size) => [0x28, 0xb5, 0x2f, 0xfd, 0, 0, ...longs(3 + 8 * size).subarray(0, 3), 7];

test.each([
  ['raw file (DNG)', simpleTiff({ DNGVersion: 1 })],
  ['raw file (Nikon NEF)', rawFile({ Make: 'NIKON CORPORATION' }, { Compression: 34713 })],
  ['raw file (Sony ARW)', rawFile({ Make: 'SONY' }, { Photometric: 32803 })],
  ['raw file (Canon CR2)', simpleTiff({ Make: 'Canon' }, Buffer.from('CR\x02\0abcd'))],
  ['only 2 of its 3 planes', described(IMAGEJ, 2)],
  ['only 1 of its 3 planes', cutStack()],
  ['only 1 of its 3 planes', described('{"shape": [3, 2, 4], "truncated": true}', 1)],
  ['more samples in its strips', simpleTiff({}, ramp(16), 16)],
  ['more samples in its strips', simpleTiff({ StripOffsets: [8, 16], StripByteCounts: [8, 8] }, ramp(16))],
  ['more samples in its strips', simpleTiff({ Compression: 8 }, tall, tall.length)],
  ['more samples in its strips', simpleTiff({ Compression: 32773 }, [200, 1])],
  ['more samples in its strips', simpleTiff({ Compression: 50000 }, zstdOf(99), 10)],
  ['ends too soon', simpleTiff({ Compression: 50000 }, zstdOf(7), 10)],
  ['does not decode', simpleTiff({ Compression: 8 })],
  ['does not decode', simpleTiff({ Compression: 34925 })],
  ['does not decode', simpleTiff({ Compression: 34887 })],
  ['ends too soon', simpleTiff({}, ramp(6))],
  ['a JPEG file of its own', new TiffBuilder().page({ Compression: 6, 513: 8, 514: 2 }).bytes],
  ['JPEG 2000 compression', simpleTiff({ Compression: 33005 })],
  ['complex samples', simpleTiff({ BitsPerSample: 64, SampleFormat: 6 })],
  ['64-bit integers', simpleTiff({ BitsPerSample: 64 })],
  ['24-bit floats', simpleTiff({ BitsPerSample: 24, SampleFormat: 3 })],
  ['different depths', simpleTiff({ SamplesPerPixel: 3, Photometric: 2, BitsPerSample: [5, 6, 5] })],
  ['subsampled YCbCr', simpleTiff({ SamplesPerPixel: 3, Photometric: 6 })],
  ['4097 channels', simpleTiff({ SamplesPerPixel: 4097 })],
  ['colour map', simpleTiff({ Photometric: 3 })],
  ['over the limit', simpleTiff({ ImageWidth: 65535, ImageLength: 65535 })],
  ['far larger than the image', simpleTiff({ TileWidth: 2 ** 16, TileLength: 2 ** 16 })],
  ['cut short', simpleTiff({ StripByteCounts: 999 })],
  ['cut short', simpleTiff({ SubIFDs: 999 })],
])('refuses: %s', async (words, file) => {
  await expect(parseAll(file)).rejects.toThrow(words);
});
