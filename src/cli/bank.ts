import { type Command, InvalidArgumentError, Option } from 'commander';
import { METHODS, RANKINGS } from '../banklab/factor/options.js';
import { forceOption, integer, jsonOption } from './options.js';

const MAX_BITS = 24;
const BANK_ARGUMENT =
  'a name from `bank list`, or a .json file of steps or filter taps (- reads it from stdin)';
const OUTPUT_ARGUMENT = 'the .json file for `encode --bank` (default: stdout)';

/** The lab. Each action is in a module of its own, loaded only when it runs. */
export function registerBank(program: Command): void {
  const bank = program.command('bank').description('list, inspect, design and factor filter banks');
  registerInspection(bank);
  registerDesign(bank);
  registerFactor(bank);
}

function registerInspection(bank: Command): void {
  bank
    .command('list')
    .description('list the built-in banks')
    .addOption(jsonOption())
    .action(async (options) => (await import('./bank/list.js')).list(options));
  bank
    .command('show')
    .description('print a bank as lifting steps, a polyphase matrix or filters')
    .argument('<bank>', BANK_ARGUMENT)
    .addOption(
      new Option('--as <form>', 'the form (default: steps, or filters for taps)').choices([
        'steps',
        'matrix',
        'filters',
      ]),
    )
    .addOption(jsonOption())
    .action(async (source, options) => (await import('./bank/show.js')).show(source, options));
  bank
    .command('check')
    .description('test reconstruction and measure moments, gains, growth, conditioning and memory')
    .argument('<bank>', BANK_ARGUMENT)
    .addOption(toleranceOption())
    .addOption(jsonOption())
    .action(async (source, options) => (await import('./bank/check.js')).check(source, options));
  bank
    .command('plot')
    .description('draw the frequency responses and basis functions')
    .argument('<bank>', BANK_ARGUMENT)
    .argument('<out>', 'a .svg or .png file, or - for SVG on stdout')
    .addOption(forceOption())
    .action(async (source, output, options) =>
      (await import('./bank/plot.js')).plot(source, output, options),
    );
}

function registerDesign(bank: Command): void {
  bank
    .command('design')
    .description('make an interpolating bank, or with --alpha one of the 9/7 family')
    .argument('[out]', OUTPUT_ARGUMENT)
    .requiredOption('--moments <n,m>', 'vanishing moments of the analysis and the synthesis high-pass', pair)
    .option(
      '--alpha <weight>',
      'the first lifting weight, such as -1.5 or -3/2; needs moments 4,2 or 2,4',
      fraction,
    )
    .addOption(forceOption())
    .action(async (output, options) => (await import('./bank/design.js')).design(output, options));
}

function registerFactor(bank: Command): void {
  bank
    .command('factor')
    .description('turn filter taps into lifting steps')
    .argument('<bank>', BANK_ARGUMENT)
    .argument('[out]', OUTPUT_ARGUMENT)
    .addOption(
      new Option('--method <method>', 'default: symmetric if the filters are, otherwise euclid').choices(
        METHODS,
      ),
    )
    .option('--all', 'list the factorizations, best first (default method: euclid)')
    .addOption(
      new Option(
        '--rank <measure>',
        'what makes one best (default: symmetric steps, then condition)',
      ).choices(RANKINGS),
    )
    .addOption(
      new Option(
        '--image <image>',
        'rank by the bpp that each gives on this image, at effort fast',
      ).conflicts('rank'),
    )
    .option('--bits <n>', 'round the steps to multiples of 1/2^n', integer(0, MAX_BITS))
    .addOption(toleranceOption())
    .addOption(jsonOption())
    .addOption(forceOption())
    .action(async (source, output, options) =>
      (await import('./bank/factor.js')).factorBank(source, output, options),
    );
}

const toleranceOption = (): Option =>
  new Option(
    '--tolerance <share>',
    "how far the taps' determinant may be from a monomial (default: by their digits)",
  ).argParser((text) => {
    const value = fraction(text);
    if (value >= 0 && value <= 0.1) return value;
    throw new InvalidArgumentError('Give a number from 0 to 0.1.');
  });

function pair(text: string): number[] {
  const match = /^\(?(\d+), ?(\d+)\)?$/.exec(text);
  if (!match) throw new InvalidArgumentError('Give two whole numbers, such as 4,2.');
  return match.slice(1).map(Number);
}

function fraction(text: string): number {
  const [numerator, denominator = 1, excess] = text
    .split('/')
    .map((part) => (part.trim() ? Number(part) : Number.NaN));
  if (Number.isFinite(numerator / denominator) && excess === undefined) return numerator / denominator;
  throw new InvalidArgumentError('Give a number or a fraction.');
}
