import type { Command } from 'commander';
import { examples, jsonOption } from './options.js';

export function registerColor(program: Command): void {
  program
    .command('color')
    .summary('show the steps of a colour transform')
    .description('Show how a colour transform factors into an integer matrix and lifting steps.')
    .argument('<transform>', 'rct, mrct, green, ycocg-r, or a .json file with a matrix; - is standard input')
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples({
        "B and C of JPEG 2000's transform": 'iwt color rct',
        'a reversible version of a matrix of your own': 'iwt color matrix.json',
      }),
    )
    .action(async (source, flags) => (await import('./color/show.js')).showColor(source, flags));
}
