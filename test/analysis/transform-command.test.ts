import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { runTransform } from '../../src/cli/transform/run.js';
import { npyHeader, parseNpyHeader } from '../../src/io/npy/header.js';
import { readImage } from '../../src/io/read-image.js';
import { fixture, iwt, shell } from '../support/cli.js';
import { largestGap, randomIntegers } from '../support/planes.js';
import { hasPython, python, scratchFolder } from '../support/programs.js';
import { meanSquaredError, withNoise } from '../support/signals.js';

const path = scratchFolder();

/** Runs the command in this process, and returns what it complained of. */
async function transform(input, output, flags = {}) {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  try {
    await runTransform(path(input), path(output), { force: true, quiet: true, ...flags });
    return write.mock.calls.map(([line]) => line).join('');
  } finally {
    write.mockRestore();
    process.exitCode = undefined;
  }
}

function saveArray(name, kind, shape, items) {
  const header = npyHeader({
    kind,
    shape,
    itemBytes: items.BYTES_PER_ELEMENT,
    bigEndian: false,
    fortranOrder: false,
  });
  writeFileSync(path(name), Buffer.concat([header, new Uint8Array(items.buffer)]));
}

function loadArray(name, Type) {
  const file = new Uint8Array(readFileSync(path(name)));
  return new Type(file.buffer, parseNpyHeader(file).dataOffset);
}

const numpy = (script) =>
  python(`import os, json, numpy as np\nos.chdir(${JSON.stringify(path())})\n${script}`).toString();
const random = randomIntegers(1, 0, 2 ** 16 - 1);
saveArray('signal.npy', 'i', [8], BigInt64Array.of(56n, 40n, 8n, 24n, 48n, 48n, 40n, 16n));

describe('the inverse of unedited bands is exact', () => {
  test.each([
    ['icon.png', {}],
    ['icon.png', { bank: 'db4', color: 'ycocg-r', levels: 2 }],
    ['icon.png', { bank: 'adaptive-update:laplacian' }],
    ['icon.png', { bank: 'SpAT', real: true, undecimated: true, levels: 2 }],
    ['scan.png', { bank: 'adaptive' }],
    ['map.png', { bank: 'median' }],
  ])('for %s under %j', async (name, flags) => {
    writeFileSync(path(name), readFileSync(fixture(name)));
    expect(await transform(name, 'bands.npz', flags)).toBe('');
    expect(await transform('bands.npz', 'back.png', { inverse: true })).toBe('');
    const [back, original] = [await readImage(path('back.png')), await readImage(fixture(name))];
    expect(largestGap(back.samples, original.samples)).toBe(0);
    expect({ ...back, samples: 0 }).toEqual({ ...original, samples: 0 });
  });

  test.each([
    ['a signed signal', 'i', [33], Int16Array.from({ length: 33 }, random)],
    ['one sample', 'u', [1], Uint8Array.of(7)],
    ['doubles, be they tiny or -0', 'f', [6], Float64Array.of(Math.PI, 1e-300, -0, 1e9, 0.1, -2)],
    [
      'floats',
      'f',
      [5, 4],
      Float32Array.from({ length: 20 }, (_, index) => (index % 3) * Math.tan(random())),
    ],
    ['half floats', 'f', [9], Uint16Array.from({ length: 9 }, () => random() & 0xbfff)],
    ['five bands', 'u', [15, 16, 5], Uint16Array.from({ length: 1200 }, random)],
  ])('for %s', async (_, kind, shape, items) => {
    saveArray('array.npy', kind, shape, items);
    await transform('array.npy', 'bands.npz', { bank: '9/7' });
    await transform('bands.npz', 'back.npy', { inverse: true });
    expect(readFileSync(path('back.npy'))).toEqual(readFileSync(path('array.npy')));
  });

  test('for 32 bits, which need real arithmetic', async () => {
    saveArray(
      'wide.npy',
      'u',
      [7],
      Uint32Array.from({ length: 7 }, () => random() * 65537),
    );
    expect(await transform('wide.npy', 'bands.npz')).toMatch(/could outgrow 32 bits.*--real/);
    await transform('wide.npy', 'bands.npz', { real: true });
    await transform('bands.npz', 'back.npy', { inverse: true });
    expect(readFileSync(path('back.npy'))).toEqual(readFileSync(path('wide.npy')));
  });

  test('through pipes', () => {
    const line =
      'iwt transform - - < signal.npy | iwt transform --inverse - - --format npy -q | cmp - signal.npy';
    expect(shell(line, path())).toMatchObject({
      status: 0,
      errors: ['standard input -> standard output: 4 arrays, bank 5/3 (integer), color none, 3 levels'],
    });
  });
});

