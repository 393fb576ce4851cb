// What other codecs were measured to do; docs/benchmarks.md says how.
import { readFileSync } from 'node:fs';

export type Row = Record<string, string>;

function readCsv(name: string): Row[] {
  const [names, ...lines] = readFileSync(new URL(name, import.meta.url), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.trim().split(','));
  return lines.map((cells) => Object.fromEntries(names.map((column, index) => [column, cells[index]])));
}

export const IMAGE_PEERS = readCsv('peers.csv');
export const SCIENCE_PEERS = readCsv('science.csv');

/** libjxl 0.13 (development) on the mosaic. The times are multiples of OpenJPEG's in the same run. */
export const LIBJXL = [
  { name: 'JPEG XL -e 1, recorded', bpp: 10.95, encode: 0.2, decode: 0.27 },
  { name: 'JPEG XL -e 3, recorded', bpp: 9.4, encode: 0.8, decode: 0.42 },
  { name: 'JPEG XL -e 7, recorded', bpp: 8.64, encode: 2.83, decode: 0.78 },
];
