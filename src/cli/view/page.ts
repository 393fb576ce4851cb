// The viewer's page with a file in it. src/viewer/main.ts takes the file out again.
import { readFileSync } from 'node:fs';
import { asBuffer } from '../../io/bytes.js';
import { packageFile } from '../../package-file.js';

/** A browser holds the page's text, and then the file, all at once. */
export const MOST_CARRIED_BYTES = 128e6;
/** Each part is one string in the browser. */
const PART_BYTES = 3 * 2 ** 20;

export interface Cargo {
  name: string;
  /** Absent if the file is too large to carry. */
  bytes?: Uint8Array;
}

export function* pagePieces(cargo?: Cargo): Generator<Uint8Array> {
  const [start, end] = readFileSync(packageFile('dist/viewer.html'), 'utf8').split('<!-- file -->');
  // Without a < no name can end its element.
  const name = JSON.stringify(cargo?.name ?? null).replaceAll('<', '\\u003c');
  yield Buffer.from(`${start}<script type="application/json" id="carried">${name}</script>\n`);
  const bytes = asBuffer(cargo?.bytes ?? new Uint8Array());
  for (let at = 0; at < bytes.length; at += PART_BYTES) {
    const text = bytes.toString('base64', at, at + PART_BYTES);
    yield Buffer.from(`<script type="text/plain" class="part">${text}</script>\n`);
  }
  yield Buffer.from(end);
}
