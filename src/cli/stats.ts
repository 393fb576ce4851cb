import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  effortOption,
  examples,
  forceOption,
  jsonOption,
  levelsOption,
  maxPixelsOption,
  quietOption,
  threadsOption,
} from './options.js';
import { realOption, undecimatedOption } from './transform/options.js';

const DEFAULT_BANKS = 'S,5/3,9/7-M,13/7-T,adaptive,auto';

export function registerStats(program: Command): void {
  program
    .command('stats')
    .summary('compare filter banks and colour transforms on images')
    .description(
      'Measure the subband entropy and the real coded size of images under each bank and colour transform.',
    )
    .argument('<images...>', 'image files and folders; - is standard input')
    .option('--bank <list>', 'names, .json files, auto or all, with commas between', DEFAULT_BANKS)
    .option(
      '--color <list>',
      'rct, mrct, green, ycocg-r, none, .json files, auto or all, with commas between',
      'auto',
    )
    .addOption(levelsOption())
    .addOption(effortOption().default('fast'))
    .option(
      '--rates <list>',
      'add the PSNR of lossy coding at these bits a pixel, such as 0.25,0.5,1',
      parseRates,
    )
    .addOption(realOption())
    .addOption(undecimatedOption())
    .option('--subbands', 'show the entropy, range and coded bits of each band')
    .addOption(new Option('--csv', 'print CSV').conflicts('json'))
    .addOption(jsonOption())
    .option('--plot <file>', 'draw the ranking, a subband pyramid and any rates to a .svg or .png file')
    .addOption(threadsOption())
    .addOption(maxPixelsOption())
    .addOption(forceOption())
    .addOption(quietOption())
    .addHelpText(
      'after',
      examples({
        'which of all the banks suits these scans': 'iwt stats scans/ --bank all',
        'rate against distortion, as curves':
          'iwt stats photo.png --bank 5/3,9/7-F --rates 0.25,0.5,1 --plot rates.png',
      }),
    )
    .action(async (files, flags) => (await import('./stats/run.js')).runStats(files, flags));
}

function parseRates(list: string): number[] {
  const rates = list.split(',').map(Number);
  if (rates.every((rate) => rate > 0 && Number.isFinite(rate))) return [...new Set(rates)];
  throw new InvalidArgumentError('Give bits a pixel above 0, with commas between.');
}