describe('thresholds', () => {
  // Their differences are half of ours, so their thresholds 4 and 9 are our 8 and 18.
  test.each([
    [8, [59, 43, 11, 27, 45, 45, 37, 13]],
    [18, [51, 51, 19, 19, 45, 45, 37, 13]],
  ])("%i gives la Cour-Harbo and Jensen's Table 2", async (threshold, expected) => {
    await transform('signal.npy', 'haar.npz', { bank: 'haar' });
    await transform('haar.npz', 'kept.npy', { inverse: true, threshold });
    expect(Array.from(loadArray('kept.npy', BigInt64Array), Number)).toEqual(expected);
  });

  test('remove noise from a colour image, and more of it without subsampling', async () => {
    const clean = Uint8Array.from({ length: 48 * 48 * 3 }, (_, i) =>
      Math.floor(i / 3) % 48 > i / 200 + 5 ? 60 : 120 + 30 * (i % 3),
    );
    saveArray('noisy.npy', 'u', [48, 48, 3], Uint8Array.from(withNoise(clean, 10, 1), Math.round));
    const errorLeft = async (undecimated) => {
      await transform('noisy.npy', 'noisy.npz', { undecimated, levels: 3 });
      await transform('noisy.npz', 'clean.npy', { inverse: true, threshold: 30, normalize: true });
      return meanSquaredError(clean, loadArray('clean.npy', Uint8Array));
    };
    const decimated = await errorLeft(false);
    expect(decimated).toBeLessThan(40);
    expect(await errorLeft(true)).toBeLessThan(0.7 * decimated);
  });

  test.skipIf(!hasPython('pywt')).each(['hard', 'soft'])('%s ones agree with PyWavelets', async (mode) => {
    saveArray(
      'waves.npy',
      'f',
      [64],
      withNoise(
        Float64Array.from({ length: 64 }, (_, x) => 3 * Math.sin(x / 5)),
        1,
        2,
      ),
    );
    await transform('waves.npy', 'waves.npz', { bank: 'haar', levels: 4 });
    await transform('waves.npz', 'smooth.npy', {
      inverse: true,
      threshold: 1.5,
      normalize: true,
      soft: mode === 'soft',
    });
    const gap = numpy(`import pywt
low, *details = pywt.wavedec(np.load('waves.npy'), 'haar', level=4)
theirs = pywt.waverec([low] + [pywt.threshold(band, 1.5, '${mode}') for band in details], 'haar')
print(abs(theirs - np.load('smooth.npy')).max())`);
    expect(Number(gap)).toBeLessThan(1e-9);
  });
});

