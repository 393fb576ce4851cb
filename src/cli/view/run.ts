import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { readSignature, SIGNATURE } from '../../container/sections.js';
import { IwtError } from '../../errors.js';
import { type Input, withInput } from '../../io/input.js';
import { writeOutput } from '../../io/output-file.js';
import { explainSystemError } from '../../io/system-error.js';
import { isPacked } from '../../pack/is-packed.js';
import { imageOfPacked } from '../../pack/kept-image.js';
import { displayName, note, warnAbout } from '../report.js';
import { formatBytes } from '../text.js';
import type { ViewFlags } from '../view.js';
import { openInBrowser } from './browser.js';
import { type Cargo, MOST_CARRIED_BYTES, pagePieces } from './page.js';

/** A damaged file goes into the page as it is, to be salvaged there. */
async function imageIn(packed: Input): Promise<Input> {
  try {
    return await imageOfPacked(packed, {});
  } catch (error) {
    if (error instanceof IwtError && error.code === 'damaged') return packed;
    throw error;
  }
}

async function readCargo(input: Input, file: string): Promise<Cargo> {
  readSignature(await input.peek(SIGNATURE.length));
  const name = displayName(basename(file));
  const fits = (input.size ?? 0) <= MOST_CARRIED_BYTES;
  const shown = fits && (await isPacked(input)) ? await imageIn(input) : input;
  const bytes = fits ? await shown.read(MOST_CARRIED_BYTES + 1) : undefined;
  input.checkUnchanged();
  if (bytes && bytes.length <= MOST_CARRIED_BYTES) return { name, bytes };
  warnAbout(file)(`a page holds up to ${formatBytes(MOST_CARRIED_BYTES)}, so drop the file on the page`);
  return { name };
}

/** In a folder that only this user can read. It stays, since nobody knows when the browser is done with it. */
function temporaryPage(): string {
  try {
    return resolve(mkdtempSync(join(tmpdir(), 'iwt-view-')), 'viewer.html');
  } catch (error) {
    throw explainSystemError(error, `make a folder in ${tmpdir()}`);
  }
}

export async function view(file: string | undefined, { out, force, quiet }: ViewFlags): Promise<void> {
  if (out === '') throw new IwtError('invalid-option', 'the name after --out is empty');
  const cargo = file === undefined ? undefined : await withInput(file, (input) => readCargo(input, file));
  const path = out ?? temporaryPage();
  const bytes = await writeOutput(path, pagePieces(cargo), {
    force,
    inputs: file === undefined ? [] : [file],
  });
  if (out === undefined) await openInBrowser(path);
  if (!quiet && out !== '-') note(`${out === undefined ? 'opened' : 'wrote'} ${path}, ${formatBytes(bytes)}`);
}
