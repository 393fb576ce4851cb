// Bundles the command line, the worker and the lab into one file each. Loading their many modules one by one would
// take longer than coding a small image. CommonJS keeps the libraries that are imported lazily, lazy.
import type { BuildOptions } from 'esbuild';
import { writeBytecode } from '../../src/platform/node-bytecode.js';
import { labBundle, leaveOutLab } from './lab-split.js';
import type { Step } from './step.js';

export const WORKER_ENTRY = 'src/codec/threads/worker.ts';

export const NODE_BUNDLE: BuildOptions = {
  bundle: true,
  platform: 'node',
  format: 'cjs',
  packages: 'external',
  external: ['#embedded'],
  supported: { 'dynamic-import': false },
  minifyWhitespace: true,
  lineLimit: 200,
};

/** Only src/package-file.ts asks where it lies. */
const DEFINE = { 'import.meta.url': 'moduleUrl' };
const PRELUDE =
  "'use strict';const moduleUrl=require('node:url').pathToFileURL(__dirname+'/package-file.js').href;";

/** What every run waits for. Each becomes a function in NAME.bundle, its bytecode, and NAME.cjs, which calls it. */
const PROGRAMS = { cli: 'src/cli/main.ts', worker: WORKER_ENTRY };
const PARAMETERS = 'module,require,__dirname';

const starterOf = (name: string): string => `import { loadBundle } from './src/platform/node-bytecode.js';
loadBundle(__dirname + '/${name}.bundle').runInThisContext()(${PARAMETERS});`;

export const BUNDLES_STEP: Step = {
  name: 'bundles',
  inputs: ['src', 'tools/build/bundles.ts', 'tools/build/lab-split.ts', 'package-lock.json'],
  outputs: [
    ...Object.keys(PROGRAMS).flatMap((name) =>
      ['cjs', 'bundle', 'bundle.bytecode'].map((end) => `dist/${name}.${end}`),
    ),
    'dist/lab.cjs',
  ],
  async run() {
    const { build } = await import('esbuild');
    const doors = new Set<string>();
    for (const [name, entry] of Object.entries(PROGRAMS)) {
      const bundle = `dist/${name}.bundle`;
      await build({
        ...NODE_BUNDLE,
        define: DEFINE,
        banner: { js: `(function(${PARAMETERS}){${PRELUDE}` },
        footer: { js: '})' },
        entryPoints: [entry],
        outfile: bundle,
        plugins: [leaveOutLab(doors)],
      });
      writeBytecode(bundle);
      await build({
        ...NODE_BUNDLE,
        stdin: { contents: starterOf(name), resolveDir: '.' },
        outfile: `dist/${name}.cjs`,
      });
    }
    await build({
      ...NODE_BUNDLE,
      define: DEFINE,
      banner: { js: PRELUDE },
      ...labBundle(doors),
      outfile: 'dist/lab.cjs',
    });
  },
};
