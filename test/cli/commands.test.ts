import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { decode } from '../../src/codec/decode.js';
import { encode } from '../../src/codec/encode.js';
import { readImage } from '../../src/io/read-image.js';
import { landscape, terrainMap } from '../../tools/fixtures/images.js';
import { fixture, iwt, shell } from '../support/cli.js';
import { corpusPath, hasCorpus } from '../support/corpus.js';
import { bytesOf, parse, serialize } from '../support/image-files.js';
import { hasMagick, magickPixels, scratchFolder } from '../support/programs.js';

const scratch = scratchFolder();
const here = (line, options = {}) => iwt(line.split(' '), { cwd: scratch(), ...options });
const oneLine = (status, pattern) => ({ status, errors: [expect.stringMatching(pattern)] });

const photograph = { ...landscape(96, 64), metadata: [{ name: 'tEXt', data: bytesOf('Title\0Lake') }] };

beforeAll(async () => {
  writeFileSync(scratch('empty.json'), '{}');
  writeFileSync(scratch('lake.png'), await serialize(photograph));
  writeFileSync(scratch('lake.iwt'), await encode(photograph, { effort: 'fast', bank: '5/3', tile: 32 }));
});

describe('encode and decode', () => {
  test('swap the extension, say nothing off a terminal, and replace only with --force', async () => {
    copyFileSync(fixture('scan.png'), scratch('scan.png'));
    expect(here('encode scan.png --verify')).toMatchObject({ status: 0, text: '', errors: [] });
    writeFileSync(scratch('scan.png'), 'older');
    expect(here('decode scan.iwt')).toMatchObject(oneLine(1, /^iwt: scan.iwt: scan.png exists.*--force/));
    const [result] = JSON.parse(here('decode scan.iwt --force --json').text);
    expect(await readImage(scratch('scan.png'))).toEqual(await readImage(fixture('scan.png')));
    expect(result).toEqual({
      file: 'scan.iwt',
      output: 'scan.png',
      width: 160,
      height: 128,
      inputBytes: readFileSync(scratch('scan.iwt')).length,
      outputBytes: readFileSync(scratch('scan.png')).length,
      seconds: expect.any(Number),
    });
  });

  test('work as filters, where --strip and --verify apply too', async () => {
    const line = 'cat lake.png | iwt encode - --effort fast --strip --verify | iwt decode - --format pnm';
    const { status, stdout, errors } = shell(line, scratch());
    expect([status, errors]).toEqual([0, []]);
    expect(await parse(stdout)).toEqual({ ...photograph, metadata: [] });
  });

  test.skipIf(!hasCorpus || !hasMagick).each([
    ['kodim04.png', 'iwt encode --effort fast "$in" k.iwt && iwt decode k.iwt kodim04.png'],
    ['kodim23.png', 'cat "$in" | iwt encode --effort fast - - | iwt decode - - > kodim23.png'],
  ])('%s comes back, by ImageMagick, from: %s', (name, line) => {
    const source = corpusPath('kodak', name);
    expect(shell(`in='${source}'; ${line}`, scratch())).toMatchObject({ status: 0, errors: [] });
    expect(magickPixels(scratch(name)).equals(magickPixels(source))).toBe(true);
  });

  test('--reduce, --region and --gray combine as in the library', async () => {
    const view = { reduce: 1, gray: true, region: { x: 8, y: 4, width: 40, height: 30 } };
    const { stdout } = here('decode lake.iwt - --reduce 1 --gray --region 8,4,40,30');
    expect((await parse(stdout)).samples).toEqual(
      (await decode(readFileSync(scratch('lake.iwt')), view)).samples,
    );
  });

  test("--gray does not pass a palette's transparency off as a grey colour key", async () => {
    const map = { ...terrainMap(8, 8), metadata: [{ name: 'alpha', data: Uint8Array.of(0, 9) }] };
    const { stdout, errors } = here('decode - --gray', { input: await encode(map, { effort: 'fast' }) });
    expect(await parse(stdout)).toMatchObject({ layout: 'gray', maxValue: 255, metadata: [] });
    expect(errors).toEqual([expect.stringContaining('transparency')]);
  });

  test('a cut file gives nothing, or with --partial what survives, and fails either way', async () => {
    const whole = readFileSync(scratch('lake.iwt'));
    writeFileSync(scratch('cut.iwt'), whole.subarray(0, whole.length * 0.7));
    expect(here('decode cut.iwt')).toMatchObject(oneLine(1, /^iwt: cut.iwt: /));
    expect(existsSync(scratch('cut.png'))).toBe(false);
    const { status, errors } = here('decode cut.iwt --partial');
    expect([status, errors[0], errors.at(-1)]).toEqual([
      1,
      expect.stringMatching('warning'),
      expect.stringMatching('salvaged'),
    ]);
    expect((await readImage(scratch('cut.png'))).samples.subarray(0, 96)).toEqual(
      photograph.samples.subarray(0, 96),
    );
  });
});

