import { createHash } from 'node:crypto';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { encode } from '../../src/index.js';
import { pack, unpack } from '../../src/node.js';
import { landscape } from '../../tools/fixtures/images.js';
import { packBytes, unpackBytes } from '../../tools/fixtures/pack/in-memory.js';
import { IMAGES, SOURCES } from '../../tools/fixtures/pack/sources.js';
import { BIN, shell } from '../support/cli.js';
import { noiseImage, parse, parseAll, serialize } from '../support/image-files.js';
import { hasProgram, scratchFolder } from '../support/programs.js';

const scratch = scratchFolder();
const here = (line) => shell(line, scratch());
const read = (path) => readFileSync(scratch(path));
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

const png = IMAGES.png();
const { file: packedPng } = await packBytes(png);

function plant(files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(scratch(path)), { recursive: true });
    writeFileSync(scratch(path), content as Buffer);
  }
}

test('a tree comes back with its names, modes, times and empty folders', async () => {
  plant({
    'tree/a.png': png,
    'tree/deep/IM0001': SOURCES.dicom(),
    'tree/deep/Thumbs.db': 'junk',
    'tree/.hidden': '',
    'tree/coded.iwt': await encode(landscape(8, 8)),
    'tree/packed.iwt': packedPng,
  });
  chmodSync(scratch('tree/a.png'), 0o640);
  utimesSync(scratch('tree/a.png'), 1e9, 1e9);
  const { status, errors, text } = here(String.raw`mkdir tree/empty && echo x > $'tree/caf\xe9' &&
    iwt pack -e fast --json --out-dir archive tree && iwt verify -q archive --against tree &&
    iwt unpack -q --out-dir back archive && diff -r tree back`);
  expect([status, errors]).toEqual([
    0,
    [
      expect.stringMatching(
        /^7 files packed in .*: 2 with samples \(.*% saved\), 5 kept as they are \(.*\), 0 failed$/,
      ),
    ],
  ]);
  expect(JSON.parse(text)[1]).toEqual({
    file: 'tree/a.png',
    output: 'archive/a.png.iwt',
    inputBytes: png.length,
    outputBytes: read('archive/a.png.iwt').length,
    sha256: sha256(png),
    pages: 1,
    seconds: expect.any(Number),
  });
  const { mode, mtimeMs } = statSync(scratch('back/a.png'));
  expect([mode & 0o777, mtimeMs]).toEqual([0o640, 1e12]);
});

test('in place, --rm swaps each file for its output, and links and pipes are reported and stay', async () => {
  plant({
    'place/a.png': png,
    'place/coded.iwt': await encode(landscape(8, 8)),
    'place/done.iwt': packedPng,
  });
  const packing = here(
    'ln -s a.png place/link && ln -s place named && mkfifo place/pipe && iwt pack -e fast --rm place named',
  );
  expect(packing.status).toBe(1);
  expect(packing.errors.filter((line) => /not a regular file/.test(line))).toHaveLength(3);
  expect(packing.errors.at(-1)).toMatch(/1 skipped as packed already, 3 failed/);
  expect(readdirSync(scratch('place')).sort()).toEqual([
    'a.png.iwt',
    'coded.iwt.iwt',
    'done.iwt',
    'link',
    'pipe',
  ]);
  const again = here('iwt unpack -q --rm place && iwt unpack --rm place');
  expect([again.status, again.errors]).toEqual([
    0,
    [expect.stringMatching(/^0 files unpacked.* 5 skipped as not packed/)],
  ]);
  expect(readdirSync(scratch('place')).sort()).toEqual(['a.png', 'coded.iwt', 'done', 'link', 'pipe']);
  expect(read('place/a.png')).toEqual(png);
});

test('killed before any step, --rm has lost nothing, and --skip-existing finishes the work', async () => {
  const run = (step, flags = '') =>
    here(
      `KILL_AT=${step} "$NODE" -r ${resolve('test/support/kill-at.cjs')} "$BIN" pack -q -e fast --rm ${flags} killed-${step}`,
    );
  const steps = ['sync-file', 'link', 'sync-folder', 'unlink'];
  for (let step = 1; step <= steps.length + 1; step++) {
    const [source, output] = [`killed-${step}/a.png`, `killed-${step}/a.png.iwt`];
    plant({ [source]: png });
    expect(run(step).text.split(' ').slice(0, -1)).toEqual(steps.slice(0, step - 1));
    expect([source, output].map((path) => existsSync(scratch(path)))).toEqual([step <= 4, step > 2]);
    if (step === 2 || step === 3) {
      expect(here(`iwt pack -q -e fast --rm --skip-existing killed-${step}`).status).toBe(0);
      expect(existsSync(scratch(source))).toBe(false);
    }
    if (step > 1) expect(await unpackBytes(read(output))).toEqual(png);
  }
});

