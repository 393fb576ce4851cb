// How close the choice of coder comes to the better one, and what it costs.
import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { glance, isPlainPhotograph } from '../../src/codec/choice/glance.js';
import type { Effort } from '../../src/codec/options.js';
import { asRaster } from '../../src/codec/raster.js';
import { type EncodeOptions, encode, type Image, IwtError } from '../../src/index.js';
import { readImage } from '../../src/io/read-image.js';
import { corpusFolder } from '../corpus.js';
import { pngsIn, timed } from './in-process.js';
import { verifiedLength } from './size.js';
import { percent, printTable } from './table.js';

const FOLDERS = {
  kodak: 'kodak',
  train: 'train',
  deep: 'deep',
  screens: 'screens',
  pngsuite: 'pngsuite',
  other: 'other',
  hard: '../cases/choice',
};
export const CHOICE_SETS = Object.keys(FOLDERS) as (keyof typeof FOLDERS)[];

const MOST_EXCESS = 1.03;
const LEAST_PNG_BYTES = 4096;

interface Outcome {
  name: string;
  /** Of the default's size to the better of the two coders', and to the PNG's if that counts. */
  excess: number;
  growth: number;
  isPlain: boolean;
  /** Milliseconds of the default, and of `bank: 'adaptive'`. */
  times: [number, number];
}

async function measure(path: string, image: Image, effort: Effort): Promise<Outcome> {
  const run = (options: EncodeOptions) => timed(() => encode(image, { effort, threads: 1, ...options }));
  // Decoding comes last, since what it leaves to the garbage collector would slow the next run.
  const runs = [await run({ levels: 0 }), await run({ bank: 'adaptive' }), await run({})];
  const [, waveletTime, chosenTime] = runs.map(([, time]) => time);
  const [synthetic, wavelet, chosen] = await Promise.all(
    runs.map(([file]) => verifiedLength(file, image, path)),
  );
  const png = statSync(path).size;
  return {
    name: basename(path),
    excess: chosen / Math.min(synthetic, wavelet),
    growth: png > LEAST_PNG_BYTES ? chosen / png : 0,
    isPlain: isPlainPhotograph(glance(asRaster(image))),
    times: [chosenTime, waveletTime],
  };
}

function summarize(outcomes: Outcome[]): (string | number)[] {
  const worst = (field: 'excess' | 'growth'): string => {
    const found = outcomes.reduce((most, next) => (next[field] > most[field] ? next : most));
    return `${found[field].toFixed(3)} ${found.name}`;
  };
  const count = (holds: (outcome: Outcome) => boolean): number => outcomes.filter(holds).length;
  const total = (which: number): number => outcomes.reduce((sum, { times }) => sum + times[which], 0);
  return [
    outcomes.length,
    count(({ isPlain }) => !isPlain),
    count(({ excess }) => excess > MOST_EXCESS),
    worst('excess'),
    worst('growth'),
    percent(total(0) - total(1), total(1)),
  ];
}

/** Some of the sets hold files that are broken or animated on purpose. */
function passOver(error: unknown): undefined {
  if (!(error instanceof IwtError)) throw error;
}

export async function benchChoice(
  efforts: readonly Effort[],
  sets: readonly (keyof typeof FOLDERS)[],
): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const effort of efforts) {
    for (const set of sets) {
      const outcomes: Outcome[] = [];
      for (const path of pngsIn(join(corpusFolder, FOLDERS[set]))) {
        const image = await readImage(path).catch(passOver);
        if (image) outcomes.push(await measure(path, image, effort));
      }
      rows.push([effort, set, ...summarize(outcomes)]);
    }
  }
  printTable(
    'The default against the better of --levels 0 and --bank adaptive, one thread',
    [
      'effort',
      'set',
      'files',
      'tried',
      'over 3%',
      'worst',
      'worst against a PNG over 4 KB',
      'time over the wavelet',
    ],
    rows,
  );
}
