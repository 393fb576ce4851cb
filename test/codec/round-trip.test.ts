import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CHANNEL_COUNTS } from '../../src/image.js';
import { decode, encode, readInfo } from '../../src/index.js';
import { listBanks } from '../../src/wavelet/index.js';
import { icon, landscape, terrainMap } from '../../tools/fixtures/images.js';
import { hashNoise } from '../../tools/fixtures/noise.js';
import { EFFORTS, imageOf, noiseOf, roundTrip } from '../support/codec.js';

const BANKS = listBanks()
  .filter(({ encodable }) => encodable)
  .map(({ name }) => name);

const CONTENTS = {
  noise: (x, y, seed, max) => Math.floor(hashNoise(x, y, seed) * (max + 1)),
  extremes: (x, y, seed, max) => (hashNoise(x, y, seed) < 0.5 ? 0 : max),
  checkerboard: (x, y, seed, max) => ((x + y + seed) % 2) * max,
  ramp: (x, y, seed, max) => (3 * x + 5 * y + seed) % (max + 1),
  flat: (_x, _y, seed, max) => seed % (max + 1),
};

const images = (
  maxValue = fc.oneof(fc.constantFrom(1, 3, 255, 256, 4095, 65535), fc.integer({ min: 1, max: 65535 })),
) =>
  fc
    .record({
      width: fc.integer({ min: 1, max: 80 }),
      height: fc.integer({ min: 1, max: 80 }),
      layout: fc.constantFrom(...Object.keys(CHANNEL_COUNTS).filter((layout) => layout !== 'palette')),
      maxValue,
      contents: fc.array(fc.constantFrom(...Object.keys(CONTENTS)), { minLength: 5, maxLength: 5 }),
      seed: fc.nat(1000),
    })
    .map(({ width, height, layout, maxValue, contents, seed }) =>
      imageOf(width, height, layout, maxValue, (x, y, channel) =>
        CONTENTS[contents[channel]](x, y, seed + channel, maxValue),
      ),
    );

const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined });

const choices = fc.record({
  bank: optional(fc.constantFrom('adaptive', ...BANKS)),
  color: optional(fc.constantFrom('rct', 'mrct', 'green', 'none')),
  levels: optional(fc.integer({ min: 0, max: 6 })),
  tile: optional(fc.integer({ min: 30, max: 70 })),
});

describe('every image comes back', () => {
  test.each([
    ['fast', 150],
    ['balanced', 60],
    ['max', 15],
  ])('at %s, with any options', (effort, numRuns) =>
    fc.assert(
      fc.asyncProperty(images(), choices, async (image, options) => {
        await roundTrip(image, { ...options, effort });
      }),
      { seed: 1, numRuns },
    ),
  );

  test('with no options', () =>
    fc.assert(
      fc.asyncProperty(images(), async (image) => {
        await roundTrip(image);
      }),
      { seed: 2, numRuns: 40 },
    ));

  test.each(BANKS)('at 16 bits with bank %s', (bank) =>
    fc.assert(
      fc.asyncProperty(images(fc.constant(65535)), async (image) => {
        const { codings } = await readInfo(await roundTrip(image, { effort: 'fast', bank, levels: 6 }));
        expect(codings[0].bank).toBe(bank);
      }),
      { seed: 3, numRuns: 5 },
    ),
  );

  test.each([63, 64, 65, 66, 67, 72, 73, 129])(
    'when %i rows end near the edge of a strip',
    async (height) => {
      for (const bank of ['adaptive', '5/3'])
        await roundTrip(landscape(21, height), { effort: 'fast', bank, levels: 2 });
    },
  );

  test.each([
    [1, 200000],
    [200000, 1],
  ])('at %i by %i', async (width, height) => {
    await roundTrip(
      imageOf(width, height, 'gray', 255, (x, y) => ((x + y) >> 3) + 4 * hashNoise(x, y, 1)),
      { effort: 'fast' },
    );
  });

  test('with its palette, sign and metadata', async () => {
    const metadata = [
      { name: 'second', data: new Uint8Array(5000).fill(7) },
      { name: 'empty', data: new Uint8Array(0) },
    ];
    await roundTrip({ ...terrainMap(), metadata });
    await roundTrip({
      ...terrainMap(),
      palette: Uint16Array.from({ length: 24 }, (_, index) => 2000 * index),
    });
    await roundTrip({ ...noiseOf(9, 9, 'gray', 65535), signed: true });
  });

  test('with the colour under its transparent pixels', () =>
    roundTrip(icon()).then((file) => expect(file.length).toBeLessThan(4000)));
});

describe('overhead', () => {
  test.each(EFFORTS)('noise grows only by the header at %s', async (effort) => {
    for (const image of [noiseOf(150, 150, 'rgb', 255), noiseOf(150, 150, 'gray', 65535)]) {
      const file = await roundTrip(image, { effort });
      expect(file.length).toBeLessThan(image.samples.byteLength + 64);
      expect((await readInfo(file)).codings[0].method).toBe('stored');
    }
  });

  test.each(EFFORTS)('a single pixel takes under 64 bytes at %s', async (effort) => {
    expect((await roundTrip(noiseOf(1, 1, 'rgba', 65535), { effort })).length).toBeLessThan(64);
  });
});

describe('choices', () => {
  test('a photograph gets the adaptive bank', async () => {
    const { codings } = await readInfo(await encode(landscape()));
    expect(codings).toMatchObject([
      { method: 'wavelet', effort: 'balanced', bank: 'adaptive', color: 'green' },
    ]);
  });

  test('an explicit bank or number of levels is obeyed whatever the content', async () => {
    const codingOf = async (image, options) => (await readInfo(await roundTrip(image, options))).codings[0];
    expect(await codingOf(terrainMap(), { bank: 'cdf53' })).toMatchObject({ method: 'wavelet', bank: '5/3' });
    expect(await codingOf(noiseOf(40, 40, 'rgb', 255), { levels: 2 })).toMatchObject({
      method: 'wavelet',
      levels: 2,
    });
    expect(await codingOf(landscape(60, 40), { levels: 0 })).toMatchObject({ method: 'synthetic' });
  });
});

describe('bad arguments', () => {
  const image = noiseOf(4, 4, 'rgb', 255);

  test.each([
    [{ width: 0 }, /width/],
    [{ height: 2.5 }, /height/],
    [{ layout: 'toString' }, /layout/],
    [{ maxValue: 70000 }, /maxValue/],
    [{ maxValue: 100 }, /above the maxValue/],
    [{ maxValue: 1000 }, /Uint16Array/],
    [{ height: 5 }, /60 samples, not 48/],
    [{ height: 3 }, /36 samples, not 48/],
    [{ layout: 'palette' }, /palette/],
    [{ metadata: [{ name: 'line\nbreak', data: new Uint8Array(1) }] }, /metadata name/],
  ])('an image with %o is refused', (change, message) =>
    expect(encode({ ...image, ...change })).rejects.toMatchObject({
      code: 'invalid-image',
      message: expect.stringMatching(message),
    }),
  );

  test.each([
    { effort: 'best' },
    { bank: 'none such' },
    { color: 'lab' },
    { levels: 17 },
    { tile: 8 },
    { threads: 0 },
  ])('the option %o is refused', (options) =>
    expect(encode(image, options)).rejects.toMatchObject({ code: 'invalid-option' }),
  );

  test('maxPixels holds in both directions', async () => {
    await expect(encode(image, { maxPixels: 15 })).rejects.toMatchObject({ code: 'too-large' });
    await expect(decode(await encode(image), { maxPixels: 15 })).rejects.toMatchObject({ code: 'too-large' });
  });
});
