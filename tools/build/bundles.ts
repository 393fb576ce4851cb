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

const PARAMETERS = 'module,require,__dirname';
/** Only src/package-file.ts asks where it lies. */
const MODULE_URL = "require('node:url').pathToFileURL(__dirname+'/package-file.js').href";

/** Writes NAME.bundle, which is one function; its bytecode; and NAME.cjs, which loads and calls it. */
async function writeBundle(name: string, options: BuildOptions): Promise<void> {
  const { build } = await import('esbuild');
  const outfile = `dist/${name}.bundle`;
  await build({
    ...NODE_BUNDLE,
    ...options,
    define: { 'import.meta.url': 'moduleUrl' },
    banner: { js: `(function(${PARAMETERS}){'use strict';const moduleUrl=${MODULE_URL};` },
    footer: { js: '})' },
    outfile,
  });
  writeBytecode(outfile);
  const contents = `import { loadBundle } from './src/platform/node-bytecode.js';
    loadBundle(__dirname + '/${name}.bundle').runInThisContext()(${PARAMETERS});`;
  await build({ ...NODE_BUNDLE, stdin: { contents, resolveDir: '.' }, outfile: `dist/${name}.cjs` });
}

export const BUNDLES_STEP: Step = {
  name: 'bundles',
  inputs: ['src', 'tools/build/bundles.ts', 'tools/build/lab-split.ts', 'package-lock.json'],
  outputs: ['cli', 'worker', 'lab'].flatMap((name) =>
    ['cjs', 'bundle', 'bundle.bytecode'].map((ending) => `dist/${name}.${ending}`),
  ),
  async run() {
    const doors = new Set<string>();
    const plugins = [leaveOutLab(doors)];
    await writeBundle('cli', { entryPoints: ['src/cli/main.ts'], plugins });
    await writeBundle('worker', { entryPoints: [WORKER_ENTRY], plugins });
    await writeBundle('lab', labBundle(doors));
  },
};
