// A build step, and the record by which it is known to be up to date.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Step {
  name: string;
  /** The files and folders whose content decides the outputs, the step's own script among them. */
  inputs: string[];
  /** The step also runs when one of these is missing. */
  outputs: string[];
  /** Throws if it fails. */
  run(): unknown;
}

const filesOf = (path: string): string[] =>
  statSync(path).isDirectory()
    ? readdirSync(path)
        .sort()
        .flatMap((name) => filesOf(join(path, name)))
    : [path];

/** Of content, not of times, which every checkout and rebase changes. */
function fingerprint(inputs: string[]): string {
  const hash = createHash('sha256');
  for (const file of inputs.flatMap(filesOf)) hash.update(`${file}\0`).update(readFileSync(file));
  return hash.digest('hex');
}

/** Runs the step unless it is up to date, and says whether it ran. */
export async function refresh({ name, inputs, outputs, run }: Step, stamps: string): Promise<boolean> {
  const stamp = join(stamps, name);
  const current = fingerprint(inputs);
  if ([stamp, ...outputs].every(existsSync) && readFileSync(stamp, 'utf8') === current) return false;
  mkdirSync(stamps, { recursive: true });
  // A step that fails may have written some of its outputs.
  rmSync(stamp, { force: true });
  await run();
  writeFileSync(stamp, current);
  return true;
}
