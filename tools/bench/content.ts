// What telling screenshots from photographs gains and costs.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { classifyContent } from '../../src/codec/content/classify.js';
import type { Effort } from '../../src/codec/options.js';
import { asRaster } from '../../src/codec/raster.js';
import { decode, encode, type Image } from '../../src/index.js';
import { readImage } from '../../src/io/read-image.js';
import { corpusFolder } from '../corpus.js';
import { verifiedLength, verifiedSize } from './size.js';
import { percent, printTable } from './table.js';

const LEAST_PNG_BYTES = 4096;

function pngsIn(folder: string): string[] {
  const names = readdirSync(join(corpusFolder, folder)).filter((name) => name.endsWith('.png'));
  return names.sort().map((name) => join(corpusFolder, folder, name));
}

async function timed<Result>(work: () => Result | Promise<Result>): Promise<[Result, milliseconds: number]> {
  const start = performance.now();
  return [await work(), performance.now() - start];
}

/** Nanoseconds a pixel to encode and to decode, in this process. */
async function pace(images: Image[], effort: Effort): Promise<string[]> {
  const totals = [0, 0];
  for (const image of images) {
    const [file, encoding] = await timed(() => encode(image, { effort, threads: 2 }));
    totals[0] += encoding;
    totals[1] += (await timed(() => decode(file, { threads: 2 })))[1];
  }
  const pixels = images.reduce((sum, { width, height }) => sum + width * height, 0);
  return totals.map((milliseconds) => ((1e6 * milliseconds) / pixels).toFixed(0));
}

async function benchPace(efforts: readonly Effort[], photographs: Image[]): Promise<void> {
  const screens = await Promise.all(pngsIn('screens').map((path) => readImage(path)));
  const rows: string[][] = [];
  for (const effort of efforts) {
    // Until a thread has compiled its code, it is not at its pace.
    await pace([photographs[0], screens[1]], effort);
    rows.push([effort, ...(await pace(screens, effort)), ...(await pace(photographs, effort))]);
  }
  printTable(
    'Nanoseconds a pixel, two threads',
    ['effort', 'screens, encode', 'decode', 'Kodak, encode', 'decode'],
    rows,
  );
}

async function benchAnalysis(photographs: Image[]): Promise<void> {
  const totals = { chosen: 0, forced: 0, analysis: 0, coding: 0 };
  let worst = 0;
  for (const image of photographs) {
    const raster = asRaster(image);
    const [forced, coding] = await timed(() =>
      encode(image, { effort: 'fast', bank: 'adaptive', threads: 1 }),
    );
    const chosen = await verifiedLength(await encode(image, { effort: 'fast' }), image, 'a photograph');
    totals.forced += await verifiedLength(forced, image, 'a photograph');
    totals.coding += coding;
    totals.chosen += chosen;
    worst = Math.max(worst, chosen / forced.length);
    totals.analysis += (await timed(() => classifyContent(raster, false)))[1];
  }
  printTable(
    'What the analysis costs the photographs of kodak and train, at fast',
    ['bytes', 'bytes, worst file', 'time'],
    [
      [
        percent(totals.chosen - totals.forced, totals.forced),
        percent(worst - 1, 1),
        percent(totals.analysis, totals.coding),
      ],
    ],
  );
}

async function benchGrowth(efforts: readonly Effort[]): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const effort of efforts) {
    const paths = ['kodak', 'train', 'screens', 'deep', 'pngsuite', 'other'].flatMap(pngsIn);
    const ratios: [number, string][] = [];
    for (const path of paths.filter((candidate) => statSync(candidate).size > LEAST_PNG_BYTES)) {
      if (!(await readImage(path).catch(() => undefined))) continue;
      ratios.push([(await verifiedSize(path, { effort })) / statSync(path).size, path]);
    }
    const [worst, path] = ratios.reduce((most, next) => (next[0] > most[0] ? next : most));
    rows.push([effort, ratios.length, worst.toFixed(3), path.slice(corpusFolder.length + 1)]);
  }
  printTable('Size against the PNG, for those over 4 KB', ['effort', 'files', 'worst', 'file'], rows);
}

export async function benchContent(efforts: readonly Effort[]): Promise<void> {
  const readSet = (set: string): Promise<Image[]> => Promise.all(pngsIn(set).map((path) => readImage(path)));
  const kodak = await readSet('kodak');
  await benchPace(efforts, kodak);
  await benchAnalysis([...kodak, ...(await readSet('train'))]);
  await benchGrowth(efforts);
}
