import { fstatSync, realpathSync, rmSync, type Stats } from 'node:fs';
import { type FileHandle, link, open, rename } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { IwtError } from '../errors.js';
import { type Input, streamInput, withInput } from './input.js';
import { statIfPresent } from './paths.js';
import { explainSystemError, systemCode } from './system-error.js';

type Pieces = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export interface OutputOptions {
  /** Replace a file that exists. */
  force?: boolean;
  /** The paths being read, which are never replaced. */
  inputs?: readonly string[];
  /** Flush to the disk before the name appears, since the user may delete the original next. */
  durable?: boolean;
  /** Reads back what was written. If it throws, nothing appears. */
  check?: (written: Input) => Promise<void>;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Writes to a path, or to standard output for `-`, and returns the number of bytes. A file appears by
 * rename, whole or not at all; devices and FIFOs are written directly. A string may go to a terminal.
 */
export async function writeOutput(
  path: string,
  content: string | Uint8Array | Pieces,
  options: OutputOptions = {},
): Promise<number> {
  const isText = typeof content === 'string';
  const pieces = isText
    ? [Buffer.from(content)]
    : content instanceof Uint8Array
      ? [content]
      : sourced(content);
  try {
    const existing = checkOutput(path, options);
    if (isStandardOutput(path)) {
      if (!isText) refuseTerminal(process.stdout.isTTY);
      return await pour(await checked(pieces, options), writeStandardOutput);
    }
    if (existing && !existing.isFile())
      return await writeDevice(path, await checked(pieces, options), isText);
    return await writeByRename(existing ? realpathSync(path) : path, pieces, options, existing);
  } catch (error) {
    throw explainSystemError(error, `write ${isStandardOutput(path) ? 'to standard output' : path}`);
  }
}

/** Throws if the path may not be written, so that a command can ask before it works. Returns what is there. */
export function checkOutput(path: string, { force, inputs = [] }: OutputOptions): Stats | undefined {
  const existing = isStandardOutput(path) ? fstatSync(1) : statIfPresent(path);
  if (existing?.isDirectory()) throw new IwtError('io', `${path} is a folder; name a file`);
  if (!existing?.isFile()) return existing;
  for (const input of inputs) {
    const source = input === '-' ? fstatSync(0) : statIfPresent(input);
    if (source?.dev === existing.dev && source.ino === existing.ino) {
      throw new IwtError('io', 'the output would replace the input; give it another name');
    }
  }
  if (!force && !isStandardOutput(path)) throw alreadyExists(path);
  return existing;
}

function isStandardOutput(path: string): boolean {
  return path === '-' || path === '/dev/stdout';
}

function alreadyExists(path: string): IwtError {
  return new IwtError('io', `${path} exists; add --force to replace it`);
}

function refuseTerminal(isTerminal: boolean): void {
  if (!isTerminal) return;
  throw new IwtError('io', 'binary data is not written to a terminal; name a file or redirect the output');
}

/** A system call that fails while the pieces are made is not to be blamed on the output. */
async function* sourced(pieces: Pieces): AsyncGenerator<Uint8Array> {
  try {
    yield* pieces;
  } catch (error) {
    throw explainSystemError(error, `read ${(error as NodeJS.ErrnoException).path ?? 'it'}`);
  }
}

/** What cannot be taken back is held in memory until it has passed the check. */
async function checked(pieces: Pieces, { check }: OutputOptions): Promise<Pieces> {
  if (!check) return pieces;
  const held: Uint8Array[] = [];
  for await (const piece of pieces) held.push(piece);
  await check(streamInput(held));
  return held;
}

async function pour(pieces: Pieces, write: (piece: Uint8Array) => Promise<void>): Promise<number> {
  let bytes = 0;
  for await (const piece of pieces) {
    await write(piece);
    bytes += piece.length;
  }
  return bytes;
}

function writeStandardOutput(piece: Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    process.stdout.write(piece, (error) => (error ? reject(error) : resolve()));
  });
}

async function writeDevice(path: string, pieces: Pieces, isText: boolean): Promise<number> {
  const device = await open(path, 'w');
  try {
    if (!isText) refuseTerminal((await import('node:tty')).isatty(device.fd));
    return await pour(pieces, (piece) => device.writeFile(piece));
  } finally {
    await device.close();
  }
}

async function writeByRename(
  path: string,
  pieces: Pieces,
  options: OutputOptions,
  replaced?: Stats,
): Promise<number> {
  const draft = join(dirname(path), `.iwt-${process.pid}-${process.hrtime.bigint().toString(36)}.tmp`);
  const discard = removeOnExit(draft);
  let file: FileHandle | undefined;
  try {
    const opened = await open(draft, 'wx', replaced?.mode);
    file = opened;
    const bytes = await pour(pieces, (piece) => opened.writeFile(piece));
    if (options.durable) await file.datasync();
    await file.close();
    if (options.check) await withInput(draft, options.check);
    await (options.force ? rename(draft, path) : renameWithoutReplacing(draft, path));
    return bytes;
  } finally {
    await file?.close();
    discard();
  }
}

/** A link fails if another process took the name meanwhile, where a rename would replace its file. */
async function renameWithoutReplacing(draft: string, path: string): Promise<void> {
  try {
    await link(draft, path);
  } catch (error) {
    if (systemCode(error) === 'EEXIST') throw alreadyExists(path);
    await rename(draft, path); // Some file systems have no links.
  }
}

/** Removes a file if the process ends or is interrupted. The function returned removes it now. */
function removeOnExit(path: string): () => void {
  const discard = (): void => {
    if (statIfPresent(path)) rmSync(path, { force: true });
    process.off('exit', discard);
    for (const signal of SIGNALS) process.off(signal, interrupt);
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    discard();
    // Dying of the signal, not exiting, is what tells a shell to stop its loop.
    process.kill(process.pid, signal);
  };
  process.on('exit', discard);
  for (const signal of SIGNALS) process.on(signal, interrupt);
  return discard;
}
