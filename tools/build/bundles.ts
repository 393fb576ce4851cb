// Bundles the command line, the worker and the lab into one file each. Loading their many modules one by one would
// take longer than coding a small image. CommonJS keeps the libraries that are imported lazily, lazy.
import type { BuildOptions } from 'esbuild';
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

export const BUNDLES_STEP: Step = {
  name: 'bundles',
  inputs: ['src', 'tools/build/bundles.ts', 'tools/build/lab-split.ts', 'package-lock.json'],
  outputs: ['dist/cli.cjs', 'dist/worker.cjs', 'dist/lab.cjs'],
  async run() {
    const { build } = await import('esbuild');
    const common: BuildOptions = {
      ...NODE_BUNDLE,
      // Only src/package-file.ts asks where it lies.
      define: { 'import.meta.url': 'moduleUrl' },
      banner: {
        js: "'use strict';const moduleUrl=require('node:url').pathToFileURL(__dirname+'/package-file.js').href;",
      },
    };
    const doors = new Set<string>();
    await build({
      ...common,
      entryPoints: { cli: 'src/cli/main.ts', worker: WORKER_ENTRY },
      outdir: 'dist',
      outExtension: { '.js': '.cjs' },
      plugins: [leaveOutLab(doors)],
    });
    await build({ ...common, ...labBundle(doors), outfile: 'dist/lab.cjs' });
  },
};
