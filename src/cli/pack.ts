import type { Command } from 'commander';
import * as shared from './options.js';

export function registerPack(program: Command): void {
  const examples = shared.examples({
    'a.tif to a.tif.iwt': 'iwt pack a.tif',
    'a tree into another; run it again to resume': 'iwt pack --skip-existing --out-dir archive scans',
    'a tree in place, removing each file once it is safe': 'iwt pack --rm scans',
  });
  const command = program
    .command('pack')
    .summary('compress any files to .iwt, to get back the very same files')
    .description(
      'Compress any files, so that "iwt unpack" gives them back byte for byte: a.tif to a.tif.iwt.',
    )
    .argument('<paths...>', 'files or folders; - packs standard input to standard output')
    .addOption(shared.effortOption().default('balanced'))
    .option('--verify', 'unpack in full and compare before the file appears')
    .option('--rm', 'verify, and remove each source once its output is on the disk');
  shared
    .withPackOptions(command)
    .addHelpText('after', examples)
    .action(async (paths, flags) => (await import('./pack/pack.js')).runPack(paths, flags));
}
