// What the library does for a caller who is careless, impatient, or has only a Blob.
import { describe, expect, test } from 'vitest';
import { decode, decodePages, encode, IwtError, readInfo, toImageData } from '../../src/index.js';
import { landscape } from '../../tools/fixtures/images.js';
import { cropOf, expectSameImage, noiseOf } from '../support/codec.js';
import { runScript } from '../support/script.js';

const FAST = { effort: 'fast' };
const photo = landscape(96, 64);
const file = await encode(photo, { ...FAST, tile: 32 });
const noise = noiseOf(288, 288, 'rgb', 255);

describe('memory that is reused right after the call', () => {
  test.each([
    ['an image', (image) => image],
    ['a list of pages', (image) => [image]],
  ])('does not reach %s', async (_, wrap) => {
    const draw = () => ({
      ...noiseOf(40, 30, 'palette', 3),
      palette: Uint8Array.from({ length: 12 }, (_, index) => 20 * index),
      metadata: [{ name: 'note', data: Uint8Array.of(1, 2, 3) }],
    });
    const image = { ...draw(), samples: Buffer.from(draw().samples) };
    const encoding = encode(wrap(image), FAST);
    for (const array of [image.samples, image.palette, image.metadata[0].data]) array.fill(0);
    expectSameImage(await decode(await encoding), draw());
  });

  test('does not reach a file', async () => {
    const bytes = Buffer.from(file);
    const [image, info] = [decode(bytes), readInfo(bytes)];
    bytes.fill(0);
    expectSameImage(await image, photo);
    expect(await info).toMatchObject({ width: 96, tiles: 6 });
  });
});

test.each([
  ['an ArrayBuffer', file.slice().buffer],
  ['a Blob', new Blob([file])],
  ['a view inside a larger buffer', Uint8Array.of(9, ...file, 9).subarray(1, -1)],
])('the file may be %s', async (_, input) => {
  expectSameImage(await decode(input), photo);
  expect(await readInfo(input)).toEqual(await readInfo(file));
});

test('of a Blob only the tiles of the region are read', async () => {
  const blob = new Blob([await encode(noise, { ...FAST, tile: 96 })]);
  let bytesRead = 0;
  blob.slice = (start, end) => {
    bytesRead += end - start;
    return Blob.prototype.slice.call(blob, start, end);
  };
  const region = { x: 200, y: 200, width: 50, height: 50 };
  expectSameImage(await decode(blob, { region }), cropOf(noise, region));
  expect(bytesRead).toBeLessThan(blob.size / 8);
});

test('a Blob that is cut, or cannot be read, gives a typed error', async () => {
  await expect(decode(new Blob([file.subarray(0, -9)]))).rejects.toMatchObject({ code: 'damaged' });
  const gone = Object.assign(new Blob([file]), {
    slice: () => ({ arrayBuffer: () => Promise.reject(new Error()) }),
  });
  await expect(decode(gone)).rejects.toMatchObject({ code: 'io' });
});

test.each([
  ['no file', () => decode(), 'invalid-option'],
  ['a path for a file', () => decode('a.iwt'), 'invalid-option'],
  ['a list for a file', () => readInfo([1, 2]), 'invalid-option'],
  ['null for a file', () => decodePages(null).next(), 'invalid-option'],
  ['null for options', () => decode(file, null), 'invalid-option'],
  ['a word for options', () => encode(photo, 'fast'), 'invalid-option'],
  ['a symbol for a number', () => decode(file, { reduce: Symbol('two') }), 'invalid-option'],
  ['a number for onProgress', () => encode(photo, { onProgress: 1 }), 'invalid-option'],
  ['true for onDamage', () => decode(file, { onDamage: true }), 'invalid-option'],
  ['a controller for a signal', () => decode(file, { signal: new AbortController() }), 'invalid-option'],
  ['a number for a bank', () => encode(photo, { bank: 5 }), 'invalid-transform'],
  ['null for a colour transform', () => encode(photo, { color: null }), 'invalid-transform'],
  ['no image', () => encode(), 'invalid-image'],
  ['a path for an image', () => encode('a.png'), 'invalid-image'],
  ['bytes for an image', () => encode(file), 'invalid-image'],
  ['no samples', () => encode({ ...photo, samples: undefined }), 'invalid-image'],
  ['a list for samples', () => encode({ ...photo, samples: [...photo.samples] }), 'invalid-image'],
  ['an object for metadata', () => encode({ ...photo, metadata: { note: 'x' } }), 'invalid-image'],
  ['null for a block', () => encode({ ...photo, metadata: [null] }), 'invalid-image'],
  ['a file to show', async () => toImageData(file), 'invalid-image'],
])('%s is an IwtError', async (_, call, code) => {
  const error = await call().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(IwtError);
  expect(error.code).toBe(code);
});

