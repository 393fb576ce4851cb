import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { decode, readInfo } from '../../src/index.js';
import { listBanks } from '../../src/wavelet/index.js';
import { FORMAT_1_CASES } from '../../tools/fixtures/golden/format-1.js';
import { hashImage } from '../../tools/fixtures/hash-image.js';
import { EFFORTS } from '../support/codec.js';

const read = (name) => readFileSync(`fixtures/golden/${name}`);
const hashes = JSON.parse(read('hashes.json'));
const names = Object.keys(hashes);

test.each(names)('%s decodes to its recorded hash', async (name) => {
  expect(hashImage(await decode(read(name)))).toBe(hashes[name]);
});

test('every case has a file of format 1, and every file a hash', () => {
  expect(names.toSorted()).toEqual(FORMAT_1_CASES.map(([name]) => `${name}.iwt`).sort());
  expect(names.filter((name) => read(name)[4] !== 1)).toEqual([]);
  expect(readdirSync('fixtures/golden').sort()).toEqual([...names, 'hashes.json'].sort());
});

test('the golden files cover every model, bank, colour transform, layout and reduction', async () => {
  const laterBanks = readdirSync('fixtures/golden-2', { recursive: true })
    .filter((path) => /bank-.*\.iwt$/.test(path))
    .map((path) => `../golden-2/${path}`);
  const infos = await Promise.all([...names, ...laterBanks].map((name) => readInfo(read(name))));
  const codings = infos.flatMap((info) => info.codings);
  const expectAll = (found, wanted) => expect(found).toEqual(expect.arrayContaining(wanted));
  expectAll(
    codings.map(({ method, effort }) => [method, effort]),
    [
      ['stored', undefined],
      ...EFFORTS.flatMap((effort) => [
        ['wavelet', effort],
        ['synthetic', effort],
      ]),
    ],
  );
  expectAll(
    codings.map(({ bank }) => bank),
    listBanks().flatMap(({ name, encodable }) => (encodable ? [name] : [])),
  );
  expectAll(
    codings.map(({ color }) => color),
    ['rct', 'mrct', 'green', 'none', 'mean'],
  );
  expectAll(
    codings.flatMap(({ reductions }) => reductions),
    ['constant', 'equals', 'packed'].map((word) => expect.stringContaining(word)),
  );
  expect(new Set(infos.map(({ layout }) => layout)).size).toBe(7);
  expect(infos.some(({ tiles }) => tiles > 1)).toBe(true);
  expect(infos.some((info) => info.tiles === 1 && info.codings.length > 1)).toBe(true);
});

test.each([
  ['balanced-1.bin', '4d53414c21a90b5dc5f8d153150dc7563aae62c8861b6a040a868ed2dbd423f2'],
  ['max-1.bin', '386a35b35deed986413e05805150acb60493604864735a0da5e493c8cbf34483'],
  ['balanced-2.bin', '328d37b8c9c25d205cf03423efb91f197fb8ac995c5bb91d49d96bb166f65694'],
  ['max-2.bin', '9ed5b0d738b41ebb5dc383a831da347b0027536afbb34641a3f591b339647100'],
])('the released weights %s have not changed', (name, hash) => {
  expect(
    createHash('sha256')
      .update(readFileSync(`src/entropy/weights/${name}`))
      .digest('hex'),
  ).toBe(hash);
});

test("the specification's example decodes to its image", async () => {
  const [, dump] = readFileSync('docs/format.md', 'utf8').match(/```dump\r?\n(.*?)```/s);
  const hex = dump.split('\n').map((line) => line.slice(0, 16).replaceAll(' ', ''));
  expect([...(await decode(Buffer.from(hex.join(''), 'hex'))).samples]).toEqual([
    10, 12, 15, 19, 11, 14, 18, 20,
  ]);
});
