import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { encodeSequence } from '../../src/codec/encode.js';
import { writeRecipeHead } from '../../src/container/recipe-head.js';
import { readInfo } from '../../src/index.js';
import { npyHeader } from '../../src/io/npy/header.js';
import { memorySeekable } from '../../src/io/seekable.js';
import { describe as describeFile } from '../../src/pack/describe.js';
import { Findings } from '../../src/pack/findings.js';
import { foundPages } from '../../src/pack/found-pages.js';
import { locate } from '../../src/pack/locate.js';
import { writePieces } from '../../src/pack/recipe.js';
import { STEP } from '../../src/pack/steps.js';
import { checkUnpacking, identify, unpackFile } from '../../src/pack/unpack.js';
import { sequenceOf } from '../../src/page.js';
import { packBytes, unpackBytes } from '../../tools/fixtures/pack/in-memory.js';
import { fitsUnit } from '../../tools/fixtures/pack/science.js';
import { IMAGES } from '../../tools/fixtures/pack/sources.js';
import { tiffOf, zlib } from '../../tools/fixtures/pack/tiff.js';
import { Random } from '../../tools/random.js';
import { corpusFiles, hasCorpus } from '../support/corpus.js';

const random = new Random(3);
const noise = (length) => Buffer.alloc(length).map(() => random.below(256));

async function roundTrip(source) {
  const { file, pages } = await packBytes(source);
  expect((await unpackBytes(file)).equals(source)).toBe(true);
  expect(file.length).toBeLessThan(source.length * 1.0001 + 100);
  return { file, pages };
}

async function assemble(recipe, pages = sequenceOf()) {
  const pieces = [];
  async function* each() {
    yield* recipe;
  }
  for await (const piece of encodeSequence({ ...pages, recipe: each() })) pieces.push(piece);
  return Buffer.concat(pieces);
}

describe('is kept as it is, and hardly grows:', () => {
  const longs = npyHeader({
    kind: 'i',
    itemBytes: 8,
    bigEndian: false,
    fortranOrder: false,
    shape: [30, 30],
  });
  test.each([
    ['an empty file', () => Buffer.of()],
    ['one byte', () => Buffer.of(0x1f)],
    ['noise in several pieces', () => noise(4_300_000)],
    ['an image of noise too small to gain', () => Buffer.concat([Buffer.from('P5 9 9 255\n'), noise(81)])],
    ['a PNG that is cut short', () => IMAGES.png().subarray(0, -500)],
    ['a PNG with a wrong CRC', () => IMAGES.png().fill(0, 2000, 2004)],
    [
      'samples above their stated maximum',
      () => Buffer.concat([Buffer.from('P5 99 99 3\n'), Buffer.alloc(9801, 4)]),
    ],
    ['integers that need 64 bits', () => Buffer.concat([longs, Buffer.alloc(7200, 1)])],
    ['text in gzip', () => gzipSync(Buffer.alloc(1e5, 'text'))],
    ['gzip in gzip', () => gzipSync(gzipSync(IMAGES['tiff-plain']()))],
    [
      'a header that claims terabytes',
      () => fitsUnit({ SIMPLE: 'T', BITPIX: 8, NAXIS: 2, NAXIS1: 2e6, NAXIS2: 2e6 }),
    ],
    [
      'sparse tiles that claim gigabytes',
      () =>
        tiffOf({ width: 6e4, height: 6e4, pieces: [Buffer.of()], tags: { TileWidth: 6e4, TileLength: 6e4 } }),
    ],
  ])('%s', async (_, make) => {
    expect((await roundTrip(make())).pages).toBe(0);
  });
});

test('a damaged page of a TIFF is kept as bytes, and the others are coded', async () => {
  const source = IMAGES['tiff-predictors']();
  expect((await roundTrip(source)).pages).toBe(3);
  expect((await roundTrip(source.fill(0xff, 20, 60))).pages).toBe(2);
});

test('tiles may share their bytes', async () => {
  const [tile, size] = [Buffer.alloc(4096, 'a tile'), { TileWidth: 64, TileLength: 64 }];
  const tags = { ...size, TileOffsets: [8, 8, 9, 8], TileByteCounts: [4096, 4096, 4096, 4096] };
  expect((await roundTrip(tiffOf({ width: 128, height: 128, pieces: [tile], tags }))).pages).toBe(1);
});

