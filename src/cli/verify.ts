import type { Command } from 'commander';
import type { RunOptions } from '../codec/options.js';
import { IwtError } from '../errors.js';
import type { ImageStream } from '../image.js';
import * as shared from './options.js';
import { describeError, displayName, reportError, warnAbout } from './report.js';
import { printJson, printLines } from './text.js';

interface VerifyFlags extends RunOptions {
  against?: string;
  quiet?: boolean;
  json?: boolean;
}

export function registerVerify(program: Command): void {
  program
    .command('verify')
    .summary('check .iwt files')
    .description('Decode .iwt files in full and check every checksum, writing nothing.')
    .argument('<files...>', '.iwt files; - is standard input')
    .option('--against <image>', 'also compare with this image, and report the first difference')
    .addOption(shared.threadsOption())
    .addOption(shared.maxPixelsOption())
    .addOption(shared.quietOption())
    .addOption(shared.jsonOption())
    .action(run);
}

async function run(files: string[], flags: VerifyFlags): Promise<void> {
  if (flags.against === '-' && (files.length > 1 || files[0] === '-')) {
    throw new IwtError('invalid-option', 'standard input can be read only once');
  }
  const progress = new (await import('./progress.js')).Progress(flags.quiet);
  const results: { file: string; ok: boolean; error?: string }[] = [];
  for (const [index, file] of files.entries()) {
    progress.begin(displayName(file), index, files.length);
    try {
      await verifyFile(file, { ...flags, onProgress: (share) => progress.advance(share) });
      progress.clear();
      if (!flags.quiet && !flags.json) printLines([`${displayName(file)}: ok`]);
      results.push({ file, ok: true });
    } catch (error) {
      reportError(error, file);
      results.push({ file, ok: false, error: describeError(error) });
    }
  }
  progress.stop();
  if (flags.json) printJson(results);
}

async function verifyFile(
  file: string,
  { against, threads, maxPixels, onProgress }: VerifyFlags,
): Promise<void> {
  const [{ decodeStream }, { exhaust }, { withInput }] = await Promise.all([
    import('../codec/decode.js'),
    import('../io/compare.js'),
    import('../io/input.js'),
  ]);
  await withInput(file, async (input) => {
    const decoded = await decodeStream(input, { threads, maxPixels, onProgress, mayBlock: true });
    await (against === undefined ? exhaust(decoded) : compare(file, decoded, against, maxPixels));
  });
}

async function compare(
  file: string,
  decoded: ImageStream,
  against: string,
  maxPixels?: number,
): Promise<void> {
  const { firstDifference, missingMetadata } = await import('../io/compare.js');
  const { openImage } = await import('../io/read-image.js');
  // Errors are printed under the name of the .iwt file, so those of the image have to say whose they are.
  const blame = (error: unknown): never => {
    throw new IwtError(
      'invalid-image',
      `cannot compare with ${displayName(against)}: ${describeError(error)}`,
    );
  };
  const { info, strips } = await openImage(against, { maxPixels, warn: warnAbout(against) }).catch(blame);
  const iterator = strips[Symbol.asyncIterator]();
  const blaming = { [Symbol.asyncIterator]: () => ({ next: () => iterator.next().catch(blame) }) };
  const difference = await firstDifference(decoded, { info, strips: blaming });
  if (difference) throw new IwtError('damaged', `differs from ${displayName(against)}: ${difference}`);
  const missing = new Set(missingMetadata(decoded.info, info));
  if (missing.size > 0) warnAbout(file)(`it lacks this metadata of the image: ${[...missing].join(', ')}`);
}
