// Compiles the native subband kernel, src/entropy/native, to dist/subbands.node. It is only an accelerator, so where it
// cannot be built, the build goes on without it.
import { execFile } from 'node:child_process';
import { mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import * as layout from '../../src/entropy/subbands/layout.js';
import type { Step } from './step.js';

const SOURCES = 'src/entropy/native';
const OUTPUT = 'dist/subbands.node';

/** The first three make C's arithmetic that of WebAssembly. */
const FLAGS = [
  ...'-ffp-contract=off -fwrapv -fno-strict-aliasing -fno-math-errno -std=gnu11 -O3 -fPIC -fvisibility=hidden -Wall -Wextra'.split(
    ' ',
  ),
  ...Object.entries(layout).map(([name, value]) => `-D${name}=${value}`),
];

const AVX2 = '-mavx2 -mbmi2 -mpopcnt -mlzcnt';

const UNITS = {
  addon: 'addon.c -Inode_modules/node-api-headers/include',
  avx2: `kernel.c -DEXPORTS=AVX2_EXPORTS ${AVX2}`,
  avx512: `kernel.c -DEXPORTS=AVX512_EXPORTS ${AVX2} -mavx512bw -mavx512dq -mavx512vl -mavx512vnni`,
};

/** Node provides the addon's missing symbols when it loads it. */
const LINK_FLAGS = process.platform === 'darwin' ? ['-undefined', 'dynamic_lookup'] : [];

const compile = (args: string[]): Promise<unknown> => promisify(execFile)(process.env.CC ?? 'cc', args);

/** Throws if it fails. */
export async function compileAddon(output: string, extraFlags: string[]): Promise<void> {
  const folder = mkdtempSync(`${output}-`);
  try {
    const objects = Object.keys(UNITS).map((name) => join(folder, `${name}.o`));
    await Promise.all(
      Object.values(UNITS).map((unit, index) =>
        compile([...FLAGS, ...extraFlags, '-c', ...`${SOURCES}/${unit}`.split(' '), '-o', objects[index]]),
      ),
    );
    await compile(['-shared', ...objects, ...LINK_FLAGS, ...extraFlags, '-o', join(folder, 'addon')]);
    // A running program may have the old file mapped.
    renameSync(join(folder, 'addon'), output);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export const NATIVE_STEP: Step = {
  name: 'native',
  inputs: [SOURCES, 'src/entropy/subbands/layout.ts', 'tools/build/native.ts'],
  outputs: [OUTPUT],
  async run() {
    rmSync(OUTPUT, { force: true });
    if (process.arch !== 'x64' || process.platform === 'win32') return;
    const isStrict = process.env.IWT_REQUIRE_NATIVE !== undefined;
    await compileAddon(OUTPUT, isStrict ? ['-Werror'] : []).catch((error: Error) => {
      if (isStrict) throw error;
      console.error(
        'no native kernel was built, so iwt will use WebAssembly; IWT_REQUIRE_NATIVE=1 shows why',
      );
    });
  },
};