test('nothing is removed for an output that is another file, damaged or no file', () => {
  const damaged = Buffer.from(packedPng).fill(1, packedPng.length - 20, packedPng.length - 10);
  plant({ 'old/a': 'newer', 'old/a.iwt': packedPng, 'old/b': png, 'old/b.iwt': damaged, 'old/c': png });
  const packing = here('ln -s /dev/null old/c.iwt && iwt pack --rm --skip-existing old/a old/b old/c');
  expect(packing.errors.sort()).toEqual([
    expect.stringMatching(/3 failed/),
    'iwt: old/a: not removed, since old/a.iwt holds another file',
    expect.stringMatching(/^iwt: old\/b: not removed, since old\/b.iwt fails: /),
    'iwt: old/c: old/c.iwt is in the way, and is no regular file',
  ]);
  expect(here('iwt unpack --rm --skip-existing old/a.iwt').errors).toEqual([
    'iwt: old/a.iwt: not removed, since old/a holds another file',
  ]);
  expect(here('iwt unpack --rm --force old/b.iwt').status).toBe(1);
  expect(readdirSync(scratch('old')).sort()).toEqual(['a', 'a.iwt', 'b', 'b.iwt', 'c', 'c.iwt']);
  expect(read('old/b')).toEqual(png);
});

test('a file whose start is damaged is not taken for one that was never packed', () => {
  plant({ 'hurt/a.iwt': Buffer.from(packedPng).fill('H', 5, 6) });
  expect(here('iwt unpack hurt').status).toBe(1);
});

test.skipIf(process.platform !== 'linux')('pipes work, also under a limit on addresses', () => {
  plant({ 'piped.png': png });
  const { status, errors, stdout } = here(
    'ulimit -v 8388608; cat piped.png | iwt pack -e fast - | tee piped.iwt | iwt unpack -',
  );
  expect([status, errors, stdout]).toEqual([0, [], png]);
  expect(read('piped.iwt')).toEqual(packedPng);
});

test.skipIf(process.platform !== 'linux')('under that limit the library has a worker rebuild Deflate', () => {
  plant({ 'limited.iwt': packedPng });
  const program = `import('${pathToFileURL('dist/node.js')}').then(({ unpack }) => unpack('limited.iwt', 'limited.png'))`;
  expect(here(`ulimit -v 8388608; "$NODE" -e "${program}"`).errors).toEqual([]);
  expect(read('limited.png')).toEqual(png);
});

describe('the other commands', () => {
  test('info names the source, and verify compares it byte for byte', () => {
    plant({ 'one.iwt': packedPng, 'other.png': Buffer.concat([png, Buffer.of(0)]) });
    const { text, errors } = here('iwt info one.iwt; iwt verify one.iwt --against other.png');
    expect(text).toMatch(new RegExp(`61x47.*a file of ${png.length} bytes.*${sha256(png)}`, 's'));
    expect(errors).toEqual([`iwt: one.iwt: differs from other.png at byte ${png.length}`]);
  });

  test('decode gives a page of a stack, and the image of a file that was kept as it is', async () => {
    const tiny = await serialize(noiseImage({ width: 3, height: 2 }));
    const sources = { stack: IMAGES['tiff-lzw'](), tiny, text: Buffer.from('text') };
    for (const [name, source] of Object.entries(sources))
      plant({ [`${name}.iwt`]: (await packBytes(source)).file });
    const { errors } = here(
      'iwt decode stack.iwt --page 2; iwt decode tiny.iwt --region 0,1,3,1; iwt decode text.iwt',
    );
    expect((await parse(read('stack.png'))).samples).toEqual((await parseAll(sources.stack))[2].samples);
    expect((await parse(read('tiny.png'))).samples).toEqual((await parse(tiny)).samples.subarray(9));
    expect(errors).toEqual(['iwt: text.iwt: this packed file holds no image; use "iwt unpack"']);
  });
});

test('iwt/node packs and unpacks, and replaces nothing unasked', async () => {
  plant({ 'library.png': png });
  const [source, packed, copy] = ['library.png', 'library.iwt', 'copy.png'].map((name) => scratch(name));
  await pack(source, packed, { effort: 'fast', verify: true });
  await unpack(packed, copy);
  expect(read('copy.png')).toEqual(png);
  await expect(unpack(packed, copy)).rejects.toMatchObject({ code: 'io' });
  await expect(unpack(source, copy, { force: true })).rejects.toMatchObject({ code: 'not-iwt' });
  await expect(pack(source, packed, { effort: 'most', force: true })).rejects.toMatchObject({
    code: 'invalid-option',
  });
});

test.skipIf(!hasProgram('parallel'))(
  "the manual's run with GNU parallel packs a tree, and resumes from its log",
  () => {
    const [, example] = /```sh\n(find [^`]*parallel [^`]*)```/.exec(readFileSync('docs/pack.md', 'utf8'));
    const line = `export PATH="$PWD/bin:$PATH" PARALLEL_HOME="$PWD/.parallel"; ${example.replace(/--sshlogin \S+/, '--sshlogin :')}`;
    plant({
      'bin/iwt': `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`,
      'scans/a b.png': png,
      'scans/deep/c': 'c',
      '.parallel/will-cite': '',
    });
    chmodSync(scratch('bin/iwt'), 0o755);
    mkdirSync(scratch('scans/deep/c.iwt'));
    expect(here(line).status).not.toBe(0);
    expect(
      here(`rmdir scans/deep/c.iwt && ${line.replace(/^find.*\n/m, '').replace(/; find.*\n/, '; ')}`).status,
    ).toBe(0);
    expect(here('find scans -type f | sort').text).toBe('scans/a b.png.iwt\nscans/deep/c.iwt\n');
    // The host and the exit status of each job: only the one that failed has run again.
    expect(here('tail -n +2 pack.log | cut -f 2,7 | sort').text).toBe(':\t0\n:\t0\n:\t1\n');
  },
);
