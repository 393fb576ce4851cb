import {
  appendFileSync,
  chmodSync,
  chownSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { runJobs } from '../../src/cli/batch.js';
import { Progress } from '../../src/cli/progress.js';
import { writeOutput } from '../../src/io/output-file.js';
import { shell } from '../support/cli.js';
import { bytesOf, noiseImage, serialize } from '../support/image-files.js';
import { scratchFolder } from '../support/programs.js';

const scratch = scratchFolder();
const here = (line) => shell(`umask 022; ${line}`, scratch());
const modeOf = (...path) => statSync(scratch(...path)).mode & 0o777;
let png: Buffer;

beforeAll(async () => {
  png = await serialize(noiseImage({ width: 24, height: 24 }));
  writeFileSync(scratch('a.png'), png);
});

test('small jobs run side by side, a large one alone, and the results keep their order', async () => {
  writeFileSync(scratch('large'), Buffer.alloc(2 ** 21));
  const jobs = ['a.png', 'a.png', 'a.png', 'large', 'a.png'].map((name) => ({ input: scratch(name), name }));
  let running = 0;
  const work = async ({ name }) => {
    const abreast = ++running;
    await setImmediate();
    running--;
    return `${name} ${abreast}`;
  };
  expect(await runJobs(jobs, new Progress(true), work, 2)).toEqual([
    'a.png 1',
    'a.png 2',
    'a.png 2',
    'large 1',
    'a.png 1',
  ]);
});

describe.skipIf(process.platform !== 'linux')('outputs', () => {
  test('names that are not UTF-8 work, in folders and as arguments', () => {
    mkdirSync(bytesOf(scratch('latin', 'd\xe9')), { recursive: true });
    for (const name of ['caf\xe9', 'caf\xe8'])
      writeFileSync(bytesOf(scratch('latin', 'd\xe9', `${name}.png`)), png);
    const line =
      "iwt encode -q -e fast --out-dir coded latin && iwt decode $'coded/d\\xe9/caf\\xe8.iwt' --json";
    const { status, text } = here(line);
    expect([status, JSON.parse(text)[0].output]).toEqual([0, 'coded/d\udce9/caf\udce8.png']);
    expect(readdirSync(bytesOf(scratch('coded', 'd\xe9')), 'latin1').sort()).toEqual([
      'caf\xe8.iwt',
      'caf\xe8.png',
      'caf\xe9.iwt',
    ]);
  });

  test('are no more open than their sources, and nor are their folders', () => {
    mkdirSync(scratch('own', 'secret'), { recursive: true });
    chmodSync(scratch('own', 'secret'), 0o700);
    writeFileSync(scratch('own', 'secret', 'b.png'), png, { mode: 0o640 });
    expect(
      here('iwt encode -q -e fast --out-dir kept own && iwt decode - b.png < kept/secret/b.iwt').status,
    ).toBe(0);
    const modes = [modeOf('kept', 'secret'), modeOf('kept', 'secret', 'b.iwt'), modeOf('b.png')];
    expect(modes).toEqual([0o700, 0o640, 0o640]);
  });

  test.skipIf(process.getuid?.() !== 0)(
    "do not hand the source group's rights to another group",
    async () => {
      writeFileSync(scratch('grouped'), '', { mode: 0o640 });
      chownSync(scratch('grouped'), 0, 4321);
      await writeOutput(scratch('regrouped'), 'x', { inputs: [scratch('grouped')] });
      expect(modeOf('regrouped')).toBe(0o600);
    },
  );

  test.each([1_234_567_890_123.457, -86_400_000])(
    'can take the mode of another file, and the time %d',
    async (mtimeMs) => {
      const preserve = { ...statSync(scratch('a.png')), mode: 0o775, mtimeMs };
      await writeOutput(scratch('copy'), 'x', { preserve, durable: true, force: true });
      expect([modeOf('copy'), statSync(scratch('copy')).mtimeMs]).toEqual([
        0o775,
        expect.closeTo(mtimeMs, 3),
      ]);
    },
  );

  test('never replace the file of --bank', () => {
    symlinkSync('bank.json', scratch('a.iwt'));
    const { status, errors } = here(
      'iwt bank design --moments 2,2 bank.json && iwt encode a.png -f --bank bank.json',
    );
    expect([status, errors]).toEqual([1, [expect.stringContaining('would replace bank.json')]]);
    expect(readFileSync(scratch('bank.json'), 'utf8')).toContain('steps');
  });

  test('never replace the file of --color', () => {
    const matrix = '[[1, 0], [0, 1]]';
    writeFileSync(scratch('color.json'), matrix);
    const { status, errors } = here('iwt encode a.png color.json -f --color color.json');
    expect([status, errors]).toEqual([1, [expect.stringContaining('would replace color.json')]]);
    expect(readFileSync(scratch('color.json'), 'utf8')).toBe(matrix);
  });

  test.each(['encode a.png - -e fast --verify', 'bank list --json', 'encode --help'])(
    'a short last write to standard output fails %s',
    (line) => {
      const { status, errors } = here(`ulimit -f 1; iwt ${line} > cut`);
      expect([status, errors]).toEqual([1, [expect.stringContaining('size limit')]]);
    },
  );
});

test('verify and info take folders, and --against a second tree', async () => {
  mkdirSync(scratch('tree', 'sub'), { recursive: true });
  for (const name of ['same.png', 'sub/changed.png', 'gone.png']) writeFileSync(scratch('tree', name), png);
  const lines =
    'iwt encode -q -e fast --out-dir twin tree && iwt verify -q twin --against tree && iwt info --json twin';
  expect(JSON.parse(here(lines).text).map(({ file }) => file)).toEqual([
    'twin/gone.iwt',
    'twin/same.iwt',
    'twin/sub/changed.iwt',
  ]);
  writeFileSync(scratch('tree', 'sub', 'changed.png'), await serialize(noiseImage({})));
  appendFileSync(scratch('tree', 'same.png'), 'notes');
  const { status, text, errors } = here(
    'mv tree/gone.png tree/new.png; iwt verify --json twin --against tree',
  );
  expect([status, JSON.parse(text)]).toEqual([
    1,
    [
      { file: 'twin/gone.iwt', ok: false, error: 'tree has no original of it' },
      { file: 'twin/same.iwt', ok: true },
      { file: 'twin/sub/changed.iwt', ok: false, error: expect.stringContaining('the size is 24x24') },
      { file: 'tree/new.png', ok: false, error: 'there is no .iwt file of it' },
    ],
  ]);
  expect(errors).toContainEqual(expect.stringMatching(/same.png: warning: 5 bytes.*iwt pack/));
});

test('encode points to pack when it refuses a file', () => {
  writeFileSync(scratch('sky.fits'), 'SIMPLE  =                    T');
  expect(here('iwt encode sky.fits')).toMatchObject({
    status: 1,
    errors: [expect.stringMatching(/FITS.*iwt pack/)],
  });
});

test('--skip-existing resumes both ways, and leaves what is there', () => {
  for (const folder of ['all', 'half', 'back']) mkdirSync(scratch(folder));
  for (const name of ['1.png', '2.png', '3.png']) writeFileSync(scratch('all', name), png);
  writeFileSync(scratch('half', '1.iwt'), 'first');
  writeFileSync(scratch('back', '2.png'), 'second');
  expect(here('iwt encode -e fast --skip-existing --out-dir half all')).toMatchObject({
    status: 0,
    errors: [expect.stringMatching(/^2 files encoded .*1 skipped as done, 0 failed/)],
  });
  const results = JSON.parse(here('iwt decode --skip-existing --json --out-dir back half/[23].iwt').text);
  expect(results).toMatchObject([{ file: 'half/2.iwt', output: 'back/2.png', skipped: true }, { width: 24 }]);
  expect(['half/1.iwt', 'back/2.png'].map((name) => readFileSync(scratch(name), 'utf8'))).toEqual([
    'first',
    'second',
  ]);
});
