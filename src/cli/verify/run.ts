import { decodeSequence } from '../../codec/decode.js';
import type { RunOptions } from '../../codec/options.js';
import { IwtError } from '../../errors.js';
import { comparePages } from '../../io/compare.js';
import { type Input, openInput, withInput } from '../../io/input.js';
import { parsePages } from '../../io/read-image.js';
import { exhaust, mapPages } from '../../io/sequences.js';
import { isPacked } from '../../pack/is-packed.js';
import type { PageSequence } from '../../page.js';
import { runJobs } from '../batch.js';
import { findIwtFiles, isFolder } from '../jobs.js';
import { Progress } from '../progress.js';
import { describeError, displayName, note, PACK_ADVICE, warnAbout } from '../report.js';
import { counted, printJson, printLines } from '../text.js';
import { type Pair, pairWithTree } from './pairs.js';

interface VerifyFlags extends RunOptions {
  against?: string;
  quiet?: boolean;
  json?: boolean;
}

export async function runVerify(paths: string[], flags: VerifyFlags): Promise<void> {
  const { against, threads, maxPixels, quiet, json } = flags;
  const sources = findIwtFiles(paths);
  if (against === '-' && (sources.length > 1 || paths[0] === '-'))
    throw new IwtError('invalid-option', 'standard input can be read only once');
  const hasFolder = paths.some(isFolder);
  const pairs: Pair[] =
    against !== undefined && isFolder(against)
      ? await pairWithTree(sources, against, hasFolder)
      : sources.map((source) => ({ ...source, original: against }));
  const progress = new Progress(quiet);
  const results = await runJobs(pairs, progress, async (pair, onProgress) => {
    await withInput(pair.input, (input) => verifyFile(input, pair, { threads, maxPixels, onProgress }));
    progress.clear();
    if (!quiet && !json) printLines([`${displayName(pair.input)}: ok`]);
    return { file: pair.input };
  });
  const failed = results.filter((result) => 'error' in result).length;
  if (hasFolder && (failed > 0 || !quiet))
    note(`${counted(results.length - failed, 'file')} ok, ${failed} failed`);
  if (json)
    printJson(results.map(({ file, ...failure }) => ({ file, ok: !('error' in failure), ...failure })));
}

async function verifyFile(input: Input, { input: file, original }: Pair, options: RunOptions): Promise<void> {
  if (await isPacked(input)) await (await import('./packed.js')).verifyPacked(input, original, options);
  else {
    const decoded = await decodeSequence(input, { ...options, mayBlock: true });
    await (original === undefined ? exhaust(decoded) : compare(file, decoded, original, options));
  }
  input.checkUnchanged();
}

async function compare(
  file: string,
  decoded: PageSequence,
  original: string,
  { maxPixels }: RunOptions,
): Promise<void> {
  // Errors are printed under the name of the .iwt file, so those of the image have to say whose they are.
  const blame = (error: unknown): never => {
    throw new IwtError(
      'invalid-image',
      `cannot compare with ${displayName(original)}: ${describeError(error)}`,
    );
  };
  const blaming = <Item>(items: AsyncIterable<Item>): AsyncIterable<Item> => {
    const iterator = items[Symbol.asyncIterator]();
    return { [Symbol.asyncIterator]: () => ({ next: () => iterator.next().catch(blame) }) };
  };
  const input = await Promise.resolve(original).then(openInput).catch(blame);
  try {
    const { pages } = await parsePages(input, { maxPixels, warn: warnAbout(original, PACK_ADVICE) }).catch(
      blame,
    );
    const theirs = mapPages({ pages: blaming(pages) }, ({ info, strips }) => ({
      info,
      strips: blaming(strips),
    }));
    const { difference, missing } = await comparePages(decoded, theirs);
    if (difference) throw new IwtError('damaged', `differs from ${displayName(original)}: ${difference}`);
    if (missing.size > 0) warnAbout(file)(`it lacks this metadata of the image: ${[...missing].join(', ')}`);
  } finally {
    input.close();
  }
}
