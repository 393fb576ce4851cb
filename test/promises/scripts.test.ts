// What scripts written against release 1 rely on. A release may add to all of this, and change none of it.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { createProgram } from '../../src/cli/program.js';
import { fixture, iwt } from '../support/cli.js';
import { scratchFolder } from '../support/programs.js';

const scratch = scratchFolder();
const here = (line, options = {}) => iwt(line.split(' '), { cwd: scratch(), ...options });
const golden = (name) => `fixtures/golden/${name}.iwt`;
const words = (text) => text.trim().split(/\s+/);
const including = (text) => expect.arrayContaining(words(text));

beforeAll(() => {
  copyFileSync(fixture('icon.png'), scratch('icon.png'));
  copyFileSync(golden('metadata'), scratch('noted.iwt'));
  copyFileSync(golden('reduced-channels'), scratch('reduced.iwt'));
  copyFileSync('fixtures/banks/cdf-9-7.json', scratch('taps.json'));
  writeFileSync(scratch('cut.iwt'), readFileSync(golden('tiles')).subarray(0, 4000));
});

test.each([
  ['', '--version'],
  [
    'encode',
    '--effort --bank --color --levels --tile --strip --verify --out-dir --threads --max-pixels --force --quiet --json',
  ],
  [
    'decode',
    '--format --reduce --region --gray --partial --out-dir --threads --max-pixels --force --quiet --json',
  ],
  ['info', '--json'],
  ['verify', '--against --threads --max-pixels --quiet --json'],
  [
    'stats',
    '--bank --color --levels --effort --subbands --csv --json --plot --threads --max-pixels --force --quiet',
  ],
  ['bank list', '--json'],
  ['bank show', '--as --json'],
  ['bank check', '--tolerance --json'],
  ['bank plot', '--force'],
  ['bank design', '--moments --alpha --force'],
  ['bank factor', '--method --all --rank --image --bits --tolerance --json --force'],
])('iwt %s keeps its flags', async (path, flags) => {
  let command = await createProgram();
  for (const name of path.match(/\w+/g) ?? [])
    command = command.commands.find((child) => child.name() === name);
  expect(command.options.map(({ long }) => long)).toEqual(including(flags));
});

const MARKS = { number: '', string: '$', boolean: '?' };

/** The path of each value: a number's plain, a string's with `$`, a boolean's with `?`; `[]` is any element. */
function fieldsOf(value, path = '') {
  if (Array.isArray(value)) return value.flatMap((element) => fieldsOf(element, `${path}[]`));
  if (typeof value !== 'object') return [path + MARKS[typeof value]];
  return Object.entries(value ?? {}).flatMap(([key, field]) =>
    fieldsOf(field, path ? `${path}.${key}` : key),
  );
}

const CONVERSION = 'file$ output$ width height inputBytes outputBytes seconds error$';
const filterFields = (filter) =>
  words('length symmetry$ dcGain nyquistGain oneNorm selectivity')
    .map((field) => `${filter}.${field}`)
    .join(' ');