describe('--out-dir', () => {
  const tree = (folder) => readdirSync(scratch(folder), { recursive: true }).sort();

  test('keeps the tree, takes odd names, and goes on past failures', async () => {
    mkdirSync(scratch('in', 'sub folder'), { recursive: true });
    const images = [
      '#1 é日本.PNG',
      '-dash.png',
      'no extension',
      'sub folder/a.b.png',
      'twin.png',
      'twin.tif',
      'noted.png',
    ];
    for (const name of images) copyFileSync(fixture('icon.png'), scratch('in', name));
    for (const name of ['bad\x1b[31m.png', 'noted.txt', 'old.iwt'])
      writeFileSync(scratch('in', name), 'words');
    const { status, errors } = here('encode --effort fast --out-dir coded in');
    expect(status).toBe(1);
    expect(errors).toEqual([
      expect.stringContaining('in/bad\\u001b[31m.png: not a PNG'),
      expect.stringContaining('in/noted.txt: not a PNG'),
      expect.stringContaining('in/twin.png: it maps to the same output as in/twin.tif'),
      expect.stringContaining('in/twin.tif: it maps to the same output as in/twin.png'),
      expect.stringMatching(/^5 files encoded \(.*\), 1 skipped as already .iwt, 4 failed$/),
    ]);
    expect(here('decode --quiet --out-dir back coded')).toMatchObject({ status: 0, errors: [] });
    expect(tree('back')).toEqual([
      '#1 é日本.png',
      '-dash.png',
      'no extension.png',
      'noted.png',
      'sub folder',
      'sub folder/a.b.png',
    ]);
    expect(await readImage(scratch('back', 'sub folder', 'a.b.png'))).toEqual(
      await readImage(fixture('icon.png')),
    );
  });
});

test('info shows what a file holds, and goes on past one that is no .iwt', () => {
  const { status, text, errors } = here('info lake.png lake.iwt');
  expect({ status, errors }).toEqual(oneLine(1, /^iwt: lake.png: /));
  expect(text).toMatch(
    /^lake.iwt\n.*96x64, rgb, 8 bits\n.*bpp\n.*6 of 32x32\n.*bank 5\/3.*tEXt \(10 bytes\)/s,
  );
  const [report] = JSON.parse(here('info --json -', { input: readFileSync(scratch('lake.iwt')) }).text);
  expect(report).toMatchObject({ file: '-', width: 96, height: 64, bpp: (8 * report.bytes) / (96 * 64) });
});

describe('verify', () => {
  test('tells sound files from altered ones', () => {
    const altered = readFileSync(scratch('lake.iwt'));
    altered[altered.length >> 1] ^= 1;
    writeFileSync(scratch('altered.iwt'), altered);
    const { status, text } = here('verify --json altered.iwt lake.iwt');
    expect([status, JSON.parse(text)]).toEqual([
      1,
      [
        { file: 'altered.iwt', ok: false, error: expect.any(String) },
        { file: 'lake.iwt', ok: true },
      ],
    ]);
  });

  test('--against passes the original and locates a difference', async () => {
    expect(here('verify lake.iwt --against lake.png')).toMatchObject({
      status: 0,
      text: 'lake.iwt: ok\n',
      errors: [],
    });
    const samples = photograph.samples.slice();
    samples[3 * (40 * 96 + 7) + 2] ^= 1;
    const input = await serialize({ ...photograph, samples }, 'pnm');
    expect(here('verify lake.iwt --against -', { input })).toMatchObject(oneLine(1, 'x=7, y=40, channel 2'));
  });
});

test.each([
  ['encode missing.png', 1, 'missing.png: cannot read it: no such file'],
  ['encode lake.png lake.png --force', 1, 'would replace the input'],
  ['encode lake.png out.iwt --max-pixels 100', 1, 'over the limit'],
  ['encode lake.png out.iwt --bank lake.json', 1, 'lake.json: cannot read it'],
  ['encode lake.png out.iwt --bank empty.json', 1, '^iwt: empty.json: '],
  ['encode lake.png out.iwt --color empty.json', 1, '^iwt: empty.json: '],
  ['decode lake.iwt out.pgm', 1, 'PGM cannot hold rgb'],
  ['encode lake.iwt lake.png --force', 2, 'is an image'],
  ['encode lake.png a b', 2, '--out-dir'],
  ['encode lake.png out.iwt --bank unheard-of', 2, 'unheard-of'],
  ['encode lake.png --levels many', 2, 'whole number'],
  ['decode lake.iwt out.png --region 900,0,5,5', 2, 'region'],
  ['encod', 2, 'did you mean encode'],
])('%s exits with %i and one line', (line, status, words) => {
  expect(here(line)).toMatchObject(oneLine(status, words));
  expect(readdirSync(scratch()).filter((name) => /^(out|\.iwt)/.test(name))).toEqual([]);
});
