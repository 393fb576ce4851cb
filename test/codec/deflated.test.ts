import { deflateRawSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { decodeStored, filteredRows } from '../../src/codec/stored.js';
import { FILTERS } from '../../src/container/direct-sections.js';
import { hashNoise } from '../../tools/fixtures/noise.js';
import { rasterOf } from '../support/drawings.js';

const sectionOf = (filter, rows) => ({
  type: 'D',
  payload: Uint8Array.of(filter, ...deflateRawSync(Uint8Array.from(rows))),
});

test.each([1, 2, 5, 15, 100, 255, 256, 4095, 65535])(
  'samples up to %i come back under every filter',
  (maxValue) => {
    for (const channels of [1, 3, 16]) {
      const raster = rasterOf(7, 5, maxValue, (x, y) =>
        Array.from({ length: channels }, (_, channel) =>
          Math.floor((maxValue + 1) * hashNoise(x, y, channel)),
        ),
      );
      for (const filter of FILTERS) {
        expect(decodeStored(sectionOf(filter, filteredRows(raster, filter)), raster)).toEqual(raster);
      }
    }
  },
);

const shape = { width: 3, height: 2, channels: 1, maxValue: 9 };

test("the specification's example", () => {
  expect([...decodeStored(sectionOf(3, [0x12, 0x20, 0x10, 0xf0]), shape).samples]).toEqual([
    1, 3, 5, 2, 4, 5,
  ]);
});

test.each([
  ['an unknown filter', sectionOf(4, [0, 0, 0, 0]), /filter/],
  ['too few bytes', sectionOf(0, [0, 0, 0]), /3 bytes, not 4/],
  ['too many bytes', sectionOf(0, [0, 0, 0, 0, 0]), /does not inflate/],
  ['no stream', { type: 'D', payload: Uint8Array.of(0, 7) }, /does not inflate/],
  ['a sample out of range', sectionOf(1, [0x55, 0, 0, 0]), /above 9/],
])('%s is damage', (_, section, complaint) => {
  expect(() => decodeStored(section, shape)).toThrow(
    expect.objectContaining({ code: 'damaged', message: expect.stringMatching(complaint) }),
  );
});
