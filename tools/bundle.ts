// Bundles the command line and the worker into one file each. Loading their many modules one by one would
// take longer than coding a small image. CommonJS keeps the libraries that are imported lazily, lazy.
import { build } from 'esbuild';

await build({
  entryPoints: { cli: 'src/cli/main.ts', worker: 'src/codec/threads/worker.ts' },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  format: 'cjs',
  packages: 'external',
  supported: { 'dynamic-import': false },
  minifyWhitespace: true,
  lineLimit: 200,
  define: { 'import.meta.url': 'moduleUrl' },
  banner: { js: "'use strict';const moduleUrl=require('node:url').pathToFileURL(__filename).href;" },
});
