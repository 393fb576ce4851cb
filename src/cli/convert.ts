import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { IwtError } from '../errors.js';
import type { ImageInfo } from '../image.js';
import type { Warn } from '../io/format.js';
import { type Input, withInput } from '../io/input.js';
import { checkOutput, type OutputOptions, writeOutput } from '../io/output-file.js';
import { statIfPresent } from '../io/paths.js';
import { explainSystemError } from '../io/system-error.js';
import { batchJobs, type Job, type Selection, singleJob } from './jobs.js';
import { Progress } from './progress.js';
import { describeError, displayName, note, reportError, warnAbout } from './report.js';
import { counted, formatBytes, formatSeconds, printJson } from './text.js';

// What encode and decode share: finding the files, writing safely, progress and summaries.

export interface ConvertFlags {
  outDir?: string;
  force?: boolean;
  quiet?: boolean;
  json?: boolean;
}

export interface Task {
  input: Input;
  /** The output's path, if the user gave one. */
  output?: string;
  warn: Warn;
  onProgress: (share: number) => void;
}

export interface Product extends Pick<OutputOptions, 'durable' | 'check'> {
  info: ImageInfo;
  extension: string;
  pieces: AsyncIterable<Uint8Array>;
  /** Runs once the output is in place; it may still fail the job. */
  finish?: () => void;
}

interface Conversion extends Selection {
  verb: 'encoded' | 'decoded';
  start(task: Task): Promise<Product>;
}

interface Success {
  file: string;
  output: string;
  width: number;
  height: number;
  inputBytes: number;
  outputBytes: number;
  seconds: number;
}

type Result = Success | { file: string; error: string };

export async function convert(
  paths: readonly string[],
  flags: ConvertFlags,
  conversion: Conversion,
): Promise<void> {
  const { jobs, skipped } =
    flags.outDir === undefined
      ? { jobs: [singleJob(paths)], skipped: 0 }
      : await batchJobs(paths, flags.outDir, conversion);
  if (jobs.length === 0)
    throw new IwtError('io', `${paths.join(', ')}: there is no file to be ${conversion.verb}`);
  if (flags.json && jobs[0].output === '-') {
    throw new IwtError('invalid-option', '--json needs standard output for itself; name an output file');
  }
  const run = new Run(jobs, flags, conversion);
  const results = await run.convertAll();
  if (flags.outDir !== undefined) summarize(results, skipped, flags, conversion);
  if (flags.json) printJson(results);
}

class Run {
  private readonly progress: Progress;
  /** Inputs and earlier outputs. Names cannot tell, given links and disks that ignore letter case. */
  private readonly precious = new Set<string | undefined>();

  constructor(
    private readonly jobs: readonly Job[],
    private readonly flags: ConvertFlags,
    private readonly conversion: Conversion,
  ) {
    this.progress = new Progress(flags.quiet);
    if (jobs.length > 1) for (const { input } of jobs) this.precious.add(identity(input));
  }

  async convertAll(): Promise<Result[]> {
    const results: Result[] = [];
    for (const [index, job] of this.jobs.entries()) {
      this.progress.begin(displayName(job.input), index, this.jobs.length);
      try {
        const result = await this.convertOne(job);
        if (process.stderr.isTTY && !this.flags.quiet) note(resultLine(result, this.conversion));
        results.push(result);
      } catch (error) {
        reportError(error, job.input);
        results.push({ file: job.input, error: describeError(error) });
      }
    }
    this.progress.stop();
    return results;
  }

  private async convertOne(job: Job): Promise<Success> {
    if (job.problem) throw job.problem;
    const inputs = [job.input];
    if (job.output) checkOutput(job.output, { inputs, force: true });
    const start = this.progress.seconds;
    return withInput(job.input, async (input) => {
      const onProgress = (share: number): void => this.progress.advance(share);
      const task = { input, output: job.output, warn: warnAbout(job.input), onProgress };
      const { info, extension, pieces, finish, ...safety } = await this.conversion.start(task);
      const output = job.output ?? `${job.stem}.${extension}`;
      if (this.flags.outDir !== undefined) this.prepare(output);
      const outputBytes = await writeOutput(output, pieces, { ...safety, inputs, force: this.flags.force });
      this.precious.add(identity(output));
      finish?.();
      const { width, height } = info;
      const inputBytes = input.size ?? input.position;
      const seconds = Number((this.progress.seconds - start).toFixed(3));
      return { file: job.input, output, width, height, inputBytes, outputBytes, seconds };
    });
  }

  private prepare(output: string): void {
    const existing = identity(output);
    if (existing && this.precious.has(existing)) {
      throw new IwtError('io', `${output} is an input or another output of this run; rename one of them`);
    }
    try {
      mkdirSync(dirname(output), { recursive: true });
    } catch (error) {
      throw explainSystemError(error, `create ${dirname(output)}`);
    }
  }
}

function identity(path: string): string | undefined {
  const stats = statIfPresent(path);
  return stats?.ino ? `${stats.dev}:${stats.ino}` : undefined;
}

function resultLine(result: Success, { verb }: Conversion): string {
  const { file, output, width, height, inputBytes, outputBytes, seconds } = result;
  const bpp = (8 * (verb === 'encoded' ? outputBytes : inputBytes)) / (width * height);
  const names = `${displayName(file)} -> ${output === '-' ? 'standard output' : output}`;
  return `${names}: ${sizes(inputBytes, outputBytes)}, ${bpp.toFixed(3)} bpp, ${formatSeconds(seconds)}`;
}

function summarize(
  results: readonly Result[],
  skipped: number,
  { quiet }: ConvertFlags,
  { verb }: Conversion,
): void {
  const successes = results.filter((result) => 'output' in result);
  const failed = results.length - successes.length;
  if (quiet && failed === 0) return;
  const total = (key: 'inputBytes' | 'outputBytes' | 'seconds'): number =>
    successes.reduce((sum, result) => sum + result[key], 0);
  const parts = [`${counted(successes.length, 'file')} ${verb}`];
  if (successes.length > 0) {
    parts[0] += ` (${sizes(total('inputBytes'), total('outputBytes'))}, ${formatSeconds(total('seconds'))})`;
  }
  if (skipped > 0) parts.push(`${skipped} skipped as ${verb === 'encoded' ? 'already' : 'not'} .iwt`);
  note([...parts, `${failed} failed`].join(', '));
}

function sizes(inputBytes: number, outputBytes: number): string {
  return `${formatBytes(inputBytes)} to ${formatBytes(outputBytes)}`;
}
