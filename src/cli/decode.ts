import { type Command, InvalidArgumentError, Option } from 'commander';
import type { PagesInfo } from '../codec/info.js';
import { type DecodeOptions, MAX_LEVELS } from '../codec/options.js';
import { IwtError } from '../errors.js';
import type { Rectangle } from '../image.js';
import { FORMATS, type Format } from '../io/format.js';
import type { Input } from '../io/input.js';
import { isPacked } from '../pack/is-packed.js';
import type { ConvertFlags, Product, Task } from './convert.js';
import * as shared from './options.js';

interface DecodeFlags extends ConvertFlags, DecodeOptions {
  format?: Format;
  partial?: boolean;
}

export function registerDecode(program: Command): void {
  const command = program
    .command('decode')
    .summary('turn .iwt files back into images')
    .description('Turn a .iwt file back into a PNG, PNM, TIFF or NPY file, or a preview or part of it.')
    .usage('[options] <in> [out]\n       iwt decode [options] --out-dir <dir> <in...>')
    .argument('<paths...>', 'input and output; - is standard input or output')
    .addOption(
      new Option('--format <format>', 'by default from the name, else PNG if it can hold the image').choices(
        FORMATS,
      ),
    )
    .option('--page <n>', 'decode this page only, counted from 0', shared.integer(0))
    .option('--fit <n>', 'shrink with a filter to fit n pixels', shared.integer(1))
    .option('--reduce <n>', 'decode at 1/2^n of the size', shared.integer(0, MAX_LEVELS))
    .option('--region <x,y,w,h>', 'decode this part, in pixels of the full size', parseRegion)
    .option('--gray', 'decode to luminance')
    .option('--partial', 'salvage a cut or damaged file, and exit with 1');
  const examples = shared.examples({
    'write photo.png': 'iwt decode photo.iwt',
    'a thumbnail of one page': 'iwt decode stack.iwt thumbnail.png --page 7 --fit 256',
    'a whole tree, as TIFF': 'iwt decode --format tiff --out-dir restored coded',
  });
  shared.withConvertOptions(command).addHelpText('after', examples).action(run);
}

function parseRegion(text: string): Rectangle {
  const [x, y, width, height] = /^\d+(, ?\d+){3}$/.test(text) ? text.split(',').map(Number) : [];
  if (width > 0 && height > 0) return { x, y, width, height };
  throw new InvalidArgumentError('Give X,Y,W,H as whole numbers, with W and H at least 1.');
}

async function run(paths: string[], flags: DecodeFlags): Promise<void> {
  const [{ convert }, { isIwtName }] = await Promise.all([import('./convert.js'), import('./jobs.js')]);
  await convert(paths, flags, {
    verb: 'decoded',
    takes: isIwtName,
    start: (task) => start(task, flags),
  });
}

async function start(task: Task, flags: DecodeFlags): Promise<Product> {
  const { output, warn, onProgress } = task;
  const [
    { decodeSequence },
    { chooseType, extensionOf, pageBytes, requestedType },
    { countingPixels, openSequence },
  ] = await Promise.all([
    import('../codec/decode.js'),
    import('../io/write-image.js'),
    import('../io/sequences.js'),
  ]);
  const requested = requestedType(output, flags.format);
  const { page, fit, reduce, region, gray, threads, maxPixels } = flags;
  let damaged = false;
  const onDamage = (loss: string): void => {
    damaged = true;
    warn(loss);
  };
  const options = {
    page,
    fit,
    reduce,
    region,
    gray,
    threads,
    maxPixels,
    onProgress,
    mayBlock: true,
    ...(flags.partial && { onDamage }),
  };
  const input =
    !flags.partial && (await isPacked(task.input))
      ? await (await import('../pack/kept-image.js')).imageOfPacked(task.input, options)
      : task.input;
  let decoded = await decodeSequence(input, options);
  const isView = page !== undefined || fit || reduce || region || gray;
  if (isView) decoded = (await import('../io/view-metadata.js')).fitPages(decoded, options, warn);
  const outline = decoded.count === 1 ? undefined : await outlineOf(input);
  const sequence = countingPixels(await openSequence({ ...decoded, count: decoded.count ?? outline?.pages }));
  const later = (sequence.count ?? 1) > 1 ? (outline?.groups ?? [sequence.first]) : [];
  const type = await chooseType(sequence.first, requested, later);
  const finish = (): void => {
    if (damaged) throw new IwtError('damaged', 'the file is damaged; what could be salvaged was written');
  };
  return {
    info: sequence.first,
    extension: extensionOf(type, sequence.first),
    pieces: pageBytes(sequence, type, warn),
    pixels: isView ? undefined : sequence.pixels,
    finish,
  };
}

/** All the pages have a say in the format, so a file is looked through first. Damage is for the decoder to report. */
async function outlineOf(input: Input): Promise<PagesInfo | undefined> {
  if (input.size === undefined) return undefined;
  const [{ readInfo }, { seekableInput }] = await Promise.all([
    import('../codec/info.js'),
    import('../io/input.js'),
  ]);
  return readInfo(seekableInput(await input.seekable())).catch(() => undefined);
}
