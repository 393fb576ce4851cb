// The pace of the two models, on screenshots and on photographs.
import { join } from 'node:path';
import type { Effort } from '../../src/codec/options.js';
import { decode, encode, type Image } from '../../src/index.js';
import { readImage } from '../../src/io/read-image.js';
import { corpusFolder } from '../corpus.js';
import { pngsIn, timed } from './in-process.js';
import { printTable } from './table.js';

const readSet = (set: string): Promise<Image[]> =>
  Promise.all(pngsIn(join(corpusFolder, set)).map((path) => readImage(path)));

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

export async function benchContent(efforts: readonly Effort[]): Promise<void> {
  const [photographs, screens] = [await readSet('kodak'), await readSet('screens')];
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
