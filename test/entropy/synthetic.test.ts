import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { decodeSynthetic, describeSynthetic, encodeSynthetic } from '../../src/entropy/synthetic/coder.js';
import { IwtError } from '../../src/errors.js';
import { hashNoise } from '../../tools/fixtures/noise.js';
import { pasted, photograph, pixelOf, quantized, rasterOf, shapes, textPage } from '../support/drawings.js';

const STRENGTHS = [0, 1, 2];

const blank = (raster) => ({ ...raster, samples: raster.samples.map(() => 0) });

const firstDifference = (first, second) =>
  first.samples.findIndex((sample, at) => sample !== second.samples[at]);

/** The stream, once it has decoded to the raster. */
function roundTrip(raster, strength, palette?) {
  const bytes = encodeSynthetic(raster, { strength, palette });
  const decoded = blank(raster);
  decodeSynthetic(bytes, decoded, { strength, palette });
  expect(firstDifference(decoded, raster)).toBe(-1);
  return bytes;
}

const mapped = (raster, maxValue, change) =>
  rasterOf(raster.width, raster.height, maxValue, (x, y) => change([...pixelOf(raster, x, y)]));

const text = textPage(320, 160);
const dithered = quantized(photograph(160, 120), 5, 1);

describe.each(STRENGTHS)('strength %i', (strength) => {
  test('any size, depth and number of channels comes back', () => {
    const cases = fc.record({
      width: fc.integer({ min: 1, max: 90 }),
      height: fc.integer({ min: 1, max: 24 }),
      channels: fc.integer({ min: 1, max: 5 }),
      maxValue: fc.constantFrom(1, 2, 15, 255, 256, 1000, 65535),
      colors: fc.constantFrom(2, 5, 40, 3000),
      patch: fc.integer({ min: 1, max: 9 }),
      extremes: fc.boolean(),
    });
    let coded = 0;
    const check = ({ width, height, channels, maxValue, colors, patch, extremes }) => {
      const raster = rasterOf(width, height, maxValue, (x, y) => {
        const color = Math.floor(colors * hashNoise(Math.floor(x / patch), Math.floor(y / patch), 1));
        const shares = Array.from({ length: channels }, (_, channel) => hashNoise(color, channel, 2));
        return shares.map((share) =>
          extremes ? maxValue * Math.round(share) : Math.round(maxValue * share),
        );
      });
      if (!encodeSynthetic(raster, { strength })) return;
      roundTrip(raster, strength);
      coded++;
    };
    fc.assert(fc.property(cases, check), { seed: 5, numRuns: 50 });
    expect(coded).toBeGreaterThan(35);
  });

  test.each([
    ['text', text, [0.9, 0.5, 0.5]],
    ['shapes', shapes(240, 160), [0.8, 0.6, 0.6]],
    ['dithered art', dithered, [0.85, 0.7, 0.7]],
    ['few-level grey', quantized(photograph(240, 180, 255, 1), 8, 0), [0.7, 0.6, 0.6]],
  ])('%s takes well under what Deflate does', (_, raster, shares) => {
    const share = roundTrip(raster, strength).length / deflateSync(raster.samples, { level: 9 }).length;
    expect(share).toBeLessThan(shares[strength]);
  });

  test('a texture costs little the second time', () => {
    const tile = photograph(48, 48);
    const tiled = rasterOf(240, 192, 255, (x, y) => pixelOf(tile, x % 48, y % 48));
    expect(roundTrip(tiled, strength).length).toBeLessThan(1.5 * roundTrip(tile, strength).length);
  });

  test('holes are neither read nor written', () => {
    const holes = [
      { x: 200, y: 10, width: 120, height: 60 },
      { x: 0, y: 30, width: 50, height: 100 },
      { x: 0, y: 140, width: 320, height: 10 },
    ];
    const covered = (page) =>
      holes.reduce((under, { x, y, width, height }) => pasted(under, photograph(width, height), x, y), page);
    const bytes = encodeSynthetic(text, { holes, strength });
    expect(encodeSynthetic(covered(text), { holes, strength })).toEqual(bytes);
    const decoded = covered(blank(text));
    decodeSynthetic(bytes, decoded, { holes, strength });
    expect(firstDifference(decoded, covered(text))).toBe(-1);
  });

  test('a damaged stream gives a typed error or samples in range', () => {
    const deep = mapped(textPage(60, 40), 1000, (pixel) => pixel.map((value) => 3 * value + 1));
    let refused = 0;
    for (const raster of [deep, quantized(photograph(40, 30, 200), 3, 1)]) {
      const sound = roundTrip(raster, strength);
      for (let trial = 0; trial < 40; trial++) {
        const bytes = sound.slice(0, trial % 4 === 0 ? trial : undefined);
        bytes[trial < 20 ? trial >> 2 : Math.floor(hashNoise(trial, 0, 1) * bytes.length)] ^=
          1 << (trial % 8);
        const decoded = blank(raster);
        try {
          decodeSynthetic(bytes, decoded, { strength });
        } catch (error) {
          expect(error).toBeInstanceOf(IwtError);
          expect(error.code).toBe('damaged');
          refused++;
        }
        expect(decoded.samples.every((sample) => sample <= raster.maxValue)).toBe(true);
      }
    }
    expect(refused).toBeGreaterThan(60);
  });

  test('noise is given up on', () => {
    const noise = rasterOf(40, 40, 255, (x, y) =>
      [0, 1, 2].map((seed) => Math.floor(256 * hashNoise(x, y, seed))),
    );
    expect(encodeSynthetic(noise, { strength })).toBeUndefined();
  });
});

