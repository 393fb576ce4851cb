import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { afterAll, describe, expect, test } from 'vitest';
import { npyHeader } from '../../src/io/npy/header.js';
import { bankToJson, listBanks, resolveBank } from '../../src/wavelet/index.js';
import { fixture, iwt } from '../support/cli.js';
import { randomIntegers } from '../support/planes.js';

const folder = mkdtempSync(join(tmpdir(), 'iwt-stats-'));
afterAll(() => rmSync(folder, { recursive: true }));

const inFolder = (args) => iwt(args, { cwd: folder });
const stats = (...args) => inFolder(['stats', ...args]);

function rowsOf(...args) {
  const { status, errors, text } = stats(...args, '--json');
  expect([status, errors]).toEqual([0, []]);
  return JSON.parse(text);
}

/** Writes a plain PGM or PPM. */
function writeImage(name, width, height, channels, sample) {
  const samples = Array.from({ length: width * height * channels }, (_, i) => {
    const pixel = Math.floor(i / channels);
    return sample(pixel % width, Math.floor(pixel / width), i % channels);
  });
  writeFileSync(
    join(folder, name),
    `P${channels === 1 ? 2 : 3} ${width} ${height} 255\n${samples.join(' ')}\n`,
  );
}

const noise = randomIntegers(1, 0, 15);
writeImage('color.ppm', 40, 30, 3, (x, y, channel) => 2 * x + channel * y + noise());
writeImage('gray.pgm', 21, 17, 1, (x, y) => 3 * x + 5 * y + noise());
writeImage('pairs.pgm', 4, 1, 1, (x) => [0, 0, 10, 12][x]);
writeImage('dot.ppm', 1, 1, 3, (_x, _y, channel) => channel);

describe('figures', () => {
  test('bytes are those of the real file, the smallest is marked, and the effort is stated', () => {
    const rows = rowsOf('color.ppm');
    expect(rows.map(({ bank }) => bank)).toEqual(['S', '5/3', '9/7-M', '13/7-T', 'adaptive', 'auto']);
    const { stdout } = inFolder(['encode', 'color.ppm', '-', '--effort', 'fast', '--bank', '5/3']);
    expect(rows[1]).toMatchObject({ file: 'color.ppm', effort: 'fast', bytes: stdout.length });
    expect(rows[1].bpp).toBe((8 * stdout.length) / 1200);
    const least = Math.min(...rows.map(({ bytes }) => bytes));
    expect(rows.filter(({ best }) => best).map(({ bytes }) => bytes)).toEqual([least]);
  });

  test('entropy is weighted by area, and the bands are listed', () => {
    // S gives the low band 0, 11 and the high band 0, 2: one bit for each sample.
    const [row] = rowsOf('pairs.pgm', '--bank', 'haar', '--levels', '1', '--subbands');
    expect(row).toMatchObject({ bank: 'S', color: 'none', levels: 1, entropy: 1 });
    expect(row.subbands).toMatchObject([
      { band: 'HL', level: 1, samples: 2, min: 0, max: 2, entropy: 1 },
      { band: 'LL', level: 1, samples: 2, min: 0, max: 11, entropy: 1 },
    ]);
  });

  test("the bands' bits make up most of the file", () => {
    const [{ bytes, subbands }] = rowsOf(fixture('landscape.png'), '--bank', '5/3', '--subbands');
    const bits = subbands.reduce((sum, band) => sum + (band.bits ?? 0), 0);
    expect(bits / 8).toBeLessThan(bytes);
    expect(bits / 8).toBeGreaterThan(0.99 * bytes);
  });

  test('all banks are measured, the stats-only ones without a size', () => {
    const rows = rowsOf('gray.pgm', '--bank', 'all');
    expect(rows.map(({ bank, bpp }) => [bank, bpp !== null])).toEqual(
      listBanks().map(({ name, encodable }) => [name, encodable]),
    );
    expect(rows.every(({ entropy }) => entropy > 0)).toBe(true);
  });

  test('colour transforms stand side by side, once for a grey image, and means follow', () => {
    const rows = rowsOf('color.ppm', 'gray.pgm', '--bank', '(4,2),interp-4-2', '--color', 'rct,MRCT');
    const labels = ['color.ppm rct', 'color.ppm mrct', 'gray.pgm none', 'mean rct', 'mean mrct'];
    expect(rows.map(({ file, color }) => `${file} ${color}`)).toEqual(labels);
    const [rct, mrct, gray, meanRct] = rows;
    expect(mrct.luminanceError.peak).toBeLessThan(1.8);
    expect(rct.luminanceError.mean).toBeGreaterThan(mrct.luminanceError.mean);
    expect(meanRct).toMatchObject({ mean: true, bpp: (rct.bpp + gray.bpp) / 2 });
  });

  test("a JSON bank is measured as itself, and the codec's choices are shown", () => {
    const { steps } = bankToJson(resolveBank('5/3'));
    writeFileSync(join(folder, 'mine.json'), JSON.stringify({ steps }));
    const [mine, builtIn, auto] = rowsOf(fixture('map.png'), '--bank', 'mine.json,5/3,auto');
    expect(mine).toMatchObject({ bank: 'mine.json', entropy: builtIn.entropy });
    expect(auto).toMatchObject({ choices: ['synthetic', 'palette of 8 colours'], levels: 0 });
  });

  test('reductions are named where the codec applies them', () => {
    writeImage(
      'sparse.ppm',
      96,
      96,
      3,
      (x, y) => 8 * (((x + y) >> 4) + (((x * 7919 + y * 104729) ** 2 % 251) & 15)),
    );
    const [lifted, adaptive] = rowsOf('sparse.ppm', '--bank', '5/3,adaptive');
    const copies = ['channel 1 equals channel 0', 'channel 2 equals channel 0'];
    expect(lifted.choices).toEqual(copies);
    expect(adaptive.choices).toEqual([expect.stringMatching(/channel 0 packed/), ...copies]);
  });

  test('a single pixel has a table and a chart', () => {
    const { status, text } = stats(
      'dot.ppm',
      '--bank',
      'auto,undecimated',
      '--subbands',
      '--plot',
      'dot.svg',
    );
    expect(status).toBe(0);
    expect(text).toMatch(/undecimated .* stats only\n.*at effort fast/);
    expect(readFileSync(join(folder, 'dot.svg'), 'utf8')).not.toMatch(/NaN|undefined/);
  });
});