test.each([
  ['encode icon.png missing.png --effort fast --out-dir coded', 1, Array, CONVERSION],
  ['decode noted.iwt icon.png --out-dir decoded', 1, Array, CONVERSION],
  ['verify noted.iwt icon.png', 1, Array, 'file$ ok? error$'],
  [
    'info noted.iwt reduced.iwt',
    0,
    Array,
    `file$ version width height layout$ maxValue signed? paletteSize metadata[].name$ metadata[].bytes
     tileWidth tileHeight tiles bytes bpp codings[].method$ codings[].effort$ codings[].bank$ codings[].color$
     codings[].levels codings[].reductions[]$ codings[].pixels codings[].bytes`,
  ],
  [
    'stats icon.png --bank 5/3 --effort fast --subbands',
    0,
    Array,
    `file$ mean? bank$ color$ levels effort$ entropy bpp bytes seconds best? luminanceError.mean
     luminanceError.peak subbands[].channel subbands[].level subbands[].band$ subbands[].samples
     subbands[].entropy subbands[].min subbands[].max subbands[].bits`,
  ],
  ['bank list', 0, Array, 'name$ aliases[]$ source$ note$ encodable?'],
  [
    'bank show 5/3',
    0,
    Object,
    'name$ extension$ steps[].type$ steps[].taps[] steps[].offset steps[].divisor',
  ],
  [
    'bank check 5/3',
    0,
    Object,
    `name$ reconstructs? maxDepth ${filterFields('low')} ${filterFields('high')} moments.analysis
     moments.synthesis moments.exact? bitGrowth codingGain.oneLevel codingGain.sixLevels condition
     jpeg2000.dyadic? jpeg2000.unitGain? liftingCondition rowsOfMemory`,
  ],
  [
    'bank factor taps.json',
    0,
    Array,
    `method$ residual condition largestTap dcGain gains.low gains.high bank.name$ bank.extension$
     bank.steps[].type$ bank.steps[].taps[] bank.steps[].offset`,
  ],
])('%s --json keeps its status and fields', (line, status, kind, fields) => {
  const result = here(`${line} --json`);
  const json = JSON.parse(result.text);
  expect([result.status, json.constructor]).toEqual([status, kind]);
  expect([json].flat().flatMap((object) => fieldsOf(object))).toEqual(including(fields));
});

test('stats --csv keeps its columns in their places', () => {
  expect(here('stats icon.png --bank 5/3 --effort fast --csv').text).toMatch(
    /^file,mean,bank,color,levels,effort,entropy,bpp,bytes,seconds,best,choices,luminanceErrorMean,luminanceErrorPeak\b/,
  );
});

test.each([
  ['--version', 0],
  ['verify noted.iwt', 0],
  ['verify noted.iwt --against icon.png', 1],
  ['decode cut.iwt salvaged.png --partial', 1],
  ['decode reduced.iwt icon.png', 1],
  ['info icon.png', 1],
  ['encode icon.png --effort utmost', 2],
  ['encode', 2],
])('%s exits with %i', (line, status) => {
  expect(here(line).status).toBe(status);
});

test('encode swaps the extension, works at balanced, and keeps the source', () => {
  expect(here('encode icon.png')).toMatchObject({ status: 0, text: '' });
  expect(JSON.parse(here('info icon.iwt --json').text)[0].codings[0].effort).toBe('balanced');
  expect(readFileSync(scratch('icon.png'))).toEqual(readFileSync(fixture('icon.png')));
});

test('decode picks the same name and format for each kind of image', () => {
  const [png, tiff] = [/^.PNG/s, /^(II\*\0|MM\0\*)/];
  const outputs = {
    'color-rct.png': png,
    'depth-1.png': png,
    'depth-15.png': png,
    'depth-4095.pgm': /^P5/,
    'fast-synthetic-palette.png': png,
    'layout-cmyk.tif': tiff,
    'layout-gray-alpha.png': png,
    'layout-rgba16.png': png,
    'palette16.tif': tiff,
    'signed.tif': tiff,
  };
  mkdirSync(scratch('kinds'));
  for (const name of Object.keys(outputs).map((output) => output.slice(0, -4))) {
    copyFileSync(golden(name), scratch('kinds', `${name}.iwt`));
  }
  expect(here('decode kinds --out-dir restored').status).toBe(0);
  expect(readdirSync(scratch('restored')).sort()).toEqual(Object.keys(outputs));
  for (const [name, start] of Object.entries(outputs)) {
    expect(readFileSync(scratch('restored', name), 'latin1')).toMatch(start);
  }
});

test('standard input goes to standard output', () => {
  const { stdout } = here('encode - --effort fast', { input: readFileSync(fixture('icon.png')) });
  expect(here('decode -', { input: stdout }).text).toMatch(/^.PNG/s);
});
