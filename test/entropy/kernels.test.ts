// The bytes never depend on the kernel: each codes the same images, and decodes what the others wrote.
import { describe, expect, test } from 'vitest';
import { availableKernels, createKernel } from '../../src/entropy/subbands/kernel.js';
import { decodePatch, encodePatch, randomPatch } from '../support/patches.js';

const natives = availableKernels().filter((name) => name !== 'wasm');
const wasm = createKernel(undefined, 'wasm');

describe.each(['avx2', 'avx512'])('%s', (name) => {
  test.skipIf(!natives.includes(name)).each(Array.from({ length: 60 }, (_, seed) => seed))(
    'agrees with WebAssembly on random patch %i',
    (seed) => {
      const native = createKernel(undefined, name);
      const patch = randomPatch(seed);
      const coded = encodePatch(patch, wasm);
      expect(Buffer.compare(encodePatch(patch, native), coded)).toBe(0);
      for (const kernel of [native, wasm])
        expect(Buffer.compare(bytesOf(decodePatch(patch, coded, kernel)), bytesOf(patch.raster))).toBe(0);
    },
  );
});

const bytesOf = ({ samples }) => new Uint8Array(samples.buffer);