test('inflating stops at the limit', async () => {
  const stream = zlib({ level: 9 })(Buffer.alloc(2 ** 22));
  const tiles = {
    TileWidth: 2048,
    TileLength: 2048,
    TileOffsets: new Array(400).fill(8),
    TileByteCounts: new Array(400).fill(stream.length),
  };
  const findings = new Findings(
    memorySeekable(
      tiffOf({ width: 40960, height: 40960, pieces: [stream], tags: { ...tiles, Compression: 8 } }),
    ),
  );
  let inflated = 0;
  const open = findings.open.bind(findings);
  findings.open = async (...args) => {
    const stretch = await open(...args);
    inflated += stretch.bytes.size;
    return stretch;
  };
  await locate(findings);
  findings.close();
  expect([findings.pageCount, inflated]).toEqual([0, 2 ** 28]);
});

test('samples that are asked for far out of order are set aside', async () => {
  const [width, height] = [4000, 3000];
  const planes = [0, 1, 2].map((plane) => Buffer.alloc(width * height, Buffer.from(`plane ${plane} of 3`)));
  const tags = { Photometric: 2, SamplesPerPixel: 3, PlanarConfiguration: 2 };
  const source = memorySeekable(tiffOf({ width, height, pieces: planes, tags }));
  const findings = new Findings(source);
  await locate(findings);
  const recipe = [writeRecipeHead(await identify(source))];
  for await (const piece of writePieces(describeFile(findings.file, 'fast'), 'fast')) recipe.push(piece);
  // The pages come straight from the source, as when `pack` confirms a recipe.
  const file = memorySeekable(await assemble(recipe));
  expect(findings.pageCount).toBe(1);
  expect(await checkUnpacking(await unpackFile(file, {}, foundPages(findings)))).toEqual(
    await identify(source),
  );
});

describe('unpacking refuses', async () => {
  const head = writeRecipeHead(await identify(memorySeekable(Buffer.from('abc'))));
  const steps = (...bytes) => Uint8Array.of(0, 0, ...bytes.flat());
  const [end, abc] = [
    [STEP.end, 0],
    [STEP.kept, 1, 3, 97, 98, 99],
  ];
  const nested = (depth) =>
    steps(...new Array(depth).fill([STEP.reversedBits, 0]), abc, ...new Array(depth + 1).fill(end));

  test('nothing of a sound recipe', async () => {
    expect(`${await unpackBytes(await assemble([head, nested(6)]))}`).toBe('abc');
  });

  test.each([
    ['other bytes', [steps([STEP.kept, 1, 3, 97, 98, 98], end)], 'damaged', /SHA-256/],
    ['more bytes', [steps(abc, abc, end)], 'damaged', /SHA-256/],
    ['no end', [steps(abc)], 'damaged', /ends too soon/],
    ['steps after the end', [steps(abc, end, end)], 'damaged', /goes on/],
    ['unused segments', [steps(abc, end), Uint8Array.of(1, 0, 0)], 'damaged', /goes on/],
    ['too many layers', [nested(8)], 'damaged', /nests too deep/],
    [
      'samples of no page',
      [steps([STEP.samples, 13, 0, 0, 0, 1, 3, 1, 1, 1, 0, 1, 8, 3, 0], end)],
      'damaged',
      /page 0/,
    ],
    ['a step to come', [steps([99, 0])], 'newer-format', /step 99/],
    ['a compression to come', [Uint8Array.of(0, 9, 0)], 'newer-format', /compression 9/],
  ])('%s', async (_, pieces, code, message) => {
    const error = await unpackBytes(await assemble([head, ...pieces])).catch((thrown) => thrown);
    expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
  });
});

test('the example in the specification unpacks', async () => {
  const [, dump] = /```dump\n([^`]*)```/.exec(readFileSync('docs/format/packed.md', 'utf8'));
  const hex = dump
    .match(/^([0-9a-f]{2} ?)+/gm)
    .join('')
    .replaceAll(' ', '');
  expect(`${await unpackBytes(Buffer.from(hex, 'hex'))}`).toBe('abc');
});

test('the library tells the size and the SHA-256 of the source', async () => {
  const sha256 = 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad';
  expect((await readInfo((await packBytes(Buffer.from('abc'))).file)).source).toEqual({ bytes: 3, sha256 });
});

test.skipIf(!hasCorpus)('real files come back', async () => {
  const small = [
    ...corpusFiles('pngsuite', /^(basi|oi|x|z)/),
    ...corpusFiles('tiff', /^(shapes_lzw|capitol)/),
  ];
  for (const path of small) await roundTrip(readFileSync(path));
  for (const path of corpusFiles('science', /emri|example4d|I670|a8280271|toxo|srtm|red/)) {
    expect((await roundTrip(readFileSync(path))).pages, path).toBeGreaterThan(0);
  }
});
