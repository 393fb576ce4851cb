import { fstatSync, realpathSync, type Stats } from 'node:fs';
import { type FileHandle, link, open, rename } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { IwtError } from '../errors.js';
import { discardDraft, draftName, watchDraft } from './drafts.js';
import { type Input, seekableInput, withInput } from './input.js';
import { isSameFile, pathFromBytes, statIfPresent, systemPath } from './paths.js';
import { copyAttributes, widestMode } from './permissions.js';
import { piecesOf, spool } from './seekable.js';
import { explainSystemError, systemCode } from './system-error.js';

export type Pieces = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export interface OutputOptions {
  /** Replace a file that exists. */
  force?: boolean;
  /** The paths being read, which are never replaced. The output allows nobody more than they do. */
  inputs?: readonly string[];
  /** Other paths that are never replaced, such as the file of `--bank`. */
  spared?: readonly string[];
  /** The file whose owner, mode and times the output takes. */
  preserve?: Stats;
  /** Flush the file and then its name to the disk, since the user may delete the original next. */
  durable?: boolean;
  /** Reads back what was written. If it throws, nothing appears. */
  check?: (written: Input) => Promise<void>;
}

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
      return await pour(checked(pieces, options), writeStandardOutput);
    }
    if (existing && !existing.isFile()) return await writeDevice(path, checked(pieces, options), isText);
    return await writeByRename(existing ? realPath(path) : path, pieces, options, existing);
  } catch (error) {
    throw explainSystemError(error, `write ${isStandardOutput(path) ? 'to standard output' : path}`);
  }
}

/** Throws if the path may not be written, so that a command can ask before it works. Returns what is there. */
export function checkOutput(
  path: string,
  { force, inputs = [], spared = [] }: OutputOptions,
): Stats | undefined {
  const existing = isStandardOutput(path) ? fstatSync(1) : statIfPresent(path);
  if (existing?.isDirectory()) throw new IwtError('io', `${path} is a folder; name a file`);
  if (!existing?.isFile()) return existing;
  const victim = [...inputs, ...spared].find((input) => isSameFile(statInput(input), existing));
  if (victim !== undefined) {
    const name = inputs.includes(victim) ? 'the input' : victim;
    throw new IwtError('io', `the output would replace ${name}; give it another name`);
  }
  if (!force && !isStandardOutput(path)) throw alreadyExists(path);
  return existing;
}

function statInput(path: string): Stats | undefined {
  return path === '-' ? fstatSync(0) : statIfPresent(path);
}

function realPath(path: string): string {
  return pathFromBytes(realpathSync.native(systemPath(path), 'buffer'));
}

export function isStandardOutput(path: string): boolean {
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

/** What cannot be taken back is held until it has passed the check. */
async function* checked(pieces: Pieces, { check }: OutputOptions): AsyncGenerator<Uint8Array> {
  if (!check) return yield* pieces;
  const held = await spool(pieces);
  try {
    await check(seekableInput(held));
    yield* piecesOf(held);
  } finally {
    held.close();
  }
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
  const device = await open(systemPath(path), 'w');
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
  const folder = dirname(path);
  const draft = join(folder, draftName());
  const sources = [...(options.inputs ?? []).map(statInput), replaced].filter((stats) => stats?.isFile());
  // Its owner has to read it back.
  const mode = (widestMode(sources as Stats[], folder) & 0o666) | 0o400;
  let file: FileHandle | undefined;
  watchDraft(draft);
  try {
    const opened = await open(systemPath(draft), 'wx', mode);
    file = opened;
    const bytes = await pour(pieces, (piece) => opened.writeFile(piece));
    if (options.check) await withInput(draft, options.check);
    if (options.preserve) await copyAttributes(file, options.preserve);
    if (options.durable) await file.sync();
    await file.close();
    await (options.force ? rename(systemPath(draft), systemPath(path)) : renameWithoutReplacing(draft, path));
    discardDraft(draft);
    if (options.durable) await syncFolder(folder);
    return bytes;
  } finally {
    await file?.close();
    discardDraft(draft);
  }
}

/** A link fails if another process took the name meanwhile, where a rename would replace its file. */
async function renameWithoutReplacing(draft: string, path: string): Promise<void> {
  try {
    await link(systemPath(draft), systemPath(path));
  } catch (error) {
    if (systemCode(error) === 'EEXIST') throw alreadyExists(path);
    await rename(systemPath(draft), systemPath(path)); // Some file systems have no links.
  }
}

/** Puts a folder's names on the disk, on the systems that can be asked to. */
export async function syncFolder(path: string): Promise<void> {
  let folder: FileHandle | undefined;
  try {
    folder = await open(systemPath(path), 'r');
    await folder.sync();
  } catch (error) {
    if (!/^(EACCES|EINVAL|EISDIR|ENOTSUP|EPERM)$/.test(systemCode(error) ?? '')) throw error;
  } finally {
    await folder?.close();
  }
}
