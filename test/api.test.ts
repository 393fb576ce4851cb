// What programs written against a release rely on. Names may be added here, never changed or removed.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as iwt from '../src/index.js';
import { landscape } from '../tools/fixtures/images.js';

test('the exports', () => {
  expect(Object.keys(iwt)).toEqual(expect.arrayContaining(['IwtError', 'decode', 'encode', 'readInfo']));
  expect(JSON.parse(readFileSync('package.json', 'utf8')).exports).toHaveProperty(['.']);
});

test('the fields of readInfo', async () => {
  const image = { ...landscape(70, 50), metadata: [{ name: 'note', data: new Uint8Array(3) }] };
  const file = await iwt.encode(image, { effort: 'fast', bank: '5/3', color: 'mrct', levels: 2, tile: 40 });
  expect(await iwt.readInfo(file)).toMatchObject({
    version: file[4],
    width: 70,
    height: 50,
    layout: 'rgb',
    maxValue: 255,
    signed: false,
    paletteSize: 0,
    metadata: [{ name: 'note', bytes: 3 }],
    tileWidth: 40,
    tileHeight: 40,
    tiles: 4,
    bytes: file.length,
    codings: [
      {
        method: 'wavelet',
        effort: 'fast',
        bank: '5/3',
        color: 'mrct',
        levels: 2,
        reductions: [],
        pixels: 3500,
        bytes: expect.any(Number),
      },
    ],
  });
});

test('errors are IwtErrors with a code', async () => {
  const error = await iwt.decode(Uint8Array.of(1, 2, 3)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(iwt.IwtError);
  expect(error).toMatchObject({ name: 'IwtError', code: 'not-iwt' });
});

test("the manual's examples run against the built package, and let the process end", () => {
  const examples = readFileSync('docs/library.md', 'utf8').matchAll(/```js\r?\n(.*?)```/gs);
  const outputs = [...examples].map(([, input]) =>
    execFileSync(process.execPath, ['--input-type=module'], { input, encoding: 'utf8' }),
  );
  expect(outputs).toEqual(['1024 768 wavelet\n256 192\nnot-iwt\n', '-0.999\n']);
});
