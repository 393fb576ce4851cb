import type { Command } from 'commander';
import { examples, jsonOption } from './options.js';

export function registerColor(program: Command): void {
  program
    .command('color')
    .description('show how a colour transform factors into an integer matrix and lifting steps')
    .argument(
      '<transform>',
      'rct, mrct, ycocg-r, green, or a .json file with a matrix (- reads it from stdin)',
    )
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples({
        "B and C of JPEG 2000's transform": 'iwt color rct',
        'a reversible version of a matrix of your own': 'iwt color dct4.json',
      }),
    )
    .action(async (source, flags) => (await import('./color/show.js')).showColor(source, flags));
}
