// The bytes never depend on the kernel. The other tests run on the fastest one; these run on each.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { beforeAll, describe, expect, test } from 'vitest';
import { bytesOf } from '../../src/base/bytes.js';
import { availableKernels, createKernel, createNativeKernel } from '../../src/entropy/subbands/kernel.js';
import { createSharedMemory } from '../../src/platform/memory.js';
import { compileAddon } from '../../tools/build/native.js';
import { fixture, iwt } from '../support/cli.js';
import { decodePatch, encodePatch, randomPatch } from '../support/patches.js';
import { scratchFolder } from '../support/programs.js';

const available = availableKernels();
const on = (name) => ({ env: { ...process.env, IWT_KERNEL: name } });

function testAgainstWasm(samples, createNative) {
  test.each(Array.from({ length: 40 }, (_, seed) => seed))(
    'writes and reads random patch %i as WebAssembly does',
    (seed) => {
      const [native, wasm] = [createNative(), createKernel(undefined, 'wasm')];
      const patch = randomPatch(seed, samples);
      const coded = encodePatch(patch, wasm);
      expect(Buffer.compare(encodePatch(patch, native), coded)).toBe(0);
      for (const kernel of [native, wasm]) {
        const decoded = decodePatch(patch, coded, kernel);
        expect(Buffer.compare(bytesOf(decoded.samples), bytesOf(patch.raster.samples))).toBe(0);
      }
    },
  );
}

for (const name of ['avx2', 'avx512']) {
  describe.runIf(available.includes(name))(name, () =>
    testAgainstWasm(250_000, () => createKernel(undefined, name)),
  );
}

describe.runIf(available[0] === 'avx2' && existsSync('/usr/include/simde'))('avx512, emulated', () => {
  const scratch = scratchFolder();
  const emulated = () =>
    createNativeKernel(
      createRequire(import.meta.url)(scratch('emulated.node')),
      'avx2',
      createSharedMemory(),
    );
  beforeAll(
    () => compileAddon(scratch('emulated.node'), ['-O2', '-w', '-include', 'test/support/emulate-avx512.h']),
    600_000,
  );

  test('has the wider vectors, to which a small layer is padded', () => {
    const layerEnd = (kernel) => kernel.createLayer(0, 8, 8) && kernel.reserve(0);
    expect(layerEnd(emulated())).toBeGreaterThan(layerEnd(createKernel(undefined, 'avx2')));
  });

  testAgainstWasm(60_000, emulated);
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
