import { type Command, InvalidArgumentError, Option } from 'commander';
import { MAX_LEVELS } from '../codec/options.js';
import { FORMATS } from '../io/format.js';
import { examples, forceOption, integer, maxPixelsOption, quietOption } from './options.js';
import { realOption, undecimatedOption } from './transform/options.js';

export function registerTransform(program: Command): void {
  const forwardOnly = ['bank', 'color', 'levels', 'real', 'undecimated', 'page'];
  program
    .command('transform')
    .summary('turn an image into wavelet coefficients, and back')
    .description('Write the bands of an image or a signal to a NumPy .npz, or with --inverse turn them back.')
    .usage('[options] <image> <out.npz>\n       iwt transform --inverse [options] <in.npz> <image>')
    .argument('<in>', 'an image or a .npy array, or with --inverse a .npz; - is standard input')
    .argument('<out>', 'a .npz, or with --inverse an image or a .npy; - is standard output')
    .option('--bank <bank>', 'a name from "iwt bank list", one such as db4, or a .json file (default: 5/3)')
    .option('--color <transform>', 'a name or a .json file (default: rct for RGB, otherwise none)')
    .option('--levels <n>', 'wavelet levels (default: 5)', integer(0, MAX_LEVELS))
    .addOption(realOption())
    .addOption(undecimatedOption())
    .option('--page <n>', 'the page to take, counted from 0', integer(0))
    .addOption(new Option('--inverse', 'from coefficients to samples').conflicts(forwardOnly))
    .option('--threshold <t>', 'with --inverse: set details of a smaller magnitude to 0', magnitude)
    .option('--soft', 'and move the others towards 0 by the threshold')
    .option(
      '--normalize',
      'scale the threshold to each band, so that it means the same for white noise in all',
    )
    .addOption(new Option('--format <format>', 'with --inverse: by default from the name').choices(FORMATS))
    .addOption(maxPixelsOption())
    .addOption(forceOption())
    .addOption(quietOption())
    .addHelpText(
      'after',
      examples({
        'three levels of 9/7-M, for numpy.load': 'iwt transform photo.png bands.npz --bank 9/7-M --levels 3',
        'the image again': 'iwt transform --inverse bands.npz photo-again.png',
        'without noise of deviation 10':
          'iwt transform --inverse bands.npz clean.png --threshold 30 --normalize',
      }),
    )
    .action(async (input, output, flags) =>
      (await import('./transform/run.js')).runTransform(input, output, flags),
    );
}

function magnitude(text: string): number {
  const value = text.trim() ? Number(text) : Number.NaN;
  if (value >= 0 && Number.isFinite(value)) return value;
  throw new InvalidArgumentError('Give a number of at least 0.');
}
