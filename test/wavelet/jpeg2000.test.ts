import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { decode, encode } from '../../src/index.js';
import { readImage } from '../../src/io/read-image.js';
import { analyzed, planeOf, randomIntegers } from '../support/planes.js';
import { hasProgram, run, scratchFolder } from '../support/programs.js';

const scratch = scratchFolder();

test('5/3-J2K is 5/3 with the axes exchanged', () => {
  const turn = ({ width, height, data }) => planeOf(height, width, (x, y) => data[x * width + y]);
  const plane = planeOf(13, 10, randomIntegers(1, 0, 255));
  expect(analyzed('5/3-J2K', plane)).toEqual(turn(analyzed('5/3', turn(plane))));
  expect(analyzed('5/3-J2K', plane)).not.toEqual(analyzed('5/3', plane));
});

describe.skipIf(!hasProgram('opj_compress'))('the previews of 5/3-J2K are those of OpenJPEG', () => {
  test.each([
    ['gray', 255, 75, 53],
    ['rgb', 255, 64, 47],
    ['gray', 65535, 41, 66],
  ])('%s up to %i', async (layout, maxValue, width, height) => {
    const [channels, magic, suffix] = layout === 'rgb' ? [3, 'P6', 'ppm'] : [1, 'P5', 'pgm'];
    const [source, preview] = ['source', 'preview'].map((name) => scratch(`${name}.${suffix}`));
    const length = width * height * channels * (maxValue > 255 ? 2 : 1);
    const noise = Uint8Array.from({ length }, randomIntegers(2, 0, 255));
    writeFileSync(source, Buffer.concat([Buffer.from(`${magic}\n${width} ${height}\n${maxValue}\n`), noise]));
    run('opj_compress', ['-i', source, '-o', scratch('image.j2k'), '-n', '5']);
    const file = await encode(await readImage(source), { effort: 'fast', bank: 'jpeg2000', levels: 2 });
    for (const reduce of [1, 2, 3]) {
      run('opj_decompress', ['-i', scratch('image.j2k'), '-o', preview, '-r', `${reduce}`]);
      expect((await decode(file, { reduce })).samples.join()).toBe((await readImage(preview)).samples.join());
    }
  });
});
