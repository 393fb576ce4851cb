import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathFromBytes, systemPath } from './paths.js';
import { explainSystemError } from './system-error.js';

export interface Entry {
  path: string;
  /** The path from the folder that is walked; empty for that folder itself. */
  name: string;
  kind: 'file' | 'folder' | 'link' | 'special';
  /** Why a folder could not be listed. */
  problem?: unknown;
}

/** A folder and all that is below it, sorted by name. No link in it is followed. */
export function* walk(path: string, name = ''): Generator<Entry> {
  let children: Entry[];
  try {
    children = list(path, name);
  } catch (error) {
    yield { path, name, kind: 'folder', problem: explainSystemError(error, 'list it') };
    return;
  }
  yield { path, name, kind: 'folder' };
  for (const child of children) yield* child.kind === 'folder' ? walk(child.path, child.name) : [child];
}

function list(path: string, name: string): Entry[] {
  const options = { withFileTypes: true, encoding: 'buffer' as BufferEncoding } as const;
  return readdirSync(Buffer.from(systemPath(path)), options)
    .map((entry): Entry => {
      const own = pathFromBytes(Buffer.from(entry.name));
      const unusual = entry.isSymbolicLink() ? 'link' : 'special';
      const kind = entry.isFile() ? 'file' : entry.isDirectory() ? 'folder' : unusual;
      return { path: join(path, own), name: join(name, own), kind };
    })
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}
