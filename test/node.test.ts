import { execFileSync } from 'node:child_process';
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import sharp from 'sharp';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { pack, readImage, readPages, unpack, writeImage } from '../src/node.js';
import { BIN, fixture } from './support/cli.js';
import { noiseImage } from './support/image-files.js';
import { hasPython, python, scratchFolder } from './support/programs.js';

const scratch = scratchFolder();
const image = noiseImage({});

test('pages are written as they come, and read one at a time', async () => {
  const floats = {
    width: 2,
    height: 1,
    layout: 'gray',
    maxValue: Infinity,
    float: 32,
    samples: Float32Array.of(0.5, -0),
  };
  await writeImage(pathToFileURL(scratch('two.tif')), [image, floats].values());
  const pages = [];
  for await (const page of readPages(scratch('two.tif'))) pages.push(page);
  expect(pages).toMatchObject([image, floats]);
  await expect(readImage(scratch('two.tif'))).rejects.toMatchObject({ code: 'unsupported' });
  await expect(writeImage(scratch('two.tif'), image)).rejects.toThrow('exists');
});

test('a loss is never silent', async () => {
  await writeImage(scratch('noted'), image, { format: 'png' });
  appendFileSync(scratch('noted'), 'notes');
  const [emitted, onWarning] = [vi.spyOn(process, 'emitWarning').mockReturnValue(), vi.fn()];
  await readImage(scratch('noted'));
  await readImage(scratch('noted'), { onWarning });
  expect([emitted.mock.calls, onWarning.mock.calls]).toEqual([
    [[expect.stringMatching(/noted: 5 bytes/), 'IwtWarning']],
    [[expect.stringMatching(/^5 bytes/)]],
  ]);
  emitted.mockRestore();
});

test.each([
  ['invalid-option', 'out.dat', image],
  ['invalid-image', 'out.png', { ...image, height: 8 }],
  ['invalid-image', 'out.png', []],
  ['unsupported', 'out.png', [image, image]],
])('a write fails as %s and leaves nothing (%#)', async (code, name, pages) => {
  await expect(writeImage(scratch(name), pages)).rejects.toMatchObject({ code });
  expect(existsSync(scratch(name))).toBe(false);
});

test('pack and unpack give back the file and its mode, and never replace the source', async () => {
  const bytes = readFileSync(fixture('icon.png'));
  const [source, packed, back] = ['icon.png', 'icon.png.iwt', 'back.png'].map((name) => scratch(name));
  writeFileSync(source, bytes, { mode: 0o600 });
  await expect(pack(source, packed, { effort: 'huge' })).rejects.toMatchObject({ code: 'invalid-option' });
  await expect(pack(source, source, { force: true })).rejects.toThrow('replace the input');
  await pack(source, packed, { effort: 'fast' });
  await unpack(packed, back);
  expect([readFileSync(back), statSync(back).mode]).toEqual([bytes, statSync(source).mode]);
});

describe.skipIf(process.platform === 'win32')("the manual's examples", () => {
  const manual = readFileSync('docs/node.md', 'utf8');
  const examples = (language) =>
    [...manual.matchAll(RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, code]) => code);

  beforeAll(() => {
    mkdirSync(scratch('node_modules'));
    symlinkSync(resolve('.'), scratch('node_modules', 'iwt'));
    symlinkSync(resolve('node_modules/sharp'), scratch('node_modules', 'sharp'));
    symlinkSync(BIN, scratch('iwt'));
    writeFileSync(scratch('photo.png'), readFileSync(fixture('landscape.png')));
  });

  test('run in Node, against the built package', async () => {
    for (const input of examples('js'))
      execFileSync(process.execPath, ['--input-type=module'], { input, cwd: scratch() });
    expect(readFileSync(scratch('same.png')).equals(readFileSync(scratch('photo.png')))).toBe(true);
    const pixels = (name) => sharp(scratch(name));
    expect(
      (await pixels('copy.tif').raw().toBuffer()).equals(await pixels('photo.png').raw().toBuffer()),
    ).toBe(true);
    expect(await pixels('small.webp').raw().toBuffer()).toEqual(
      await pixels('photo.png').resize(64).raw().toBuffer(),
    );
  });

  test.skipIf(!hasPython('numpy'))('run in Python', () => {
    const setting = `import os; os.chdir('${scratch()}'); os.environ['PATH'] = '${scratch()}${delimiter}' + os.environ['PATH']\n`;
    expect(python(setting + examples('python')[0]).toString()).toBe('True\n');
  });
});
