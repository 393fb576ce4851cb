import { type Command, Option } from 'commander';
import {
  effortOption,
  forceOption,
  jsonOption,
  levelsOption,
  maxPixelsOption,
  quietOption,
  threadsOption,
} from './options.js';

const DEFAULT_BANKS = 'S,5/3,9/7-M,13/7-T,adaptive,auto';

export function registerStats(program: Command): void {
  program
    .command('stats')
    .summary('compare filter banks and colour transforms on images')
    .description(
      'Measure the subband entropy and the real coded size of images under each bank and colour transform.',
    )
    .argument('<images...>', 'image files; - is standard input')
    .option('--bank <list>', 'names, .json files, auto or all, with commas between', DEFAULT_BANKS)
    .option(
      '--color <list>',
      'rct, mrct, green, ycocg-r, none, .json files, auto or all, with commas between',
      'auto',
    )
    .addOption(levelsOption())
    .addOption(effortOption().default('fast'))
    .option('--subbands', 'show the entropy, range and coded bits of each band')
    .addOption(new Option('--csv', 'print CSV').conflicts('json'))
    .addOption(jsonOption())
    .option('--plot <file>', 'draw the ranking and a subband pyramid to a .svg or .png file')
    .addOption(threadsOption())
    .addOption(maxPixelsOption())
    .addOption(forceOption())
    .addOption(quietOption())
    .action(async (files, flags) => (await import('./stats/run.js')).runStats(files, flags));
}
