// Whole-process time and memory on a 6-megapixel mosaic, beside the other codecs that are installed.
import { spawnSync } from 'node:child_process';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Effort } from '../../src/codec/options.js';
import { corpusFolder } from '../corpus.js';
import { drawChart } from './chart.js';
import { checkSame, writeMosaic } from './pictures.js';
import { IWT, isInstalled, type Measurement, measureInTurn } from './process.js';
import { printTable } from './table.js';

const [WIDTH, HEIGHT] = [3072, 2048];
const ROUNDS = 5;
const CHART = new URL('../../docs/size-against-speed.svg', import.meta.url);

interface Codec {
  name: string;
  extension: string;
  encode: (image: string, file: string) => string[];
  decode: (file: string, image: string) => string[];
}

interface Result {
  name: string;
  bytes: number;
  encode: Measurement;
  decode: Measurement;
}

const iwt = (effort: Effort, threads = 2): Codec => ({
  name: `iwt ${effort}`,
  extension: 'iwt',
  encode: (image, file) => [
    ...IWT,
    'encode',
    '--force',
    '--threads',
    `${threads}`,
    '--effort',
    effort,
    image,
    file,
  ],
  decode: (file, image) => [...IWT, 'decode', '--force', '--threads', `${threads}`, file, image],
});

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

const WEBP: Codec = {
  name: 'cwebp',
  extension: 'webp',
  encode: (image, file) => ['cwebp', '-mt', '-lossless', '-exact', image, '-o', file],
  decode: (file, image) => ['dwebp', '-mt', '-ppm', file, '-o', image],
};

async function race(codecs: Codec[], image: string, folder: string): Promise<Result[]> {
  const files = codecs.map(({ extension }, index) => join(folder, `${index}.${extension}`));
  const commands = codecs.flatMap((codec, index) => [
    codec.encode(image, files[index]),
    codec.decode(files[index], `${files[index]}.ppm`),
  ]);
  const times = measureInTurn(commands, ROUNDS);
  for (const file of files) await checkSame(image, `${file}.ppm`);
  return codecs.map(({ name }, index) => ({
    name,
    bytes: statSync(files[index]).size,
    encode: times[2 * index],
    decode: times[2 * index + 1],
  }));
}

async function benchMosaic(efforts: readonly Effort[], folder: string): Promise<void> {
  const mosaic = join(folder, 'mosaic.ppm');
  await writeMosaic(mosaic, WIDTH, HEIGHT);
  const peers = [OPENJPEG, jpegXl(3), jpegXl(7), WEBP].filter(({ encode }) => isInstalled(encode('', '')[0]));
  const results = await race([...peers, ...efforts.map((effort) => iwt(effort))], mosaic, folder);
  const yardstick = results.find(({ name }) => name === OPENJPEG.name);
  const bppOf = (bytes: number): number => (8 * bytes) / (WIDTH * HEIGHT);
  printTable(
    `Speed: ${WIDTH}x${HEIGHT} mosaic, two threads`,
    ['codec', 'bpp', 'encode s', 'x OpenJPEG', 'MB', 'decode s', 'x OpenJPEG', 'MB'],
    results.map((result) => [
      result.name,
      bppOf(result.bytes).toFixed(3),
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
  if (efforts.length < 3 || peers.length < 4) return;
  writeFileSync(
    CHART,
    drawChart(
      results.map(({ name, bytes, encode, decode }) => ({
        name,
        bpp: bppOf(bytes),
        encode: encode.seconds,
        decode: decode.seconds,
      })),
    ),
  );
}

async function benchOneImage(folder: string): Promise<void> {
  const image = join(corpusFolder, 'kodak', 'kodim01.png');
  const results = await race([iwt('balanced', 1), iwt('balanced', 2)], image, folder);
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