describe('a signal', () => {
  test('that has aborted stops the call before it starts', async () => {
    const signal = AbortSignal.abort('enough');
    await expect(decode(file, { signal })).rejects.toBe('enough');
    await expect(encode(photo, { signal })).rejects.toBe('enough');
  });

  test('rejects the call while a worker is in the middle of a tile, and the pool goes on', async () => {
    const controller = new AbortController();
    const shares = [];
    const onProgress = (share) => {
      shares.push(share);
      controller.abort('enough');
    };
    const options = { effort: 'max', bank: 'adaptive', threads: 1 };
    await expect(encode(noise, { ...options, onProgress, signal: controller.signal })).rejects.toBe('enough');
    expect(shares).toHaveLength(1);
    expect(shares[0]).toBeLessThan(1);
    expectSameImage(await decode(await encode(photo, options)), photo);
  });
});

test('an onProgress that throws or rejects fails the call, not the process', () => {
  const output = runScript(`
    const image = { width: 320, height: 320, layout: 'gray', maxValue: 255, samples: new Uint8Array(320 * 320).map((_, i) => i ** 1.5) };
    const fail = () => { throw new Error('from the caller'); };
    for (const onProgress of [fail, async () => fail()])
      await iwt.encode(image, { effort: 'max', bank: 'adaptive', threads: 1, onProgress }).catch(({ message }) => console.log(message));
  `);
  expect(output).toBe('from the caller\nfrom the caller\n');
});

test('a reduced decode of tiles off the grid is left to the workers', async () => {
  const unaligned = await encode(landscape(480, 360), { tile: 121, levels: 4 });
  const script = `
    let workers = 0;
    process.on('worker', () => workers++);
    await iwt.decode(Buffer.concat(await process.stdin.toArray()), { reduce: 4, threads: 1 });
    console.log(workers);
  `;
  expect(runScript(script, unaligned)).toBe('1\n');
});

test('little work starts few threads, however many are allowed', () => {
  const output = runScript(`
    let workers = 0;
    process.on('worker', () => workers++);
    await iwt.encode({ width: 640, height: 640, layout: 'gray', maxValue: 255, samples: new Uint8Array(640 * 640) }, { threads: 64, tile: 64 });
    console.log(workers);
  `);
  expect(output).toBe('9\n');
});

test('many small images take turns with the same WebAssembly memories', () => {
  const output = runScript(`
    let memories = 0;
    WebAssembly.Memory = class extends WebAssembly.Memory {
      constructor(limits) { super(limits); memories++; }
    };
    const samples = new Uint8Array(16 * 16).map((_, i) => i % 7);
    const icon = { width: 16, height: 16, layout: 'gray', maxValue: 255, samples };
    for (const count of [1, 20]) {
      for (let index = 0; index < count; index++) await iwt.decode(await iwt.encode(icon, { effort: 'fast' }));
      console.log(memories);
    }
  `);
  const [first, later] = output.trim().split('\n').map(Number);
  expect(first).toBeGreaterThan(0);
  expect(later).toBe(first);
});
