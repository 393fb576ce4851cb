// Builds what runs away from the package's files: in a browser, or in a program that a bundler has made.
//
//   dist/web/index.js       the library for browsers, which imports nothing from outside dist/web
//   dist/web/embedded.js    its `#embedded`: the worker, and a module in dist/web/assets for each asset
//   dist/embedded.js        Node's `#embedded`: the same assets, and a worker of its own
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, posix, resolve } from 'node:path';
import type { BuildOptions, Metafile, Plugin } from 'esbuild';
import { NODE_BUNDLE, WORKER_ENTRY } from './bundles.js';
import { KERNEL_STEPS } from './kernels.js';
import type { Step } from './step.js';

const WEIGHTS = 'src/entropy/weights';
const KERNELS = KERNEL_STEPS.flatMap(({ outputs }) => outputs);

/** For a bundle that holds the worker and all the assets itself. */
export const INLINE = { path: resolve('dist/web/embedded.js'), external: false };

/** `embedded` is what `#embedded` stands for. */
function browserHost(embedded: { path: string; external: boolean }): Plugin {
  return {
    name: 'browser host',
    setup({ onResolve }) {
      onResolve({ filter: /^#embedded$/ }, () => embedded);
      onResolve({ filter: /^\.\/node\.js$/ }, ({ resolveDir }) =>
        resolveDir === resolve('src/platform') ? { path: resolve(resolveDir, 'browser.ts') } : undefined,
      );
    },
  };
}

export function browserBundle(embedded = { path: './embedded.js', external: true }): BuildOptions {
  return {
    bundle: true,
    platform: 'browser',
    target: 'es2022',
    minify: true,
    lineLimit: 200,
    plugins: [browserHost(embedded)],
  };
}

/** The licences of iwt and of the packages that a bundle has taken in. */
function licencesOf({ inputs }: Metafile): string {
  const packages = new Set(Object.keys(inputs).flatMap((path) => path.match(/.*node_modules\/[^/]+/) ?? []));
  const texts = [...packages].map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${basename(folder)}\n\n${readFileSync(`${folder}/${file}`, 'utf8')}`;
  });
  return [`iwt\n\n${readFileSync('LICENSE', 'utf8')}`, ...texts].join('\n');
}

export async function bundleToText(entry: string, options: BuildOptions): Promise<string> {
  const { build } = await import('esbuild');
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: [entry],
    write: false,
    metafile: true,
  });
  return `${outputFiles[0].text}/*!\n${licencesOf(metafile)}*/\n`;
}

function writeTextModule(path: string, text: string): string {
  writeFileSync(path, `export default ${JSON.stringify(text)};\n`);
  return path;
}

function writeTable(path: string, modules: Record<string, string>): void {
  const entries = Object.entries(modules).map(
    ([name, module]) => `  '${name}': () => import('./${posix.relative(dirname(path), module)}'),\n`,
  );
  writeFileSync(path, `export const MODULES = {\n${entries.join('')}};\n`);
}

async function writeEmbedded(): Promise<void> {
  const assets: Record<string, string> = {};
  for (const path of [...KERNELS, ...readdirSync(WEIGHTS).map((name) => `${WEIGHTS}/${name}`)]) {
    const module = `dist/web/assets/${basename(path).replace('.', '-')}.js`;
    assets[basename(path)] = writeTextModule(module, readFileSync(path, 'base64'));
  }
  const workers = {
    'dist/web': browserBundle(),
    dist: { ...NODE_BUNDLE, packages: 'bundle' as const, define: { 'import.meta.url': 'undefined' } },
  };
  for (const [folder, options] of Object.entries(workers)) {
    const worker = writeTextModule(`${folder}/worker-text.js`, await bundleToText(WORKER_ENTRY, options));
    writeTable(`${folder}/embedded.js`, { ...assets, worker });
  }
}

export const WEB_STEP: Step = {
  name: 'web',
  inputs: ['src', 'tools/build', 'package-lock.json'],
  outputs: ['dist/web/index.js', 'dist/embedded.js'],
  async run() {
    rmSync('dist/web', { recursive: true, force: true });
    mkdirSync('dist/web/assets', { recursive: true });
    await writeEmbedded();
    const { build } = await import('esbuild');
    const { metafile } = await build({
      ...browserBundle(),
      entryPoints: ['src/index.ts', 'src/wavelet.ts'],
      outdir: 'dist/web',
      format: 'esm',
      splitting: true,
      metafile: true,
    });
    writeFileSync('dist/web/LICENSES.txt', licencesOf(metafile));
  },
};