describe.skipIf(!hasPython('numpy'))('NumPy', () => {
  saveArray('rgb.npy', 'u', [6, 9, 3], Uint8Array.from({ length: 162 }, random));

  test('reads the bands, and finds the RCT and the S transform in them', async () => {
    await transform('rgb.npy', 'rgb.npz', { bank: 'S', levels: 1 });
    const report = numpy(`
bands = np.load('rgb.npz')
r, g, b = np.load('rgb.npy').astype(int).transpose(2, 0, 1)
for channel, plane in enumerate([(r + 2 * g + b) // 4, b - g, r - g]):
    across = plane[:, 1::2] - plane[:, :8:2]
    assert (bands[f'c{channel}_HH1'] == across[1::2] - across[::2]).all()
print(json.dumps([bands.files[:4], bands['c2_LL1'].shape, str(bands['c2_LL1'].dtype), json.loads(bytes(bands['iwt']))['bank']]))`);
    expect(JSON.parse(report)).toEqual([['c0_HL1', 'c0_LH1', 'c0_HH1', 'c0_LL1'], [3, 5], 'int32', 'S']);
  });

  test('may save them compressed, in any type and order; what is amiss is named', async () => {
    await transform('rgb.npy', 'rgb.npz', { bank: 'S', levels: 1, color: 'none' });
    numpy(`
bands = dict(np.load('rgb.npz'))
low = bands['c0_LL1']
np.savez_compressed('edited.npz', **{**bands, 'c0_LL1': np.asfortranarray(low + 1000.2).astype('>f4'),
    'c1_HL1': np.asfortranarray(bands['c1_HL1']).astype(np.int64), 'c0_hl1': low})
np.savez('turned.npz', **{**bands, 'c0_LL1': low.T})
np.savez('nan.npz', **{**bands, 'c0_LL1': low * np.nan})
np.savez('bare.npz', c0_LL1=low)
np.savez('short.npz', **{name: band for name, band in bands.items() if name != 'c1_HH1'})`);
    expect(await transform('edited.npz', 'edited.npy', { inverse: true })).toMatch(
      /warning: not used.*: c0_hl1\n$/,
    );
    const expected = loadArray('rgb.npy', Uint8Array).map((value, index) => (index % 3 === 0 ? 255 : value));
    expect(loadArray('edited.npy', Uint8Array)).toEqual(expected);
    const complaint = (name) => transform(`${name}.npz`, 'none.npy', { inverse: true });
    expect(await complaint('turned')).toMatch(/c0_LL1 has the shape \(5, 3\), not \(3, 5\)/);
    expect(await complaint('nan')).toMatch(/c0_LL1 holds NaN/);
    expect(await complaint('bare')).toMatch(/the array iwt is missing/);
    expect(await complaint('short')).toMatch(/c1_HH1 is missing/);
  });
});

describe('errors', () => {
  test('a damaged archive is noticed', async () => {
    await transform('signal.npy', 'good.npz');
    const file = readFileSync(path('good.npz'));
    file[file.indexOf('\n', file.indexOf('shape')) + 1] ^= 1;
    writeFileSync(path('bad.npz'), file);
    expect(await transform('bad.npz', 'none.npy', { inverse: true })).toMatch(/bad.npz: array c0_HL1: /);
    expect(await transform('signal.npy', 'none.npy', { inverse: true })).toMatch(/not a .npz archive/);
  });

  test('of several pages one must be chosen', async () => {
    saveArray('stack.npy', 'u', [2, 5, 6], Uint8Array.from({ length: 60 }, random));
    expect(await transform('stack.npy', 'page.npz')).toMatch(/several pages; choose one with --page/);
    expect(await transform('stack.npy', 'page.npz', { page: 2 })).toMatch(/no page 2: the file has 2/);
    await transform('stack.npy', 'page.npz', { page: 1 });
    await transform('page.npz', 'page.npy', { inverse: true });
    expect(loadArray('page.npy', Uint8Array)).toEqual(loadArray('stack.npy', Uint8Array).subarray(30));
  });

  test.each([
    [['a.npz', '--threshold', '3'], /--threshold needs --inverse/],
    [['a.npy', '--inverse', '--bank', 'S'], /cannot be used with/],
    [['a.png'], /add --inverse/],
  ])('%j is wrong usage', (args, message) => {
    expect(iwt(['transform', 'signal.npy', ...args], { cwd: path() })).toMatchObject({
      status: 2,
      errors: [expect.stringMatching(message)],
    });
  });
});
