import { IwtError } from '../errors.js';
import type { Warn } from '../io/format.js';
import { type Input, withInput } from '../io/input.js';
import { checkOutput, type OutputOptions } from '../io/output-file.js';
import type { PageInfo } from '../page.js';
import { Batch, type BatchFlags, type Failure, type Skip } from './batch.js';
import { batchJobs, type Job, type Selection, singleJob } from './jobs.js';
import { displayName, note, warnAbout } from './report.js';
import { counted, formatBytes, formatSeconds, printJson } from './text.js';

// What encode and decode share: one file's way from input to output, and the summary.

export interface ConvertFlags extends BatchFlags {
  outDir?: string;
}

export interface Task {
  input: Input;
  /** The output's path, if the user gave one. */
  output?: string;
  warn: Warn;
  onProgress: (share: number) => void;
}

export interface Product extends Pick<OutputOptions, 'durable' | 'check'> {
  /** The first page. */
  info: PageInfo;
  extension: string;
  pieces: AsyncIterable<Uint8Array>;
  /** Of all the .iwt file's pages, once the pieces are written. Absent for a view, which has only some of them. */
  pixels?: () => number;
  /** Runs once the output is in place; it may still fail the job. */
  finish?: () => void;
}

interface Conversion extends Selection {
  verb: 'encoded' | 'decoded';
  /** That of every output, if it does not depend on the input. */
  extension?: string;
  /** Files other than the inputs that the command reads. */
  spared?: readonly string[];
  /** What to do instead, said after each warning and refusal. */
  advice?: string;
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

type Result = Success | Skip | Failure;

export async function convert(
  paths: readonly string[],
  flags: ConvertFlags,
  conversion: Conversion,
): Promise<void> {
  const plan =
    flags.outDir === undefined ? singleJob(paths) : await batchJobs(paths, flags.outDir, conversion);
  if (plan.jobs.length === 0)
    throw new IwtError('io', `${paths.join(', ')}: there is no file to be ${conversion.verb}`);
  const batch = new Batch(plan, flags);
  const results = await batch.run(async (job, onProgress) => {
    const result = await convertOne(job, onProgress, batch, conversion).catch((error) => {
      throw withAdvice(error, conversion);
    });
    if ('skipped' in result) return result;
    const { pixels, ...success } = result;
    if (process.stderr.isTTY && !flags.quiet) note(resultLine(success, pixels, conversion));
    return success;
  });
  if (flags.outDir !== undefined) summarize(results, plan.skipped, flags, conversion);
  if (flags.json) printJson(results);
}

async function convertOne(
  job: Job,
  onProgress: Task['onProgress'],
  batch: Batch,
  conversion: Conversion,
): Promise<(Success & { pixels?: number }) | Skip> {
  const { input: file } = job;
  const { spared } = conversion;
  const named = (extension: string): string => job.output ?? `${job.stem}.${extension}`;
  const known = conversion.extension ? named(conversion.extension) : job.output;
  if (known) checkOutput(known, { inputs: [file], spared, force: true });
  if (known && batch.skips(known)) return { file, output: known, skipped: true };
  const start = performance.now();
  return withInput(file, async (input) => {
    const task = { input, output: job.output, warn: warnAbout(file, conversion.advice), onProgress };
    const { info, extension, pieces, pixels, finish, ...safety } = await conversion.start(task);
    const output = named(extension);
    if (batch.skips(output)) return { file, output, skipped: true };
    const outputBytes = await batch.write(job, output, input.unchangedDuring(pieces), { ...safety, spared });
    finish?.();
    const { width, height } = info;
    const inputBytes = input.size ?? input.position;
    const seconds = Math.round(performance.now() - start) / 1000;
    return { file, output, width, height, inputBytes, outputBytes, seconds, pixels: pixels?.() };
  });
}

function withAdvice(error: unknown, { advice }: Conversion): unknown {
  const isRefusal =
    error instanceof IwtError && ['unsupported', 'invalid-image', 'too-large'].includes(error.code);
  if (!advice || !isRefusal || error.message.includes('"iwt ')) return error;
  return new IwtError(error.code, `${error.message}; ${advice}`, { cause: error });
}

function resultLine(result: Success, pixels: number | undefined, { verb }: Conversion): string {
  const { file, output, inputBytes, outputBytes, seconds } = result;
  const bits = 8 * (verb === 'encoded' ? outputBytes : inputBytes);
  const bpp = pixels ? `, ${(bits / pixels).toFixed(3)} bpp` : '';
  const names = `${displayName(file)} -> ${output === '-' ? 'standard output' : output}`;
  return `${names}: ${sizes(inputBytes, outputBytes)}${bpp}, ${formatSeconds(seconds)}`;
}

function summarize(
  results: readonly Result[],
  skipped: number,
  { quiet }: ConvertFlags,
  { verb }: Conversion,
): void {
  const successes = results.filter((result) => 'seconds' in result);
  const failed = results.filter((result) => 'error' in result).length;
  const done = results.length - successes.length - failed;
  if (quiet && failed === 0) return;
  const total = (key: 'inputBytes' | 'outputBytes' | 'seconds'): number =>
    successes.reduce((sum, result) => sum + result[key], 0);
  const parts = [`${counted(successes.length, 'file')} ${verb}`];
  if (successes.length > 0) {
    parts[0] += ` (${sizes(total('inputBytes'), total('outputBytes'))}, ${formatSeconds(total('seconds'))})`;
  }
  if (skipped > 0) parts.push(`${skipped} skipped as ${verb === 'encoded' ? 'already' : 'not'} .iwt`);
  if (done > 0) parts.push(`${done} skipped as done`);
  note([...parts, `${failed} failed`].join(', '));
}

function sizes(inputBytes: number, outputBytes: number): string {
  return `${formatBytes(inputBytes)} to ${formatBytes(outputBytes)}`;
}
