import type { Command } from 'commander';
import { examples, forceOption, quietOption } from './options.js';
import { reportError } from './report.js';

export interface ViewFlags {
  out?: string;
  force?: boolean;
  quiet?: boolean;
}

export function registerView(program: Command): void {
  program
    .command('view')
    .summary('look at .iwt files in a browser')
    .description('Write one web page that holds the decoder and the file, and open it in the browser.')
    .argument('[file]', 'a .iwt file; - is standard input. Without one, the page waits for a dropped file')
    .option('--out <page>', 'write the page here and do not open it; - is standard output')
    .addOption(forceOption())
    .addOption(quietOption())
    .addHelpText(
      'after',
      examples({
        'look at a file': 'iwt view scan.iwt',
        'a page for someone who has no iwt': 'iwt view scan.iwt --out scan.html',
        'a viewer to drop files on': 'iwt view --out viewer.html',
      }),
    )
    .action(async (file: string | undefined, flags: ViewFlags) => {
      const { view } = await import('./view/run.js');
      await view(file, flags).catch((error) => reportError(error, file));
    });
}
