import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { afterAll } from 'vitest';

const onPath = (name) =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .filter(existsSync);

export const hasProgram = (name) => onPath(name).length > 0;

// Other programs are called `convert` too.
const convert = onPath('convert').find((path) =>
  /^Version: ImageMagick.*\nCopyright/.test(spawnSync(path, ['-version'], { encoding: 'utf8' }).stdout ?? ''),
);

export const hasMagick = convert !== undefined;

export const run = (program, args, input?) =>
  execFileSync(program, args, { input, maxBuffer: 2 ** 28, stdio: 'pipe' });

export const magick = (args, input?) => run(convert, args, input);

/** A file's pixels as ImageMagick reads them, in 16 bits. */
export const magickPixels = (path, channels = 'rgba') => magick([path, '-depth', '16', `${channels}:-`]);

// Debian's packages serve its own Python, which need not be the first on the path.
const PYTHON = existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3';

export const hasPython = (module) =>
  spawnSync(PYTHON, ['-c', `import importlib.util as u; exit(not u.find_spec('${module}'))`]).status === 0;

export const python = (script, input?) => run(PYTHON, ['-c', script], input);

/** A folder for one test file, removed afterwards. Returns a function that gives paths in it. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'iwt-test-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (...parts) => join(folder, ...parts);
}
