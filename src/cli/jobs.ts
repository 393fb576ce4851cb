import { basename, extname, join, resolve } from 'node:path';
import { IwtError } from '../errors.js';
import { isDraftName } from '../io/drafts.js';
import { statIfPresent } from '../io/paths.js';
import { type Entry, walk } from '../io/walk.js';

/** One file to work on. */
export interface Source {
  input: string;
  /** Its path from the folder that was named, or its base name if it was named itself. */
  name: string;
  /** Why the work fails, if that is known before it starts. */
  problem?: unknown;
}

export interface Job extends Source {
  /** The output's path as the user gave it, or else `stem` is that path without what the command appends. */
  output?: string;
  stem: string;
}

export interface Plan<Item extends Source = Job> {
  jobs: Item[];
  /** How many files in folders were not taken. */
  skipped: number;
  /** The folders that were walked, empty ones too, each after its parent. */
  folders: Entry[];
  outDir?: string;
}

/** How a command tells its inputs and names their outputs. */
export interface Selection {
  /** Whether a file of this name in a folder is taken. */
  takes(name: string): boolean;
  /** Whether a file would give an output, so that a note beside an image is no rival for its name. */
  converts?(path: string): Promise<boolean>;
  /** A job's stem, given a path that ends in the input's name. Default: without the extension. */
  stem?(path: string): string;
  /** Links in folders are reported, not followed, even if they lead to files. */
  refusesLinks?: boolean;
}

export function isIwtName(name: string): boolean {
  return /\.iwt$/i.test(name);
}

export function isFolder(path: string): boolean {
  return path !== '-' && Boolean(statIfPresent(path)?.isDirectory());
}

export function withoutExtension(path: string): string {
  return path.slice(0, path.length - extname(path).length);
}

/** The job of `<in> [out]`. */
export function singleJob([input, given, ...rest]: readonly string[]): Plan {
  if (rest.length > 0 || isFolder(input)) {
    throw new IwtError(
      'invalid-option',
      'give one input and one output, or --out-dir for many files or a folder',
    );
  }
  if (given === '') throw new IwtError('invalid-option', 'the name of the output is empty');
  const output = given ?? (input === '-' ? '-' : undefined);
  const job = { input, name: basename(input), output, stem: withoutExtension(input) };
  return { jobs: [job], skipped: 0, folders: [] };
}

/** The files that are named, and those that are taken in the folders that are named. */
export function findSources(paths: readonly string[], selection: Selection): Plan<Source> {
  const plan: Plan<Source> = { jobs: [], skipped: 0, folders: [] };
  for (const path of paths) {
    if (!isFolder(path)) plan.jobs.push({ input: path, name: basename(path) });
    else for (const entry of walk(path)) addEntry(plan, entry, selection);
  }
  return plan;
}

/** For the commands that only read .iwt files. Finding none is an error, lest an empty folder pass as sound. */
export function findIwtFiles(paths: readonly string[]): Source[] {
  const { jobs } = findSources(paths, { takes: isIwtName });
  if (jobs.length === 0) throw new IwtError('io', `${paths.join(', ')}: there is no .iwt file`);
  return jobs;
}

function addEntry(plan: Plan<Source>, entry: Entry, { takes, refusesLinks }: Selection): void {
  const { name, kind, problem } = entry;
  const input = entry.path === '-' ? './-' : entry.path;
  if (problem) plan.jobs.push({ input, name, problem });
  else if (kind === 'folder') plan.folders.push(entry);
  else if (!takes(basename(name)) || isDraftName(basename(name))) plan.skipped++;
  else if (kind === 'file' || (!refusesLinks && statIfPresent(input)?.isFile()))
    plan.jobs.push({ input, name });
  else {
    const links = refusesLinks ? 'links' : 'links to folders';
    plan.jobs.push({
      input,
      name,
      problem: new IwtError('io', `not a regular file; ${links} are not followed`),
    });
  }
}

/**
 * The jobs for many files and folders. With `outDir`, a file goes straight into it and a folder's contents
 * keep their tree. Without, each output goes beside its input, and standard input to standard output.
 */
export async function batchJobs(
  paths: readonly string[],
  outDir: string | undefined,
  selection: Selection,
): Promise<Plan> {
  if (outDir !== undefined && paths.includes('-'))
    throw new IwtError('invalid-option', '--out-dir needs named inputs, not -');
  if (outDir === '') throw new IwtError('invalid-option', 'the name after --out-dir is empty');
  const { stem: stemOf = withoutExtension } = selection;
  const plan = findSources(paths, selection);
  const distinct = new Map<string, Job>();
  for (const source of plan.jobs) {
    const stem = stemOf(outDir === undefined ? source.input : join(outDir, source.name));
    const job = { ...source, stem, ...(source.input === '-' && { output: '-' }) };
    distinct.set(`${resolve(source.input)}\0${resolve(stem)}`, job);
  }
  const jobs = [...distinct.values()];
  await markRivals(jobs, selection);
  return { ...plan, jobs, outDir };
}

/** Fails all inputs that would share an output, since writing one of them would hide the loss of the others. */
async function markRivals(jobs: readonly Job[], { converts }: Selection): Promise<void> {
  const groups = new Map<string, Job[]>();
  for (const job of jobs) if (!job.problem) groups.set(job.stem, [...(groups.get(job.stem) ?? []), job]);
  for (const group of groups.values()) {
    const rivals: Job[] = [];
    for (const job of group.length > 1 ? group : [])
      if (!converts || (await converts(job.input))) rivals.push(job);
    for (const job of rivals.length > 1 ? rivals : []) {
      const rival = rivals[job === rivals[0] ? 1 : 0];
      job.problem = new IwtError('io', `it maps to the same output as ${rival.input}; rename one of them`);
    }
  }
}
