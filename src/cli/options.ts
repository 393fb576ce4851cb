import { type Command, InvalidArgumentError, Option } from 'commander';
import { EFFORTS, MAX_LEVELS } from '../codec/options.js';

const MAX_THREADS = 1024;

/** A parser for an option that takes a whole number. */
export function integer(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^-?\d+$/.test(text) ? Number(text) : Number.NaN;
    if (value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`Give a whole number ${range}.`);
  };
}

/** For `command.addHelpText('after', …)`: command lines, by what each does. */
export function examples(lines: Readonly<Record<string, string>>): string {
  const entries = Object.entries(lines).map(([purpose, line]) => `  # ${purpose}\n  ${line}`);
  return `\nExamples:\n${entries.join('\n')}`;
}

// The options that several commands share, for `command.addOption`.

export const effortOption = (): Option =>
  new Option('-e, --effort <effort>', 'smaller files take longer, in both directions').choices(EFFORTS);

export const levelsOption = (): Option =>
  new Option('--levels <n>', 'wavelet levels (default: by size and content)').argParser(
    integer(0, MAX_LEVELS),
  );

export const threadsOption = (): Option =>
  new Option('-T, --threads <n>', 'threads that code at once (default: all cores)').argParser(
    integer(1, MAX_THREADS),
  );

export const maxPixelsOption = (): Option =>
  new Option('--max-pixels <n>', 'refuse larger images (default: 2^30)').argParser(integer(1));

const outDirOption = (): Option =>
  new Option('--out-dir <dir>', 'take many files or folders, and write into this folder');

export const forceOption = (): Option => new Option('-f, --force', 'replace files that exist');

const skipExistingOption = (): Option =>
  new Option('--skip-existing', 'pass over files whose output exists, to resume a run').conflicts('force');

export const quietOption = (): Option => new Option('-q, --quiet', 'print only warnings and errors');

export const jsonOption = (): Option => new Option('--json', 'print JSON');

/** Adds the options that pack and unpack share. */
export function withPackOptions(command: Command): Command {
  command.option('--out-dir <dir>', 'write into this folder, not beside each input');
  for (const option of [skipExistingOption, threadsOption, forceOption, quietOption, jsonOption])
    command.addOption(option());
  return command;
}

/** Adds the options that encode and decode share. */
export function withConvertOptions(command: Command): Command {
  const options = [
    outDirOption,
    threadsOption,
    maxPixelsOption,
    forceOption,
    quietOption,
    jsonOption,
    skipExistingOption,
  ];
  for (const option of options) command.addOption(option());
  return command;
}
