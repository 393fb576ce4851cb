import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { corpusFiles, hasCorpus } from '../../support/corpus.js';
import { hasPython, python, scratchFolder } from '../../support/programs.js';
import { rewrite } from './pages.js';

const scratch = scratchFolder();
const runScript = (name, input) => python(readFileSync(new URL(name, import.meta.url), 'utf8'), input);

/** The warnings, and what tifffile and GDAL see differently once iwt has read and written each file. */
async function complaints(paths) {
  const found = [];
  const pairs = [];
  for (const path of paths) {
    const warnings = [];
    const copy = scratch(`copy-of-${basename(path)}`);
    writeFileSync(copy, await rewrite(readFileSync(path), warnings));
    found.push(...warnings.map((line) => `${basename(path)}: ${line}`));
    pairs.push([path, copy]);
  }
  return [...found, ...compare(pairs)];
}

const compare = (pairs) => JSON.parse(runScript('compare.py', JSON.stringify(pairs)));

describe.skipIf(!['tifffile', 'osgeo'].every(hasPython))(
  'tifffile and GDAL see the same arrays, axes, tags and position',
  () => {
    test('in what comes back of the files that they write', async () => {
      runScript('generate.py', scratch());
      const names = readdirSync(scratch()).sort();
      expect(names.length).toBeGreaterThan(80);
      const lossy = names.filter((name) => name.startsWith('lossy'));
      expect(await complaints(names.map((name) => scratch(name)))).toEqual(
        lossy.map((name) => expect.stringMatching(`^${name}: .* is lossy`)),
      );
      const unlike = compare([[scratch('u1-lzw.tif'), scratch('u1-zstd.tif')]]);
      expect(unlike).toEqual(
        expect.arrayContaining([expect.stringContaining('series'), expect.stringContaining('band 1')]),
      );
    });

    test.skipIf(!hasCorpus)('in what comes back of the corpus', async () => {
      expect(
        await complaints([...corpusFiles('tiff', /\.tif$/), ...corpusFiles('science', /\.tif$/)]),
      ).toEqual([]);
    });
  },
);
