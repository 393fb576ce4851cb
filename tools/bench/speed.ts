// Whole-process time and memory on a 6-megapixel mosaic, beside the other codecs that are installed.
import { spawnSync } from 'node:child_process';
import { statSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import sharp from 'sharp';
import { EFFORTS, type Effort } from '../../src/codec/options.js';
import { availableKernels } from '../../src/entropy/subbands/kernel.js';
import { readImage } from '../../src/io/read-image.js';
import { corpusFolder } from '../corpus.js';
import { drawChart } from './chart.js';
import { checkSame, writeMosaic } from './pictures.js';
import { IWT, isInstalled, type Measurement, measureInTurn } from './process.js';
import { LIBJXL } from './recorded.js';
import { printTable } from './table.js';

const [WIDTH, HEIGHT] = [3072, 2048];
const ROUNDS = 5;
const CHART = new URL('../../docs/size-against-speed.svg', import.meta.url);

interface Codec {
  name: string;
  extension: string;
  source?: string;
  encode: (image: string, file: string) => string[];
  decode: (file: string, image: string) => string[];
}

interface Result {
  name: string;
  bpp: number;
  encode: Measurement;
  decode: Measurement;
}

function iwt(effort: Effort, kernel = availableKernels()[0], threads = 2): Codec {
  const run = (...args: string[]): string[] => [
    'env',
    `IWT_KERNEL=${kernel}`,
    ...IWT,
    ...args,
    '-f',
    `-T${threads}`,
  ];
  return {
    name: `iwt ${effort}, ${kernel}`,
    extension: 'iwt',
    encode: (image, file) => run('encode', '--effort', effort, image, file),
    decode: (file, image) => run('decode', file, image),
  };
}

/** Its speed differs much from release to release. */
const cjxlVersion = spawnSync('cjxl', ['--version'], { encoding: 'utf8' }).stdout?.match(/v(\d+\.\d+)/)?.[1];

const jpegXl = (effort: number): Codec => ({
  name: `cjxl ${cjxlVersion} -e ${effort}`,
  extension: 'jxl',
  encode: (image, file) => ['cjxl', '--num_threads=2', '-d', '0', '-e', `${effort}`, image, file],
  decode: (file, image) => ['djxl', '--num_threads=2', file, image],
});

const OPENJPEG: Codec = {
  name: 'OpenJPEG',
  extension: 'j2k',
  encode: (image, file) => ['opj_compress', '-threads', '2', '-i', image, '-o', file],
  decode: (file, image) => ['opj_decompress', '-threads', '2', '-i', file, '-o', image],
};

/** Each codec reads `image`, or its own `source`, and writes the same format back. */
async function race(codecs: Codec[], image: string, folder: string): Promise<Result[]> {
  const files = codecs.map(({ extension }, index) => join(folder, `${index}.${extension}`));
  const copies = codecs.map(({ source = image }, index) => files[index] + extname(source));
  const commands = codecs.flatMap((codec, index) => [
    codec.encode(codec.source ?? image, files[index]),
    codec.decode(files[index], copies[index]),
  ]);
  const times = measureInTurn(commands, ROUNDS);
  const { width, height } = await readImage(image);
  for (const copy of copies) await checkSame(image, copy);
  return codecs.map(({ name }, index) => ({
    name,
    bpp: (8 * statSync(files[index]).size) / (width * height),
    encode: times[2 * index],
    decode: times[2 * index + 1],
  }));
}

/** The chart shows the fastest kernel. */
function redrawChart(results: Result[], yardstick: Result): void {
  const names = [...EFFORTS.map((effort) => iwt(effort).name), yardstick.name];
  const points = results
    .filter(({ name }) => names.includes(name))
    .map(({ name, bpp, encode, decode }) => ({
      name,
      bpp,
      encode: encode.seconds / yardstick.encode.seconds,
      decode: decode.seconds / yardstick.decode.seconds,
    }));
  if (points.length === names.length) writeFileSync(CHART, drawChart([...points, ...LIBJXL]));
}

async function benchMosaic(efforts: readonly Effort[], folder: string): Promise<void> {
  const [mosaic, png] = ['mosaic.ppm', 'mosaic.png'].map((name) => join(folder, name));
  await writeMosaic(mosaic, WIDTH, HEIGHT);
  const { samples } = await readImage(mosaic);
  await sharp(samples, { raw: { width: WIDTH, height: HEIGHT, channels: 3 } })
    .png({ adaptiveFiltering: true })
    .toFile(png);
  const codecs = [
    ...[OPENJPEG, jpegXl(3), jpegXl(7)].filter(({ encode }) => isInstalled(encode('', '')[0])),
    ...availableKernels().flatMap((kernel) => efforts.map((effort) => iwt(effort, kernel))),
    ...efforts
      .filter((effort) => effort !== 'max')
      .map((effort) => ({ ...iwt(effort), name: `${iwt(effort).name}, from and to PNG`, source: png })),
  ];
  const results = await race(codecs, mosaic, folder);
  const yardstick = results.find(({ name }) => name === OPENJPEG.name);
  printTable(
    `Speed: ${WIDTH}x${HEIGHT} mosaic, two threads`,
    ['codec', 'bpp', 'encode s', 'x OpenJPEG', 'MB', 'decode s', 'x OpenJPEG', 'MB'],
    results.map((result) => [
      result.name,
      result.bpp.toFixed(3),
      ...(['encode', 'decode'] as const).flatMap((way) => {
        const { seconds, megabytes } = result[way];
        return [
          seconds.toFixed(2),
          yardstick ? (seconds / yardstick[way].seconds).toFixed(2) : '',
          megabytes.toFixed(0),
        ];
      }),
    ]),
  );
  if (yardstick) redrawChart(results, yardstick);
}

async function benchOneImage(folder: string): Promise<void> {
  const image = join(corpusFolder, 'kodak', 'kodim01.png');
  const results = await race(
    [1, 2].map((threads) => iwt('balanced', undefined, threads)),
    image,
    folder,
  );
  printTable(
    'Threads: kodim01 at balanced',
    ['threads', 'encode s', 'decode s'],
    results.map(({ encode, decode }, index) => [
      index + 1,
      encode.seconds.toFixed(2),
      decode.seconds.toFixed(2),
    ]),
  );
  const [bare, ...commands] = measureInTurn(
    [
      [process.execPath, '-e', '0'],
      [...IWT, '--help'],
      [...IWT, 'info', join(folder, '0.iwt')],
    ],
    21,
  );
  printTable(
    'Start-up',
    ['command', 'ms more than node -e 0'],
    commands.map(({ seconds }, index) => [
      ['--help', 'info'][index],
      (1000 * (seconds - bare.seconds)).toFixed(0),
    ]),
  );
}

export async function benchSpeed(efforts: readonly Effort[], folder: string): Promise<void> {
  await benchMosaic(efforts, folder);
  await benchOneImage(folder);
}