describe('what it takes', () => {
  function writeArray(name, kind, shape, items) {
    const header = npyHeader({
      kind,
      shape,
      itemBytes: items.BYTES_PER_ELEMENT,
      bigEndian: false,
      fortranOrder: false,
    });
    writeFileSync(join(folder, name), Buffer.concat([header, new Uint8Array(items.buffer)]));
  }

  test('a folder stands for its images, and one without any is an error', () => {
    mkdirSync(join(folder, 'set/inner/empty'), { recursive: true });
    for (const name of ['set/a.pgm', 'set/inner/b.pgm'])
      copyFileSync(join(folder, 'gray.pgm'), join(folder, name));
    writeFileSync(join(folder, 'set/notes.txt'), 'no image');
    const { status, errors, text } = stats('set', 'set/inner/empty', '--bank', 'db2', '--json');
    expect(JSON.parse(text).map(({ file }) => file)).toEqual(['set/a.pgm', 'set/inner/b.pgm', 'mean']);
    expect([status, errors]).toEqual([1, ['iwt: set/inner/empty: the folder holds no image']]);
  });

  test('pages, bands and floats: each file has a row, with the size that encode gives', () => {
    const frame = Array.from({ length: 24 * 20 }, (_, index) => (index % 24) * 3 + noise());
    writeArray('frame.npy', 'u', [20, 24], Uint8Array.from(frame));
    writeArray('stack.npy', 'u', [2, 20, 24], Uint8Array.from([...frame, ...frame]));
    writeArray(
      'bands.npy',
      'u',
      [20, 24, 6],
      Uint16Array.from(frame.flatMap((value) => [0, 1, 2, 3, 4, 5].map((band) => value + 300 * band))),
    );
    writeArray(
      'whole.npy',
      'f',
      [20, 24],
      Float32Array.from(frame, (value) => value - 1e6),
    );
    writeArray('real.npy', 'f', [20, 24], Float32Array.from(frame, Math.sqrt).with(5, Number.NaN));
    const names = ['frame', 'stack', 'bands', 'whole', 'real'].map((name) => `${name}.npy`);
    const [alone, stack, bands, whole, real] = rowsOf(
      ...names,
      '--bank',
      '5/3',
      '--levels',
      '2',
      '--rates',
      '2',
    );
    for (const [{ entropy }, times] of [
      [stack, 1],
      [bands, 6],
      [whole, 1],
    ])
      expect(entropy).toBeCloseTo(times * alone.entropy, 9);
    const { stdout } = inFolder([
      'encode',
      'stack.npy',
      '-',
      '--effort',
      'fast',
      '--bank',
      '5/3',
      '--levels',
      '2',
    ]);
    expect(stack).toMatchObject({ bytes: stdout.length, bpp: (8 * stdout.length) / 960 });
    expect([whole, real].map(({ choices }) => choices.includes('analysed at 16 bits'))).toEqual([
      false,
      true,
    ]);
    expect(real.rates[0].psnr).toBeGreaterThan(20);
  });
});

