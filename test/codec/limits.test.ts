// The limits of format 1, from both sides, on files that are put together here from the specification.
import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { decode, readInfo } from '../../src/index.js';

const varint = (value) => (value < 128 ? [value] : [128 + (value % 128), ...varint(Math.floor(value / 128))]);
const uint32 = (value) => [0, 8, 16, 24].map((shift) => (value >>> shift) & 255);

function section(type, payload) {
  const covered = [type.charCodeAt(0), ...varint(payload.length), ...payload];
  return [...covered, ...uint32(crc32(Uint8Array.from(covered)))];
}

/** A synthetic patch that is black, whatever its size: one channel, constant at 0. */
const BLACK = section('S', [1, 0, 1, 1]);

/** A black image of one tile. The checksum is right only up to a million pixels, which is all that is decoded. */
function fileOf({ width = 100, height = 2, maxValue = 255, colors = 0, patches = [], skipped = 0 }) {
  const palette = colors > 0 ? [...varint(colors), ...Array(3 * colors).fill(0)] : [];
  const header = [
    ...[width, height, colors > 0 ? 6 : 0, maxValue, 0, width, height].flatMap(varint),
    ...palette,
  ];
  const samples = new Uint8Array(Math.min(width * height, 1e6) * (maxValue > 255 ? 2 : 1));
  const checksum = crc32(samples, crc32(Uint8Array.from(header)));
  const entries = patches.flatMap((area) => [...area, BLACK.length]);
  return Uint8Array.from([
    ...[0x89, 0x49, 0x57, 0x54, 1],
    ...section('H', header),
    ...Array(skipped).fill(section('x', [])).flat(),
    ...section('T', [0, ...uint32(checksum), BLACK.length, ...entries]),
    ...Array(1 + patches.length)
      .fill(BLACK)
      .flat(),
  ]);
}

const columns = (count) => Array.from({ length: count }, (_, x) => [x, 0, 1, 2]);
const besideSquare = (x) => ({
  patches: [
    [0, 0, 2, 2],
    [x, 1, 2, 1],
  ],
});

test.each([
  ['patches that touch', besideSquare(2), besideSquare(1), /overlap/],
  ['a patch at the edge', { patches: [[98, 0, 2, 2]] }, { patches: [[98, 0, 3, 2]] }, /width of a patch/],
  ['64 further patches', { patches: columns(64) }, { patches: columns(65) }, /too many/],
  ['a tile 16384 wide', { width: 16384 }, { width: 16385 }, /tile width/],
  ['a tile 16384 high', { width: 2, height: 16384 }, { width: 2, height: 16385 }, /tile height/],
  ['a largest value of 65535', { maxValue: 65535 }, { maxValue: 65536 }, /largest value/],
  ['65536 colours', { maxValue: 65535, colors: 65536 }, { maxValue: 65535, colors: 65537 }, /palette size/],
  ['1024 skipped sections', { skipped: 1024 }, { skipped: 1025 }, /1024/],
])('%s may be, and no more', async (_, sound, unsound, complaint) => {
  expect(new Set((await decode(fileOf(sound))).samples)).toEqual(new Set([0]));
  await expect(decode(fileOf(unsound))).rejects.toThrow(complaint);
});

test('a tile may have 2^24 pixels, and no more', async () => {
  expect(await readInfo(fileOf({ width: 4096, height: 4096 }))).toMatchObject({ tiles: 1 });
  await expect(readInfo(fileOf({ width: 4097, height: 4096 }))).rejects.toThrow(/larger than the format/);
});
