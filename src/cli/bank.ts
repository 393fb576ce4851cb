import { type Command, Option } from 'commander';
import { METHODS, RANKINGS } from '../banklab/factor/options.js';
import { fraction, gain, lattice, pair, shapes, toleranceOption } from './bank/options.js';
import { examples, forceOption, integer, jsonOption } from './options.js';

const MAX_BITS = 24;
const MAX_SEARCH_BITS = 12;
const MAX_SECTIONS = 4;
const BANK_ARGUMENT =
  'a name from "iwt bank list", one such as db4 or bior4.4, or a .json file of steps or taps; - is standard input';
const OUTPUT_ARGUMENT = 'the .json file for --bank (default: standard output)';

/** The lab. Each action is in a module of its own, loaded only when it runs. */
export function registerBank(program: Command): void {
  const bank = program
    .command('bank')
    .description('list, inspect, design, search for and factor filter banks')
    .addHelpText(
      'after',
      examples({ 'the built-in banks': 'iwt bank list', 'the lifting steps of one': 'iwt bank show 5/3' }),
    );
  registerInspection(bank);
  registerDesign(bank);
  registerSearch(bank);
  registerFactor(bank);
}

function registerInspection(bank: Command): void {
  bank
    .command('list')
    .description('list the built-in banks')
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples({ 'names and aliases': 'iwt bank list', 'with their sources': 'iwt bank list --json' }),
    )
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
    .addHelpText(
      'after',
      examples({
        'the steps of a bank': 'iwt bank show 9/7-M',
        'taps by name': 'iwt bank show db4 --as filters',
      }),
    )
    .action(async (source, options) => (await import('./bank/show.js')).show(source, options));
  bank
    .command('check')
    .description('test reconstruction and measure moments, regularity, gains, growth, cost and rounding')
    .argument('<banks...>', BANK_ARGUMENT)
    .addOption(toleranceOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples({
        'every figure of one bank': 'iwt bank check 5/3',
        'a table of several': 'iwt bank check 5/3 9/7-M db4 mine.json',
      }),
    )
    .action(async (sources, options) => (await import('./bank/check.js')).check(sources, options));
  bank
    .command('plot')
    .description('draw the frequency responses and basis functions')
    .argument('<bank>', BANK_ARGUMENT)
    .argument('<out>', 'a .svg or .png file, or - for SVG on standard output')
    .addOption(forceOption())
    .addHelpText(
      'after',
      examples({
        'a pair of filters': 'iwt bank plot 9/7 plot.svg',
        'a lattice': 'iwt bank plot red-black plot.png',
      }),
    )
    .action(async (source, output, options) =>
      (await import('./bank/plot.js')).plot(source, output, options),
    );
}

function registerDesign(bank: Command): void {
  bank
    .command('design')
    .description(
      'make an interpolating bank, with --alpha one of the 9/7 family, or one on another --lattice',
    )
    .argument('[out]', OUTPUT_ARGUMENT)
    .option('--moments <n,m>', 'vanishing moments of the analysis and the synthesis high-pass', pair)
    .option(
      '--alpha <weight>',
      'the first lifting weight, such as -1.5 or -3/2; needs moments 4,2 or 2,4',
      fraction,
    )
    .addOption(
      new Option('--lattice <lattice>', 'optimise a bank of 2 to 8 channels, or a quincunx one')
        .argParser(lattice)
        .conflicts(['moments', 'alpha']),
    )
    .addOption(
      new Option('--sections <n>', 'how often --lattice lifts each channel (default: 2)')
        .argParser(integer(1, MAX_SECTIONS))
        .conflicts('moments'),
    )
    .addOption(forceOption())
    .addHelpText(
      'after',
      examples({
        'an interpolating bank': 'iwt bank design --moments 4,8 interp-4-8.json',
        'one of the 9/7 family': 'iwt bank design --moments 2,4 --alpha -1 case-11.json',
        'four channels, for transform and stats': 'iwt bank design --lattice 4 four.json',
      }),
    )
    .action(async (output, options) => (await import('./bank/design.js')).design(output, options));
}

function registerSearch(bank: Command): void {
  bank
    .command('search')
    .description('try every short linear-phase bank, and list those with good gain and selectivity')
    .argument('[out]', 'a .json file for the best, to give to --bank')
    .option(
      '--taps <counts...>',
      'the taps of each step, such as 4,2 or 1,3,5 (default: eight short shapes)',
      shapes,
    )
    .option('--bits <n>', 'weights are multiples of 1/2^n', integer(1, MAX_SEARCH_BITS), 5)
    .option('--powers-of-two', 'only weights that need no multiplication')
    .option('--top <n>', 'how many to list, besides the built-in ones', integer(1), 10)
    .option('--image <images...>', 'rank those listed by their mean bpp on these images, at effort fast')
    .addOption(jsonOption())
    .addOption(forceOption())
    .addHelpText(
      'after',
      examples({
        'the usual shapes': 'iwt bank search',
        'the best of one shape for some images': 'iwt bank search best.json --taps 4,4 --image a.png b.png',
      }),
    )
    .action(async (output, options) => (await import('./bank/search.js')).search(output, options));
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
    .option('--gain <dc>', 'add the steps that give the low-pass this DC gain, such as 1', gain)
    .option('--bits <n>', 'round the steps to multiples of 1/2^n', integer(0, MAX_BITS))
    .addOption(toleranceOption())
    .addOption(jsonOption())
    .addOption(forceOption())
    .addHelpText(
      'after',
      examples({
        'steps from taps': 'iwt bank factor taps.json steps.json',
        'with the gains as steps too': 'iwt bank factor db4 --gain 1 db4.json',
      }),
    )
    .action(async (source, output, options) =>
      (await import('./bank/factor.js')).factorBank(source, output, options),
    );
}
