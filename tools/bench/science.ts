// The scientific files, whole with their headers and overviews, against the best other codec on their bare samples.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { corpusFolder } from '../corpus.js';
import { IWT, measure } from './process.js';
import { SCIENCE_PEERS } from './recorded.js';
import { printTable } from './table.js';

/** `encode` is given the TIFFs, and `pack` all the files. */
export function benchScience(
  efforts: readonly string[],
  folder: string,
  command: 'encode' | 'pack' = 'encode',
): void {
  const isEncode = command === 'encode';
  const rows = SCIENCE_PEERS.filter(
    ({ file, best_peer }) => best_peer && (file.endsWith('.tif') || !isEncode),
  ).map(({ file: name, shape, type, best_peer_bytes: peer }) => {
    const path = join(corpusFolder, 'science', name);
    const sizes = efforts.map((effort) => {
      measure([...IWT, command, '--force', '--verify', '--effort', effort, '--out-dir', folder, path]);
      return statSync(join(folder, `${isEncode ? name.replace('.tif', '') : name}.iwt`)).size;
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
    `${isEncode ? 'Scientific TIFFs' : 'Packed scientific files'}, as a share of the best peer`,
    ['file', ...efforts],
    [...rows, total].map(({ name, peer, sizes }) => [name, ...sizes.map((size) => (size / peer).toFixed(3))]),
  );
}
