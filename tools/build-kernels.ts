// Compiles each AssemblyScript kernel (src/entropy/kernel/NAME/index.ts) to dist/NAME.wasm.
// Name kernels as arguments to build only those.
import { existsSync, readFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const COMMON_FLAGS = [
  '-O3',
  '--runtime',
  'stub',
  '--noAssert',
  '--disableWarning',
  '201',
  '--use',
  'abort=',
  '--enable',
  'simd',
];

const KERNEL_FLAGS: Record<string, string[]> = {
  // Threads code the streams of one level side by side, in one shared memory.
  subbands: '--enable threads --importMemory --sharedMemory --initialMemory 1 --maximumMemory 65536'.split(
    ' ',
  ),
  synthetic: [],
};

/** TypeScript tools reject decorators on functions, so the kernels end a doc comment with `@inline` instead. */
function readSource(path: string): string | null {
  return existsSync(path) ? readFileSync(path, 'utf8').replace(/@inline\s+\*\//g, '*/ @inline') : null;
}

const requested = process.argv.slice(2);
for (const name of requested.length > 0 ? requested : Object.keys(KERNEL_FLAGS)) {
  const entry = `src/entropy/kernel/${name}/index.ts`;
  const { error } = await asc.main(
    [entry, '--outFile', `dist/${name}.wasm`, '--debug', ...COMMON_FLAGS, ...KERNEL_FLAGS[name]],
    { readFile: readSource, stderr: process.stderr },
  );
  if (error) process.exitCode = 1;
}
