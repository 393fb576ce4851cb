import { type Command, InvalidArgumentError, Option } from 'commander';
import { EFFORTS, MAX_LEVELS } from '../codec/options.js';
import { IwtError } from '../errors.js';
import { displayName } from './report.js';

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

// The options that several commands share, for `command.addOption`.

export const effortOption = (): Option =>
  new Option('--effort <effort>', 'smaller files take longer, in both directions').choices(EFFORTS);

export const levelsOption = (): Option =>
  new Option('--levels <n>', 'wavelet levels (default: by size and content)').argParser(
    integer(0, MAX_LEVELS),
  );

export const threadsOption = (): Option =>
  new Option('--threads <n>', 'threads that code at once (default: all cores)').argParser(
    integer(1, MAX_THREADS),
  );

export const maxPixelsOption = (): Option =>
  new Option('--max-pixels <n>', 'refuse larger images (default: 2^30)').argParser(integer(1));

const outDirOption = (): Option =>
  new Option('--out-dir <dir>', 'take many files or folders, and write into this folder');

export const forceOption = (): Option => new Option('--force', 'replace files that exist');

export const quietOption = (): Option => new Option('--quiet', 'print only warnings and errors');

export const jsonOption = (): Option => new Option('--json', 'print JSON');

/** Adds the options that encode and decode share. */
export function withConvertOptions(command: Command): Command {
  const options = [outDirOption, threadsOption, maxPixelsOption, forceOption, quietOption, jsonOption];
  for (const option of options) command.addOption(option());
  return command;
}

/** What `--bank` or `--color` was given: the object in the file if it ends in .json, otherwise the name. */
export async function nameOrJson(argument: string): Promise<string | object> {
  return /\.json$/i.test(argument) ? readJsonObject(argument) : argument;
}

/** Reads a file, or standard input for `-`. Errors name it, since it is not the file being worked on. */
export async function readJsonObject(path: string): Promise<object> {
  const name = displayName(path);
  const { readTextFile } = await import('../io/text-file.js');
  const text = await readTextFile(path).catch((error: IwtError) => {
    throw new IwtError(error.code, `${name}: ${error.message}`, { cause: error });
  });
  // Both reasons quote the text, line breaks and all.
  const refusal = (reason: string): IwtError =>
    new IwtError('invalid-transform', `${name}: ${reason.replace(/\s+/g, ' ').trim()}`);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw refusal(`not JSON: ${(error as Error).message}`);
  }
  if (typeof value === 'object' && value !== null) return value;
  throw refusal(`the JSON must be an object, not ${text.slice(0, 20)}`);
}
