// What pack and unpack share: each file's way to its output, its removal, and the report.
import { lstatSync } from 'node:fs';
import { open, unlink } from 'node:fs/promises';
import { dirname } from 'node:path';
import { IwtError } from '../../errors.js';
import { type Input, withInput } from '../../io/input.js';
import { checkOutput, type OutputOptions, type Pieces, syncFolder } from '../../io/output-file.js';
import { systemPath } from '../../io/paths.js';
import { explainSystemError } from '../../io/system-error.js';
import type { UnpackOptions } from '../../pack/unpack.js';
import { host } from '../../platform/index.js';
import { Batch, type BatchFlags, type Skip } from '../batch.js';
import { batchJobs, type Job, type Plan, type Selection } from '../jobs.js';
import { displayName, note } from '../report.js';
import { counted, formatBytes, formatSeconds, printJson } from '../text.js';

/** More small files than this at once would only wait for the main thread. */
const MOST_ABREAST = 16;

export interface TransferFlags extends BatchFlags {
  outDir?: string;
  rm?: boolean;
  threads?: number;
}

export interface Task {
  file: string;
  input: Input;
  options: UnpackOptions;
  write(pieces: Pieces, options?: Pick<OutputOptions, 'check'>): Promise<number>;
}

export interface Outcome {
  outputBytes: number;
  /** Of the unpacked file. */
  sha256: string;
  pages?: number;
}

export interface Success extends Outcome {
  file: string;
  output: string;
  inputBytes: number;
  seconds: number;
}

export interface Direction extends Required<Pick<Selection, 'takes' | 'stem'>> {
  verb: 'packed' | 'unpacked';
  /** Whether a file in a folder is left alone after all. */
  passesOver(job: Job): Promise<boolean>;
  /** What the files that are left alone are. */
  passedOverAs: string;
  outputOf(job: Job): string;
  transfer(task: Task): Promise<Outcome>;
  /** Whether an output that an earlier run wrote holds all of its input. */
  holds(output: Input, input: Input, options: UnpackOptions): Promise<boolean>;
  /** What the summary says of the files that were done. */
  describe(successes: readonly Success[]): string;
}

export async function transferAll(
  paths: readonly string[],
  flags: TransferFlags,
  direction: Direction,
): Promise<void> {
  const start = performance.now();
  const plan = await planJobs(paths, flags, direction);
  const batch = new Batch(plan, flags);
  const { threads, quiet } = flags;
  const work = async (job: Job, onProgress: (share: number) => void): Promise<Success | Skip> => {
    const result = await transferOne(job, batch, flags, direction, {
      threads,
      onProgress,
      mayBlock: plan.jobs.length === 1,
    });
    if ('seconds' in result && process.stderr.isTTY && !quiet) note(resultLine(result));
    return result;
  };
  const results = await batch.run(work, Math.min(threads ?? host.coreCount(), MOST_ABREAST));
  await batch.makeEmptyFolders();
  const successes = results.filter((result) => 'seconds' in result);
  const failed = results.filter((result) => 'error' in result).length;
  const done = results.length - successes.length - failed;
  const isBatch = plan.folders.length > 0 || results.length > 1;
  if (isBatch && (failed > 0 || !quiet)) {
    const time = formatSeconds((performance.now() - start) / 1000);
    const parts = [
      `${counted(successes.length, 'file')} ${direction.verb} in ${time}${direction.describe(successes)}`,
    ];
    if (plan.skipped > 0) parts.push(`${plan.skipped} skipped as ${direction.passedOverAs}`);
    if (done > 0) parts.push(`${done} skipped as done`);
    note([...parts, `${failed} failed`].join(', '));
  }
  if (flags.json) printJson(results);
}

/** The total of the inputs, and that of the outputs. */
export function describeSizes(successes: readonly Success[]): string {
  return `${formatBytes(total(successes, 'inputBytes'))} to ${formatBytes(total(successes, 'outputBytes'))}`;
}

