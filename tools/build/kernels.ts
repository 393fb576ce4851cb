// Compiles an AssemblyScript kernel, src/entropy/kernel/NAME/index.ts, to dist/NAME.wasm.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Step } from './step.js';

const COMMON_FLAGS =
  '-O3 --debug --runtime stub --noAssert --disableWarning 112 --disableWarning 201 --use abort= --enable simd';

/** A source file and all that it imports, however indirectly. */
function sourcesOf(path: string, found = new Set<string>()): Set<string> {
  if (found.has(path)) return found;
  found.add(path);
  for (const [, module] of readFileSync(path, 'utf8').matchAll(/ from '(\.[^']*)'/g)) {
    sourcesOf(join(dirname(path), `${module}.ts`), found);
  }
  return found;
}

/** TypeScript tools reject decorators on functions, so the kernels end a doc comment with `@inline` instead. */
function readSource(path: string): string | null {
  return existsSync(path) ? readFileSync(path, 'utf8').replace(/@inline\s+\*\//g, '*/ @inline') : null;
}

function kernelStep(name: string, ownFlags = ''): Step {
  const entry = `src/entropy/kernel/${name}/index.ts`;
  const output = `dist/${name}.wasm`;
  const flags = `${COMMON_FLAGS} ${ownFlags}`.trim().split(' ');
  return {
    name,
    inputs: [...sourcesOf(entry), 'tools/build/kernels.ts', 'node_modules/assemblyscript/package.json'],
    outputs: [output],
    async run() {
      const { default: asc } = await import('assemblyscript/asc');
      const { error } = await asc.main([entry, '--outFile', output, ...flags], {
        readFile: readSource,
        stderr: process.stderr,
      });
      if (error) throw error;
    },
  };
}

export const KERNEL_STEPS = [
  // Threads code the streams of one level side by side, in one shared memory.
  kernelStep(
    'subbands',
    '--enable threads --importMemory --sharedMemory --initialMemory 1 --maximumMemory 65536',
  ),
  kernelStep('synthetic', '--importMemory'),
  // Its arrays have fixed sizes, and each index is masked or counted up to one.
  kernelStep('deflate', '--uncheckedBehavior always --maximumMemory 256'),
];
