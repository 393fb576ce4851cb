import type { Command } from 'commander';
import * as shared from './options.js';

export function registerUnpack(program: Command): void {
  const examples = shared.examples({
    'a.tif.iwt to a.tif': 'iwt unpack a.tif.iwt',
    'a tree into another': 'iwt unpack --out-dir scans archive',
    'into a pipe': 'iwt unpack - < a.tif.iwt | sha256sum',
  });
  const command = program
    .command('unpack')
    .summary('give back the files that were packed')
    .description('Give back what "iwt pack" was given, and check its SHA-256: a.tif.iwt to a.tif.')
    .argument('<paths...>', '.iwt files or folders; - unpacks standard input to standard output')
    .option('--rm', 'remove each .iwt file once its output is on the disk');
  shared
    .withPackOptions(command)
    .addHelpText('after', examples)
    .action(async (paths, flags) => (await import('./pack/unpack.js')).runUnpack(paths, flags));
}