test.each([0, 1])('a colour survives the reuse of its id within a row, at strength %i', (strength) => {
  const raster = rasterOf(300, 250, 65535, (x, y) => (x < 4 ? [7, 9] : [x, y]));
  expect(describeSynthetic(roundTrip(raster, strength))).toEqual([]);
});

test('very wide and very tall rasters come back', () => {
  roundTrip(textPage(16384, 5), 1);
  roundTrip(photograph(1, 4096), 1);
});

test('a flat raster is a few bytes', () => {
  expect(
    roundTrip(
      rasterOf(500, 400, 255, () => [9, 99, 199]),
      1,
    ).length,
  ).toBeLessThan(8);
});

test('a form with more channels than the raster is damage', () => {
  const flat = rasterOf(4, 4, 255, () => [9]);
  expect([...roundTrip(flat, 1)]).toEqual([0, 1, 10]);
  expect(() => decodeSynthetic(Uint8Array.of(0, 2, 10), flat, { strength: 1 })).toThrow('2 of 1 channels');
});

test('spare channels and spare depth cost next to nothing', () => {
  const gray = mapped(text, 255, ([, green]) => [green]);
  const padded = roundTrip(
    mapped(gray, 65535, ([value]) => [257 * value, 257 * value, 257 * value, 65535]),
    1,
  );
  expect(padded.length).toBeLessThan(roundTrip(gray, 1).length + 12);
  expect(describeSynthetic(padded)).toEqual([
    'channel 1 equals channel 0',
    'channel 2 equals channel 0',
    'channel 3 constant',
    'samples divided by 257',
  ]);
});

test('indices cost as little as the colours that they stand for, in any order', () => {
  const shuffle = (index) => (index * 37) % 125;
  const level = (value) => Math.round((value * 4) / 255);
  const indices = mapped(dithered, 255, ([red, green, blue]) => [
    shuffle(25 * level(red) + 5 * level(green) + level(blue)),
  ]);
  const palette = new Uint8Array(3 * 125);
  for (const [pixel, index] of indices.samples.entries()) palette.set(pixelOf(dithered, pixel, 0), 3 * index);
  const bytes = roundTrip(indices, 1, palette);
  expect(bytes.length).toBeLessThan(1.01 * roundTrip(dithered, 1).length);
  expect(bytes.length).toBeLessThan(roundTrip(indices, 1).length);
  expect(describeSynthetic(bytes)).toEqual([`palette of ${new Set(indices.samples).size} colours`]);
});

test('a palette may repeat a colour, or lack an index', () => {
  const indices = rasterOf(40, 40, 255, (x, y) => [Math.floor(20 * hashNoise(x >> 1, y >> 1, 1))]);
  roundTrip(indices, 1, new Uint8Array(3 * 12).fill(77));
});

test('small rasters take turns with one memory, and leave no trace in it', () => {
  const [page, other] = [textPage(60, 40), photograph(50, 50)];
  const code = (raster) => encodeSynthetic(raster, { strength: 2 });
  // A large raster takes the spare memory with it, so the next gets a fresh one.
  code(rasterOf(1024, 512, 255, (x) => [x >> 2]));
  const construct = vi.fn((Memory, limits) => new Memory(...limits));
  vi.stubGlobal(
    'WebAssembly',
    Object.create(WebAssembly, { Memory: { value: new Proxy(WebAssembly.Memory, { construct }) } }),
  );
  const first = code(page);
  code(other);
  expect(code(page)).toEqual(first);
  expect(construct).toHaveBeenCalledTimes(1);
  vi.unstubAllGlobals();
});

test('more than five channels come back, around holes', () => {
  const raster = photograph(40, 30, 1023, 7);
  const setup = { strength: 1, holes: [{ x: 5, y: 20, width: 9, height: 10 }] };
  const decoded = blank(raster);
  decodeSynthetic(encodeSynthetic(raster, setup), decoded, setup);
  const hole = rasterOf(9, 10, 1023, () => Array(7).fill(0));
  expect(firstDifference(decoded, pasted(raster, hole, 5, 20))).toBe(-1);
});
