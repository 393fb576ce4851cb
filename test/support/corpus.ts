import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';

const corpus = resolve(process.env.IWT_CORPUS ?? '../shared/corpus');

export const hasCorpus = existsSync(join(corpus, 'peers.csv'));

export const corpusPath = (...parts) => join(corpus, ...parts);

/** The paths in one folder of the corpus; none without the corpus. */
export const corpusFiles = (folder, pattern = /./) =>
  hasCorpus
    ? readdirSync(corpusPath(folder))
        .filter((name) => pattern.test(name))
        .sort()
        .map((name) => corpusPath(folder, name))
    : [];
