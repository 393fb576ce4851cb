import { readdirSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { IwtError } from '../errors.js';
import { statIfPresent } from '../io/paths.js';
import { explainSystemError } from '../io/system-error.js';

/** One file to convert. */
export interface Job {
  input: string;
  /** The output's path as the user gave it, or else `stem` is that path without an extension. */
  output?: string;
  stem: string;
  /** Why the job fails, if that is known before it starts. */
  problem?: unknown;
}

/** How a command tells its inputs. */
export interface Selection {
  /** Whether a file of this name in a folder is taken. */
  takes(name: string): boolean;
  /** Whether a file would give an output, so that a note beside an image is no rival for its name. */
  converts(path: string): Promise<boolean>;
}

export function isIwtName(name: string): boolean {
  return /\.iwt$/i.test(name);
}

/** The job of `<in> [out]`. */
export function singleJob([input, output, ...rest]: readonly string[]): Job {
  if (rest.length > 0 || (input !== '-' && statIfPresent(input)?.isDirectory())) {
    throw new IwtError(
      'invalid-option',
      'give one input and one output, or --out-dir for many files or a folder',
    );
  }
  if (output === '') throw new IwtError('invalid-option', 'the name of the output is empty');
  return { input, output: output ?? (input === '-' ? '-' : undefined), stem: withoutExtension(input) };
}

/** The jobs of `--out-dir`: a file goes straight into that folder, and a folder's contents keep their tree. */
export async function batchJobs(
  paths: readonly string[],
  outDir: string,
  selection: Selection,
): Promise<{ jobs: Job[]; skipped: number }> {
  if (paths.includes('-')) throw new IwtError('invalid-option', '--out-dir needs named inputs, not -');
  if (outDir === '') throw new IwtError('invalid-option', 'the name after --out-dir is empty');
  const found = paths.flatMap((path): (Job | undefined)[] =>
    statIfPresent(path)?.isDirectory()
      ? [...walk(path, outDir, selection)]
      : [{ input: path, stem: join(outDir, withoutExtension(basename(path))) }],
  );
  const taken = found.filter((job) => job !== undefined);
  const jobs = [...new Map(taken.map((job) => [`${resolve(job.input)}\0${job.stem}`, job])).values()];
  await markRivals(jobs, selection);
  return { jobs, skipped: found.length - taken.length };
}

/** A job for each file that is taken, and `undefined` for each that is not. */
function* walk(folder: string, outDir: string, selection: Selection): Generator<Job | undefined> {
  try {
    const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    for (const entry of entries) {
      const input = join(folder, entry.name);
      const job = { input, stem: join(outDir, withoutExtension(entry.name)) };
      if (entry.isDirectory()) yield* walk(input, join(outDir, entry.name), selection);
      else if (!selection.takes(entry.name)) yield undefined;
      else if (entry.isFile() || statIfPresent(input)?.isFile()) yield job;
      else
        yield {
          ...job,
          problem: new IwtError('io', 'not a regular file; links to folders are not followed'),
        };
    }
  } catch (error) {
    yield { input: folder, stem: outDir, problem: explainSystemError(error, 'list it') };
  }
}

/** Fails all inputs that would share an output, since writing one of them would hide the loss of the others. */
async function markRivals(jobs: readonly Job[], selection: Selection): Promise<void> {
  const groups = new Map<string, Job[]>();
  for (const job of jobs) if (!job.problem) groups.set(job.stem, [...(groups.get(job.stem) ?? []), job]);
  for (const group of groups.values()) {
    const rivals: Job[] = [];
    for (const job of group) if (group.length > 1 && (await selection.converts(job.input))) rivals.push(job);
    for (const job of rivals.length > 1 ? rivals : []) {
      const rival = rivals[job === rivals[0] ? 1 : 0];
      job.problem = new IwtError('io', `it maps to the same output as ${rival.input}; rename one of them`);
    }
  }
}

function withoutExtension(path: string): string {
  return path.slice(0, path.length - extname(path).length);
}
