import { resolve } from 'node:path';

/** The folder of test and training images. */
export const corpusFolder = resolve(process.env.IWT_CORPUS ?? '../shared/corpus');
