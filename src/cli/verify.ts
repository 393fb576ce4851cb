import type { Command } from 'commander';
import * as shared from './options.js';

export function registerVerify(program: Command): void {
  const examples = shared.examples({
    'every .iwt file in a tree': 'iwt verify coded',
    'one file against its source': 'iwt verify photo.iwt --against photo.png',
    'a tree against the originals, before they are deleted': 'iwt verify -q coded --against scans',
  });
  program
    .command('verify')
    .summary('check .iwt files')
    .description('Decode .iwt files in full and check every checksum, writing nothing.')
    .argument('<files...>', '.iwt files or folders; - is standard input')
    .option('--against <path>', 'also compare with this image, or with the originals in this folder')
    .addOption(shared.threadsOption())
    .addOption(shared.maxPixelsOption())
    .addOption(shared.quietOption())
    .addOption(shared.jsonOption())
    .addHelpText('after', examples)
    .action(async (paths, flags) => (await import('./verify/run.js')).runVerify(paths, flags));
}
