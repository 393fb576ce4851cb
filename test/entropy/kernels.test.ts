// The bytes never depend on the kernel. The other tests run on the fastest one; these run on each.
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { bytesOf } from '../../src/base/bytes.js';
import { availableKernels, createKernel } from '../../src/entropy/subbands/kernel.js';
import { fixture, iwt } from '../support/cli.js';
import { decodePatch, encodePatch, randomPatch } from '../support/patches.js';

const available = availableKernels();
const on = (name) => ({ env: { ...process.env, IWT_KERNEL: name } });

describe.each(['avx2', 'avx512'])('%s', (name) => {
  test.runIf(available.includes(name)).each(Array.from({ length: 40 }, (_, seed) => seed))(
    'writes and reads random patch %i as WebAssembly does',
    (seed) => {
      const [native, wasm] = [createKernel(undefined, name), createKernel(undefined, 'wasm')];
      const patch = randomPatch(seed, 250_000);
      const coded = encodePatch(patch, wasm);
      expect(Buffer.compare(encodePatch(patch, native), coded)).toBe(0);
      for (const kernel of [native, wasm]) {
        const { samples } = decodePatch(patch, coded, kernel);
        expect(Buffer.compare(bytesOf(samples), bytesOf(patch.raster.samples))).toBe(0);
      }
    },
  );
});

// `verify` compares each tile with the checksum of the samples that it was made from.
test.each(available.slice(1))('every golden file decodes on %s', { timeout: 400_000 }, (name) => {
  const folders = ['fixtures/golden', 'fixtures/golden-2'];
  const files = folders.flatMap((folder) => readdirSync(folder, { recursive: true }));
  const { status, text } = iwt(['verify', '--json', ...folders], on(name));
  expect(status).toBe(0);
  expect(JSON.parse(text)).toHaveLength(files.filter((path) => path.endsWith('.iwt')).length);
});

test('--help names the kernel in use', () => {
  expect(iwt(['--help'], on('')).text).toContain(`Kernel: ${available[0]} `);
  expect(iwt(['--help'], on('wasm')).text).toContain('Kernel: wasm ');
});

test('a kernel that cannot run is a usage error, whatever the image', () => {
  const { status, errors } = iwt(['encode', fixture('icon.png'), '-'], on('neon'));
  expect([status, errors]).toEqual([2, [expect.stringMatching(/IWT_KERNEL is "neon".*only .*wasm/)]]);
});

test.runIf(process.env.IWT_REQUIRE_NATIVE)('the addon has loaded, if the processor has AVX2', () => {
  expect(available.includes('avx2')).toBe(/\bavx2\b/.test(readFileSync('/proc/cpuinfo', 'utf8')));
});
