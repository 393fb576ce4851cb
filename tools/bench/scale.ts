// Large images: memory, time per pixel, the cost of tiling, and what previews and regions save.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { checkSame, writeMosaic } from './pictures.js';
import { IWT, type Measurement, measure, measureInTurn } from './process.js';
import { percent, printTable } from './table.js';

const iwt = (...args: string[]): string[] => [...IWT, ...args, '--force', '--threads', '2'];

interface RoundTrip {
  encode: Measurement;
  decode: Measurement;
  bytes: number;
}

/** Leaves `image`.iwt behind. The decoded copy has the image's format. */
async function roundTrip(image: string, ...flags: string[]): Promise<RoundTrip> {
  const [file, copy] = [`${image}.iwt`, image.replace(/\.\w+$/, '-copy$&')];
  const [encode, decode] = [iwt('encode', ...flags, image, file), iwt('decode', file, copy)].map(measure);
  await checkSame(image, copy);
  return { encode, decode, bytes: statSync(file).size };
}

async function benchHuge(folder: string): Promise<string[]> {
  const [medium, huge, png] = ['10.ppm', '100.ppm', '100.png'].map((name) => join(folder, name));
  await writeMosaic(medium, 3163, 3162);
  await writeMosaic(huge, 10000, 10000);
  const cases: [string, number, RoundTrip][] = [];
  cases.push(['10 MP PPM', 10, await roundTrip(medium, '--effort', 'fast')]);
  cases.push(['100 MP PPM', 100, await roundTrip(huge, '--effort', 'fast')]);
  measure(iwt('decode', `${huge}.iwt`, png));
  cases.push(['100 MP PNG', 100, await roundTrip(png, '--effort', 'fast')]);
  printTable(
    'Large images at fast, two threads',
    ['image', 'encode ns/pixel', 'MB', 'decode ns/pixel', 'MB'],
    cases.map(([name, megapixels, { encode, decode }]) => [
      name,
      ...[encode, decode].flatMap(({ seconds, megabytes }) => [
        ((1000 * seconds) / megapixels).toFixed(0),
        megabytes.toFixed(0),
      ]),
    ]),
  );
  // This region straddles the corner of four tiles, the worst case.
  const [region] = measureInTurn(
    [iwt('decode', '--region', '5248,5248,256,256', `${huge}.iwt`, join(folder, 'region.ppm'))],
    3,
  );
  return [
    '256x256 region of the 100 MP file, time against a full decode',
    percent(region.seconds, cases[1][2].decode.seconds),
  ];
}

async function benchViews(folder: string): Promise<string[][]> {
  const [image, output] = ['6.ppm', 'view.ppm'].map((name) => join(folder, name));
  await writeMosaic(image, 3072, 2048);
  const rows: string[][] = [];
  for (const effort of ['fast', 'balanced']) {
    const whole = await roundTrip(image, '--effort', effort, '--tile', '4096');
    const tiled = await roundTrip(image, '--effort', effort);
    rows.push([`6 MP at ${effort}, bytes that tiling adds`, percent(tiled.bytes - whole.bytes, whole.bytes)]);
  }
  const [full, reduced] = measureInTurn(
    [[], ['--reduce', '3']].map((flags) => iwt('decode', ...flags, `${image}.iwt`, output)),
    3,
  );
  return [
    ...rows,
    ['6 MP at balanced, time of --reduce 3 against a full decode', percent(reduced.seconds, full.seconds)],
  ];
}

export async function benchScale(folder: string): Promise<void> {
  const region = await benchHuge(folder);
  printTable('Tiles and views', ['measure', 'result'], [...(await benchViews(folder)), region]);
}
