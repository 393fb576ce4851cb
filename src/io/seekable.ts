import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { IwtError } from '../errors.js';
import { allocateSamples } from '../image.js';
import { draftName } from './drafts.js';
import { explainSystemError } from './system-error.js';

const LARGEST_READ = 2 ** 30;
const MAX_HELD_BYTES = 64 * 2 ** 20;

/** Bytes that are read by position. */
export interface Seekable {
  readonly size: number;
  /** `length` bytes from `offset` on, fewer only at the end. They may be shared, so copy before changing them. */
  readAt(offset: number, length: number): Uint8Array;
}

export function memorySeekable(bytes: Uint8Array): Seekable {
  // Not a Buffer, whose `slice` shares memory where that of every other typed array copies.
  const plain = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  return { size: plain.length, readAt: (offset, length) => plain.subarray(offset, offset + length) };
}

export function fileSeekable(descriptor: number, size: number): Seekable {
  const readAt = (offset: number, length: number): Uint8Array => {
    const bytes = allocateSamples(255, Math.max(0, Math.min(length, size - offset))) as Uint8Array;
    for (let filled = 0; filled < bytes.length; ) {
      const count = readPiece(descriptor, bytes.subarray(filled, filled + LARGEST_READ), offset + filled);
      if (count === 0) throw sourceChanged();
      filled += count;
    }
    return bytes;
  };
  return { size, readAt };
}

export function sourceChanged(): IwtError {
  return new IwtError('io', 'the file changed while it was read; try again once nothing writes to it');
}

function readPiece(descriptor: number, target: Uint8Array, position: number): number {
  try {
    return readSync(descriptor, target, 0, target.length, position);
  } catch (error) {
    throw explainSystemError(error, 'read it');
  }
}

/** Collects a pipe: in memory while it is small, and beyond that in a temporary file that has no name. */
export async function spool(
  pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): Promise<Seekable & { close(): void }> {
  const folder = (await import('node:os')).tmpdir();
  const held: Uint8Array[] = [];
  let size = 0;
  let descriptor: number | undefined;
  const close = (): void => (descriptor === undefined ? undefined : closeSync(descriptor));
  try {
    for await (const piece of pieces) {
      held.push(piece);
      size += piece.length;
      if (size <= MAX_HELD_BYTES) continue;
      descriptor ??= openNameless(folder);
      for (const next of held.splice(0)) writeFileSync(descriptor, next);
    }
  } catch (error) {
    close();
    throw explainSystemError(error, `keep a copy of the pipe in ${folder} (TMPDIR)`);
  }
  const whole =
    descriptor === undefined ? memorySeekable(Buffer.concat(held)) : fileSeekable(descriptor, size);
  return { ...whole, close };
}

function openNameless(folder: string): number {
  const path = join(folder, draftName());
  const descriptor = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return descriptor;
}