describe('output', () => {
  test('file names stay inert in CSV and SVG', () => {
    const name = '=1+1,"<b>&\x1b.pgm';
    copyFileSync(join(folder, 'gray.pgm'), join(folder, name));
    const lines = stats(name, '--bank', 'S', '--csv', '--plot', 'inert.svg').text.split('\n');
    expect(lines[0]).toMatch(/^file,mean,bank,color,levels,effort,entropy,bpp,bytes,/);
    expect(lines[1]).toContain(`"'=1+1,""<b>&\\u001b.pgm",false,S,none,`);
    expect(readFileSync(join(folder, 'inert.svg'), 'utf8')).toContain('=1+1,&#34;&#60;b&#62;&#38;?.pgm');
  });

  test('the table is sorted, has like levels and explains itself', () => {
    const lines = stats('color.ppm', '--bank', 'undecimated,S,5/3,adaptive', '--color', 'rct').text.split(
      '\n',
    );
    const cells = lines.slice(1, 5).map((line) => line.split(/ +/));
    const sizes = cells.slice(0, 3).map((row) => Number(row[5]));
    expect(sizes).toEqual(sizes.toSorted((a, b) => a - b));
    expect([cells[0][6], cells[3][1]]).toEqual(['*', 'undecimated']);
    expect(cells.map((row) => row[3])).toEqual(['1', '1', '1', '1']);
    expect(lines.slice(5).join(' ')).toMatch(/ranking depends on the effort.*Y error and peak are/);
  });

  test('rates are in every row, in the means, in CSV and in the chart', () => {
    const args = ['color.ppm', 'gray.pgm', '--bank', '5/3,median,adaptive-update', '--rates', '3,2'];
    const rows = rowsOf(...args, '--plot', 'rates.svg');
    expect(rows.map(({ rates }) => rates.map(({ bpp }) => Math.round(bpp)))).toEqual(Array(9).fill([3, 2]));
    expect(rows[6].rates[1].psnr).toBe((rows[0].rates[1].psnr + rows[3].rates[1].psnr) / 2);
    expect(
      readFileSync(join(folder, 'rates.svg'), 'utf8').match(/<polyline points="[\d., ]+"/g),
    ).toHaveLength(6);
    expect(stats('gray.pgm', '--bank', 'S', '--rates', '3,2', '--csv').text).toMatch(
      /,bpp@3,psnr@3,bpp@2,psnr@2\n/,
    );
  });

  test('a chart says what auto chose and marks the stats-only banks', () => {
    stats(fixture('map.png'), '--bank', 'auto,undecimated', '--plot', 'marked.svg');
    expect(readFileSync(join(folder, 'marked.svg'), 'utf8')).toMatch(/>auto \(synthetic\).*>stats only</s);
  });

  test('the details of an image of two values are not drawn dark', () => {
    writeImage('bits.pgm', 32, 32, 1, (x) => x & 1);
    stats('bits.pgm', '--bank', 'S', '--levels', '1', '--plot', 'bits.svg');
    const [, picture] = /base64,([^"]*)/.exec(readFileSync(join(folder, 'bits.svg'), 'utf8'));
    const { data, width } = PNG.sync.read(Buffer.from(picture, 'base64'));
    expect(data[4 * (width - 1)]).toBe(255);
  });

  test('a PNG chart is drawn, and not replaced without --force', () => {
    expect(stats('color.ppm', '--bank', 'S,5/3', '--plot', 'chart.png').status).toBe(0);
    const { data } = PNG.sync.read(readFileSync(join(folder, 'chart.png')));
    const darkShare = data.filter((value) => value < 128).length / data.length;
    expect(darkShare).toBeGreaterThan(0.1);
    const again = stats('color.ppm', '--plot', 'chart.png');
    expect(again).toMatchObject({ status: 1, text: '', errors: [expect.stringMatching(/--force/)] });
  });
});

describe('errors', () => {
  test.each([
    [['--bank', '7/7'], /unknown bank "7\/7"/],
    [['--bank', 'S,'], /empty name/],
    [['--color', 'yuv'], /unknown colour transform/],
    [['--rates', '1,0'], /above 0/],
    [['--plot', 'chart.gif'], /\.svg or \.png/],
  ])('%j is wrong usage', (flags, message) => {
    expect(stats('gray.pgm', ...flags)).toMatchObject({
      status: 2,
      text: '',
      errors: [expect.stringMatching(message)],
    });
  });

  test('a bad file or a bank that would overflow does not stop the rest', () => {
    writeFileSync(join(folder, 'wild.json'), '{"steps": [{"type": "predict", "taps": [9999], "offset": 0}]}');
    const { status, errors, text } = stats('missing.png', 'gray.pgm', '--bank', 'wild.json,S', '--json');
    expect([status, errors.length]).toEqual([1, 2]);
    expect(errors[1]).toMatch(/gray.pgm: .*could overflow/);
    expect(JSON.parse(text)).toMatchObject([{ file: 'gray.pgm', bank: 'S' }]);
  });

  test('with nothing measured there is no chart', () => {
    expect(stats('missing.png', '--plot', 'none.svg')).toMatchObject({ status: 1, text: '' });
    expect(existsSync(join(folder, 'none.svg'))).toBe(false);
  });
});
