// Many small files in one process: the time for each must not grow with their number.
import { copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { checkSame } from './pictures.js';
import { IWT, measure } from './process.js';
import { printTable } from './table.js';

const ICON = fileURLToPath(new URL('../../fixtures/images/icon.png', import.meta.url));

export async function benchIcons(folder: string): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const count of [500, 5000]) {
    const [icons, coded, decoded] = ['icons', 'coded', 'decoded'].map((name) => join(folder, name + count));
    mkdirSync(icons);
    for (let index = 0; index < count; index++) copyFileSync(ICON, join(icons, `${index}.png`));
    const runs = [
      measure([...IWT, 'encode', '--threads', '1', '--out-dir', coded, icons]),
      measure([...IWT, 'decode', '--threads', '1', '--out-dir', decoded, coded]),
    ];
    await checkSame(ICON, join(decoded, `${count - 1}.png`));
    const cells = runs.flatMap(({ seconds, megabytes }) => [(1000 * seconds) / count, megabytes]);
    rows.push([count, ...cells.map((cell) => cell.toFixed(1))]);
  }
  printTable(
    'Icons of 48x48 at balanced, one thread',
    ['icons', 'encode ms each', 'MB', 'decode ms each', 'MB'],
    rows,
  );
}
