// The scientific TIFFs, whole with their tags and overviews, against the best other codec on their bare samples.
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { corpusFolder } from '../corpus.js';
import { IWT, measure } from './process.js';
import { printTable } from './table.js';

export function benchScience(efforts: readonly string[], folder: string): void {
  const coded = join(folder, 'science.iwt');
  const rows = readFileSync(join(corpusFolder, 'science.csv'), 'utf8')
    .split('\n')
    .map((line) => line.split(','))
    .filter(([name, , , , peer]) => name.endsWith('.tif') && peer)
    .map(([name, shape, type, , peer]) => {
      const path = join(corpusFolder, 'science', name);
      const sizes = efforts.map((effort) => {
        measure([...IWT, 'encode', '--force', '--verify', '--effort', effort, path, coded]);
        return statSync(coded).size;
      });
      return { name: `${name} (${shape}, ${type})`, peer: Number(peer), sizes };
    });
  const sum = (size: (row: (typeof rows)[number]) => number): number =>
    rows.reduce((total, row) => total + size(row), 0);
  const total = {
    name: 'total',
    peer: sum(({ peer }) => peer),
    sizes: efforts.map((_, at) => sum(({ sizes }) => sizes[at])),
  };
  printTable(
    'Scientific TIFFs, as a share of the best peer',
    ['file', ...efforts],
    [...rows, total].map(({ name, peer, sizes }) => [name, ...sizes.map((size) => (size / peer).toFixed(3))]),
  );
}
