import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { decode, encode } from '../../src/index.js';
import { landscape } from '../../tools/fixtures/images.js';
import { BIN, fixture, iwt } from '../support/cli.js';
import { EFFORTS, expectSameImage } from '../support/codec.js';
import { serialize } from '../support/image-files.js';

describe.each(EFFORTS)('at %s', (effort) => {
  test.each(['scan.png', 'icon.png'])("both of V8's compilers give the same bytes for %s", (name) => {
    const [baseline, optimised] = ['--liftoff-only', '--no-liftoff'].map((flag) =>
      ['adaptive', 'auto'].map((bank) =>
        execFileSync(
          process.execPath,
          [flag, BIN, 'encode', '--effort', effort, '--bank', bank, fixture(name), '-'],
          { env: { ...process.env, IWT_KERNEL: 'wasm' } },
        ),
      ),
    );
    expect(baseline[0].length).toBeGreaterThan(100);
    expect(optimised).toEqual(baseline);
  });

  test.each([undefined, 160])('the number of threads changes nothing with tiles of %s', async (tile) => {
    // Large enough that the work goes to the pool and its bands are shared out.
    const image = effort === 'fast' ? landscape(1000, 700) : landscape(420, 300);
    const files = [];
    for (const threads of [1, 2, 5]) files.push(Buffer.from(await encode(image, { effort, tile, threads })));
    expect(files.map((file) => file.equals(files[0]))).toEqual([true, true, true]);
    for (const threads of [1, 5]) expectSameImage(await decode(files[0], { threads }), image);
  });
});

test.each([
  ['fast', '160', landscape(1000, 700)],
  ['balanced', '4096', landscape(420, 300)],
])(
  'the command codes on its main thread too, at %s with tiles of %s, to the same bytes',
  async (effort, tile, image) => {
    const run = (input, ...args) => {
      const { status, stdout } = iwt(args, { input });
      expect(status).toBe(0);
      return stdout;
    };
    const source = Buffer.from(await serialize(image, 'pnm'));
    const file = await encode(image, { effort, tile: Number(tile) });
    for (const threads of ['1', '2']) {
      expect(
        run(source, 'encode', '-', '--effort', effort, '--tile', tile, '--threads', threads).equals(file),
      ).toBe(true);
      expect(run(file, 'decode', '-', '--format', 'pnm', '--threads', threads).equals(source)).toBe(true);
    }
  },
);

test('calls that overlap do not disturb each other', async () => {
  const images = [1, 2, 3, 4].map((seed) => landscape(60 * seed, 90, seed));
  const files = await Promise.all(images.map((image) => encode(image)));
  for (const [index, image] of (await Promise.all(files.map((file) => decode(file)))).entries())
    expectSameImage(image, images[index]);
});

test('progress rises to 1', async () => {
  const shares = [];
  await encode(landscape(), { tile: 128, onProgress: (share) => shares.push(share) });
  expect(shares.length).toBeGreaterThanOrEqual(6);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBe(1);
});
