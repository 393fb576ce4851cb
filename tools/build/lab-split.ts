// Keeps the lab out of the codec's bundle. The lab is reached only by `import()`; each such import becomes a look-up in
// a second bundle, which is read only then.
import { relative, resolve } from 'node:path';
import type { BuildOptions, Plugin } from 'esbuild';

/** The lab's modules, by their paths from the root. */
const LAB = /^src\/(analysis\/|banklab\/|cli\/(bank|color|stats|transform)[/.])/;

const sourceOf = (folder: string, path: string): string =>
  relative('.', resolve(folder, path)).replaceAll('\\', '/').replace(/\.js$/, '.ts');

/** For the codec's bundle. It notes in `doors` the modules of the lab that are asked for. */
export function leaveOutLab(doors: Set<string>): Plugin {
  return {
    name: 'leave-out-lab',
    setup(build) {
      build.onResolve({ filter: /^\./ }, ({ path, resolveDir, kind, namespace }) => {
        if (namespace === 'lab') return { path, external: true };
        const source = sourceOf(resolveDir, path);
        if (!LAB.test(source)) return undefined;
        if (kind !== 'dynamic-import')
          return { errors: [{ text: `${source} is of the lab: load it with import()` }] };
        doors.add(source);
        return { path: source, namespace: 'lab' };
      });
      build.onLoad({ filter: /./, namespace: 'lab' }, ({ path }) => ({
        contents: `module.exports = require('./lab.cjs')[${JSON.stringify(path)}]();`,
      }));
    },
  };
}

/** The second bundle. It has its own copy of what it uses of the codec, but must throw the same class of error. */
export function labBundle(doors: Set<string>): BuildOptions {
  const loaders = [...doors].sort().map((door) => `'${door}': () => require('./${door}')`);
  const shareErrors: Plugin = {
    name: 'share-errors',
    setup(build) {
      build.onResolve({ filter: /\/errors\.js$/ }, ({ path, resolveDir }) =>
        sourceOf(resolveDir, path) === 'src/errors.ts' ? { path: './cli.cjs', external: true } : undefined,
      );
    },
  };
  return {
    stdin: { contents: `module.exports = { ${loaders.join(', ')} };`, resolveDir: '.' },
    plugins: [shareErrors],
  };
}