export function total(successes: readonly Success[], key: 'inputBytes' | 'outputBytes'): number {
  return successes.reduce((sum, success) => sum + success[key], 0);
}

async function planJobs(
  paths: readonly string[],
  { outDir, rm }: TransferFlags,
  direction: Direction,
): Promise<Plan> {
  if (rm && paths.includes('-')) throw new IwtError('invalid-option', '--rm needs named inputs, not -');
  const irregular = new Set(paths.filter((path) => path !== '-' && isIrregular(path)));
  const named = new Set(paths.filter((path) => !irregular.has(path)));
  const plan = await batchJobs([...named], outDir, { ...direction, refusesLinks: true });
  const problem = new IwtError('io', 'not a regular file; links are not followed');
  const jobs: Job[] = [...irregular].map((input) => ({ input, name: input, stem: input, problem }));
  for (const job of plan.jobs) {
    if (!named.has(job.input) && !job.problem && (await direction.passesOver(job).catch(() => false)))
      plan.skipped++;
    else jobs.push(job);
  }
  return { ...plan, jobs };
}

/** A link, a device or the like. Any obstacle is left for the later read or write to report. */
function isIrregular(path: string): boolean {
  try {
    const stats = lstatSync(systemPath(path));
    return !stats.isFile() && !stats.isDirectory();
  } catch {
    return false;
  }
}

async function transferOne(
  job: Job,
  batch: Batch,
  { force, rm }: TransferFlags,
  direction: Direction,
  options: UnpackOptions,
): Promise<Success | Skip> {
  const { input: file } = job;
  const output = job.output ?? direction.outputOf(job);
  if (output !== '-' && isIrregular(output))
    throw new IwtError('io', `${output} is in the way, and is no regular file`);
  const skip: Skip | undefined = batch.skips(output) ? { file, output, skipped: true } : undefined;
  if (skip && !rm) return skip;
  checkOutput(output, { inputs: [file], force: force || skip !== undefined });
  const start = performance.now();
  return withInput(file, async (input) => {
    // The earlier run may have been stopped between writing the output and removing the input.
    if (skip) await adopt(output, (existing) => direction.holds(existing, input, options));
    const write: Task['write'] = (pieces, checks) =>
      batch.write(job, output, pieces, {
        ...checks,
        durable: true,
        preserve: file === '-' ? undefined : input.stats,
      });
    const outcome = skip ?? (await direction.transfer({ file, input, options, write }));
    if (rm) await remove(file, input);
    if ('skipped' in outcome) return outcome;
    const seconds = Math.round(performance.now() - start) / 1000;
    return { file, output, inputBytes: input.size ?? 0, ...outcome, seconds };
  });
}

/** Makes as sure of an output that exists as of one that has just been written. */
async function adopt(output: string, holds: (existing: Input) => Promise<boolean>): Promise<void> {
  const isSound = await withInput(output, holds).catch((error) => {
    throw error instanceof IwtError
      ? new IwtError(error.code, `not removed, since ${output} fails: ${error.message}`)
      : error;
  });
  if (!isSound) throw new IwtError('io', `not removed, since ${output} holds another file`);
  try {
    const file = await open(systemPath(output), 'r');
    await file.sync().finally(() => file.close());
    await syncFolder(dirname(output));
  } catch (error) {
    throw explainSystemError(error, `flush ${output}`);
  }
}

async function remove(file: string, input: Input): Promise<void> {
  input.checkUnchanged();
  await unlink(systemPath(file)).catch((error) => {
    throw explainSystemError(error, 'remove it');
  });
}

function resultLine(success: Success): string {
  const { file, output, seconds, pages } = success;
  const names = `${displayName(file)} -> ${output === '-' ? 'standard output' : output}`;
  return `${names}: ${describeSizes([success])}${pages === 0 ? ' (kept as it is)' : ''}, ${formatSeconds(seconds)}`;
}
