import type { Command } from 'commander';
import { type EncodeOptions, MAX_TILE_EDGE, MIN_TILE_EDGE } from '../codec/options.js';
import type { RunnerOptions } from '../codec/threads/runner.js';
import { IwtError } from '../errors.js';
import type { Input } from '../io/input.js';
import { statIfPresent } from '../io/paths.js';
import type { PageSequence } from '../page.js';
import { readBankArgument } from './bank-argument.js';
import type { ConvertFlags, Product, Task } from './convert.js';
import { blameFile, isJsonName, nameOrJson } from './json-argument.js';
import * as shared from './options.js';
import { PACK_ADVICE } from './report.js';

interface EncodeFlags extends ConvertFlags, EncodeOptions {
  bank: string;
  color: string;
  strip?: boolean;
  verify?: boolean;
}

const IMAGE_NAME = /\.(png|p[bgpan]m|tiff?|bmp|npy|apng|jpe?g|webp|gif|avif)$/i;

export function registerEncode(program: Command): void {
  const command = program
    .command('encode')
    .summary('compress images to .iwt')
    .description('Compress a PNG, PNM, TIFF, BMP, NPY, JPEG, WebP, GIF or AVIF image to .iwt without loss.')
    .usage('[options] <in> [out]\n       iwt encode [options] --out-dir <dir> <in...>')
    .argument('<paths...>', 'input and output; - is standard input or output')
    .addOption(shared.effortOption().default('balanced'))
    .option(
      '--bank <bank>',
      'a name from "iwt bank list", one such as db4, or a .json file of steps or taps',
      'auto',
    )
    .option('--color <transform>', 'rct, mrct, green, ycocg-r, none, or a .json file', 'auto')
    .addOption(shared.levelsOption())
    .option(
      '--tile <n>',
      'edge of a tile in pixels (default: by size and effort)',
      shared.integer(MIN_TILE_EDGE, MAX_TILE_EDGE),
    )
    .option('--strip', 'drop metadata; transparency stays')
    .option('--verify', 'decode and compare before the file appears');
  const examples = shared.examples({
    'write photo.iwt, and check it': 'iwt encode photo.png --verify',
    'as small as it gets': 'iwt encode -e max stack.tif',
    'a whole tree, going on from where the last run stopped':
      'iwt encode --skip-existing --out-dir coded scans',
  });
  shared.withConvertOptions(command).addHelpText('after', examples).action(run);
}

async function run(paths: string[], flags: EncodeFlags): Promise<void> {
  const [{ convert }, { isIwtName }, { isImage }] = await Promise.all([
    import('./convert.js'),
    import('./jobs.js'),
    import('../io/read-image.js'),
  ]);
  const { effort, levels, tile, threads, maxPixels } = flags;
  const { bank, color } = await readTransforms(flags);
  await convert(paths, flags, {
    verb: 'encoded',
    extension: 'iwt',
    advice: PACK_ADVICE,
    spared: [flags.bank, flags.color].filter(isJsonName),
    takes: (name) => !isIwtName(name),
    converts: isImage,
    start: (task) =>
      start(task, flags, { effort, bank, color, levels, tile, threads, maxPixels, mayBlock: true }),
  });
}

/** A fault in them is no image's, so it is found before the first is read. */
async function readTransforms(flags: EncodeFlags): Promise<Pick<EncodeOptions, 'bank' | 'color'>> {
  const { wantedBank, wantedColor } = await import('../codec/plan.js');
  const [bank, color] = [await readBankArgument(flags.bank), await nameOrJson(flags.color)];
  blameFile(flags.bank, bank, wantedBank);
  blameFile(flags.color, color, wantedColor);
  return { bank, color };
}

async function start(
  task: Task,
  { strip, verify }: EncodeFlags,
  options: EncodeOptions & RunnerOptions,
): Promise<Product> {
  // `iwt encode *.png --force` must not cost the second of two images.
  if (task.output && IMAGE_NAME.test(task.output) && statIfPresent(task.output)) {
    throw new IwtError(
      'invalid-option',
      `the output ${task.output} is an image; use --out-dir to encode both`,
    );
  }
  const [{ encodeSequence }, { countingPixels, openSequence }, read] = await Promise.all([
    import('../codec/encode.js'),
    import('../io/sequences.js'),
    readSource(task, options, strip),
  ]);
  const sequence = countingPixels(await openSequence(read));
  const product = { info: sequence.first, extension: 'iwt', durable: true, pixels: sequence.pixels };
  if (!verify)
    return { ...product, pieces: encodeSequence(sequence, { ...options, onProgress: task.onProgress }) };

  const { fingerprint } = await import('../io/compare.js');
  const source = fingerprint(sequence);
  return {
    ...product,
    pieces: encodeSequence(source, { ...options, onProgress: (share) => task.onProgress(share / 2) }),
    check: (written) =>
      checkDecoding(written, source.digest(), {
        ...options,
        onProgress: (share) => task.onProgress((1 + share) / 2),
      }),
  };
}

async function readSource(
  { input, warn }: Task,
  { maxPixels }: EncodeOptions,
  strip = false,
): Promise<PageSequence> {
  const { parsePages } = await import('../io/read-image.js');
  const sequence = await parsePages(input, { maxPixels, warn });
  if (!strip) return sequence;
  const [{ stripMetadata }, { mapPages }] = await Promise.all([
    import('../io/metadata.js'),
    import('../io/sequences.js'),
  ]);
  return mapPages(sequence, ({ info, strips }) => ({ info: stripMetadata(info), strips }));
}

async function checkDecoding(written: Input, digest: string, options: EncodeOptions): Promise<void> {
  const { decodeSequence } = await import('../codec/decode.js');
  const { fingerprint } = await import('../io/compare.js');
  const { exhaust } = await import('../io/sequences.js');
  const { threads, maxPixels, onProgress } = options;
  const decoded = fingerprint(
    await decodeSequence(written, { threads, maxPixels, onProgress, mayBlock: true }),
  );
  await exhaust(decoded);
  if (decoded.digest() === digest) return;
  throw new IwtError(
    'damaged',
    'the result does not decode to the input and was discarded; keep the original',
  );
}
