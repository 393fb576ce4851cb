import { mkdirSync, type Stats } from 'node:fs';
import { dirname, join } from 'node:path';
import { IwtError } from '../errors.js';
import {
  isStandardOutput,
  type OutputOptions,
  type Pieces,
  syncFolder,
  writeOutput,
} from '../io/output-file.js';
import { statIfPresent, systemPath } from '../io/paths.js';
import { widestMode } from '../io/permissions.js';
import { explainSystemError, systemCode } from '../io/system-error.js';
import type { Job, Plan, Source } from './jobs.js';
import { Progress } from './progress.js';
import { describeError, displayName, reportError } from './report.js';

/** A file up to this size cannot keep several threads busy. */
const SMALL_FILE_BYTES = 2 ** 20;

export interface BatchFlags {
  force?: boolean;
  skipExisting?: boolean;
  quiet?: boolean;
  json?: boolean;
}

export interface Failure {
  file: string;
  error: string;
}

/** The result of a job that `--skip-existing` passed over. */
export interface Skip {
  file: string;
  output: string;
  skipped: true;
}

type Work<Item, Result> = (job: Item, onProgress: (share: number) => void) => Promise<Result>;

/**
 * Does each job, and up to `abreast` small ones at a time. A failure is reported and the rest go on. The
 * results are in the order of the jobs.
 */
export async function runJobs<Item extends Source, Result>(
  jobs: readonly Item[],
  progress: Progress,
  work: Work<Item, Result>,
  abreast = 1,
): Promise<(Result | Failure)[]> {
  let done = 0;
  const attempt = async (job: Item): Promise<Result | Failure> => {
    let counted = 0;
    const onProgress = (share: number): void => {
      done += share - counted;
      counted = share;
      progress.begin(displayName(job.input), done, jobs.length);
    };
    try {
      onProgress(0);
      if (job.problem) throw job.problem;
      return await work(job, onProgress);
    } catch (error) {
      reportError(error, job.input);
      return { file: job.input, error: describeError(error) };
    } finally {
      onProgress(1);
    }
  };
  const results: Promise<Result | Failure>[] = [];
  const running = new Set<Promise<unknown>>();
  for (const job of jobs) {
    const room = abreast > 1 && isSmall(job) ? abreast : 1;
    while (running.size >= room) await Promise.race(running);
    const result = attempt(job).finally(() => running.delete(result));
    running.add(result);
    results.push(result);
    if (room === 1) await result;
  }
  return Promise.all(results).finally(() => progress.stop());
}

function isSmall({ input }: Source): boolean {
  return (statIfPresent(input)?.size ?? 0) <= SMALL_FILE_BYTES;
}

/** A run of jobs that write files, none of which may cost an input or another's output. */
export class Batch {
  /** Inputs and earlier outputs. Names cannot tell, given links and disks that ignore letter case. */
  private readonly precious = new Set<string | undefined>();
  /** For each folder of the output, those of the input whose contents go there. */
  private readonly mirrored = new Map<string, Stats[]>();

  constructor(
    private readonly plan: Plan,
    private readonly flags: BatchFlags,
  ) {
    const { jobs, folders, outDir } = plan;
    if (flags.json && jobs.some(({ output }) => output === '-'))
      throw new IwtError('invalid-option', '--json needs standard output for itself; name an output file');
    if (jobs.length > 1) for (const { input } of jobs) this.precious.add(identity(input));
    if (outDir === undefined) return;
    for (const { path, name } of folders) {
      const [folder, stats] = [join(outDir, name, '.'), statIfPresent(path)];
      if (stats) this.mirrored.set(folder, [...(this.mirrored.get(folder) ?? []), stats]);
    }
  }

  run<Result>(work: Work<Job, Result>, abreast?: number): Promise<(Result | Failure)[]> {
    return runJobs(this.plan.jobs, new Progress(this.flags.quiet), work, abreast);
  }

  /** Whether `--skip-existing` passes over the job with this output. */
  skips(output: string): boolean {
    if (!this.flags.skipExisting || isStandardOutput(output) || !statIfPresent(output)?.isFile())
      return false;
    this.refusePrecious(output);
    return true;
  }

  /** Writes a job's output, making its folder under `--out-dir`, and returns the number of bytes. */
  async write(job: Job, output: string, pieces: Pieces, options: OutputOptions = {}): Promise<number> {
    this.refusePrecious(output);
    if (this.plan.outDir !== undefined) await this.makeFolder(dirname(output));
    const bytes = await writeOutput(output, pieces, {
      ...options,
      inputs: [job.input],
      force: this.flags.force,
    });
    this.precious.add(identity(output));
    return bytes;
  }

  /** Makes the folders under `--out-dir` that no file has gone into. */
  async makeEmptyFolders(): Promise<void> {
    for (const folder of this.mirrored.keys()) await this.makeFolder(folder).catch(reportError);
  }

  private refusePrecious(output: string): void {
    const existing = identity(output);
    if (existing && this.precious.has(existing))
      throw new IwtError('io', `${output} is an input or another output of this run; rename one of them`);
  }

  /** A new folder is on the disk before a file goes into it, and no more open than the one it mirrors. */
  private async makeFolder(path: string): Promise<void> {
    const parent = dirname(path);
    if (parent === path || statIfPresent(path)?.isDirectory()) return;
    await this.makeFolder(parent);
    try {
      mkdirSync(systemPath(path), widestMode(this.mirrored.get(path) ?? [], parent) | 0o700);
      await syncFolder(parent);
    } catch (error) {
      const isMadeMeanwhile = systemCode(error) === 'EEXIST' && statIfPresent(path)?.isDirectory();
      if (!isMadeMeanwhile) throw explainSystemError(error, `create ${path}`);
    }
  }
}

function identity(path: string): string | undefined {
  const stats = path === '-' ? undefined : statIfPresent(path);
  return stats?.ino ? `${stats.dev}:${stats.ino}` : undefined;
}
