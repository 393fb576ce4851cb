import { IwtError } from '../errors.js';
import { sayingOnce, type Warn } from '../io/format.js';
import { systemCode } from '../io/system-error.js';
import { inert } from './text.js';

export const EXIT_FAILURE = 1;
export const EXIT_USAGE = 2;

/** For whatever is not kept of an image file. */
export const PACK_ADVICE = '"iwt pack" keeps the whole file as it is';

export const CLEAR_LINE = '\r\x1b[K';

/** Prints one inert line to standard error, over the progress bar if there is one. */
export function note(line: string): void {
  process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ''}${inert(line)}\n`);
}

/** A path as messages name it. */
export function displayName(path: string): string {
  return path === '-' ? 'standard input' : path;
}

/** A `warn` function for one file. `--quiet` does not silence it: each warning names something lost. */
export function warnAbout(file: string, advice?: string): Warn {
  return sayingOnce((message) =>
    note(`iwt: ${displayName(file)}: warning: ${message}${advice ? `; ${advice}` : ''}`),
  );
}

/** Prints an error as one line and sets the exit status. A closed pipe ends the process quietly instead. */
export function reportError(error: unknown, file?: string): void {
  if (systemCode(error instanceof IwtError ? error.cause : error) === 'EPIPE') process.exit();
  note(`iwt: ${file === undefined ? '' : `${displayName(file)}: `}${describeError(error)}`);
  process.exitCode = error instanceof IwtError && error.code === 'invalid-option' ? EXIT_USAGE : EXIT_FAILURE;
}

export function describeError(error: unknown): string {
  if (error instanceof IwtError) return error.message;
  return `unexpected error: ${error instanceof Error ? error.message : error}`;
}

/** Runs `work` on each file in turn and returns what succeeded. A failure is reported and the rest go on. */
export async function forEachFile<T>(
  files: readonly string[],
  work: (file: string) => Promise<T>,
): Promise<T[]> {
  const results: T[] = [];
  for (const file of files) {
    try {
      results.push(await work(file));
    } catch (error) {
      reportError(error, file);
    }
  }
  return results;
}
