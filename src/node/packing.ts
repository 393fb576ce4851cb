import { takeOptions } from '../codec/arguments.js';
import { checkRunOptions, EFFORTS, type Effort } from '../codec/options.js';
import { IwtError } from '../errors.js';
import { type Input, withInput } from '../io/input.js';
import { checkOutput, type OutputOptions, writeOutput } from '../io/output-file.js';
import { filePath, type WarningOptions, warnerFor } from './arguments.js';

export interface UnpackOptions {
  /** How many threads may code at once. Default: all cores. */
  threads?: number;
  /** Replace a file that exists. */
  force?: boolean;
}

export interface PackOptions extends UnpackOptions, WarningOptions {
  /** Default: `balanced`. */
  effort?: Effort;
  /** Unpack in full and compare before the file appears. */
  verify?: boolean;
}

/** Compresses any file, so that `unpack` gives it back byte for byte. */
export async function pack(
  source: string | URL,
  target: string | URL,
  options: PackOptions = {},
): Promise<void> {
  const { effort, verify, threads, onWarning } = takeOptions(options);
  if (effort !== undefined && !EFFORTS.includes(effort)) {
    throw new IwtError('invalid-option', `effort must be one of ${EFFORTS.join(', ')}, not ${effort}`);
  }
  const { packFile } = await import('../pack/pack.js');
  const warn = warnerFor(source, onWarning);
  await transfer(source, target, options, (input, write) =>
    packFile(input, write, { effort, verify, threads, warn }),
  );
}

/** Gives back the file that was packed. It appears only if it has the SHA-256 that was stored. */
export async function unpack(
  source: string | URL,
  target: string | URL,
  options: UnpackOptions = {},
): Promise<void> {
  const { threads } = takeOptions(options);
  const { unpackFile } = await import('../pack/unpack.js');
  await transfer(source, target, options, async (input, write) =>
    write((await unpackFile(await input.seekable(), { threads })).pieces),
  );
}

type Write = (pieces: AsyncIterable<Uint8Array>, checks?: OutputOptions) => Promise<number>;

async function transfer(
  source: string | URL,
  target: string | URL,
  { threads, force }: UnpackOptions,
  work: (input: Input, write: Write) => Promise<unknown>,
): Promise<void> {
  const [from, to] = [filePath(source), filePath(target)];
  const safety = { inputs: [from], force, durable: true };
  checkRunOptions({ threads });
  checkOutput(to, safety);
  await withInput(from, (input) =>
    work(input, (pieces, checks) => writeOutput(to, pieces, { ...checks, ...safety, preserve: input.stats })),
  );
}
