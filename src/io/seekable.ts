import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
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

/** Up to `length` bytes of another, from `start` on. */
export function partOf(whole: Seekable, start: number, length = Number.POSITIVE_INFINITY): Seekable {
  const size = Math.max(0, Math.min(length, whole.size - start));
  const readAt = (offset: number, count: number): Uint8Array =>
    whole.readAt(start + offset, Math.max(0, Math.min(count, size - offset)));
  return { size, readAt };
}

/** All the bytes, in order. */
export function* piecesOf(bytes: Seekable, pieceBytes = 2 ** 20): Generator<Uint8Array> {
  for (let offset = 0; offset < bytes.size; offset += pieceBytes) yield bytes.readAt(offset, pieceBytes);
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

/** Bytes that grow at the end: in memory while they are few, and then in a temporary file that has no name. */
export class Spool implements Seekable {
  size = 0;
  private held = new Uint8Array(0);
  private descriptor?: number;

  append(bytes: Uint8Array): void {
    const end = this.size + bytes.length;
    if (end > MAX_HELD_BYTES) this.appendToFile(bytes);
    else this.hold(bytes, end);
    this.size = end;
  }

  /** Appends all the pieces, and gives them back as one. */
  async collect(pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<Seekable> {
    const start = this.size;
    for await (const piece of pieces) this.append(piece);
    return partOf(this, start, this.size - start);
  }

  readAt(offset: number, length: number): Uint8Array {
    if (this.descriptor !== undefined) return fileSeekable(this.descriptor, this.size).readAt(offset, length);
    return this.held.subarray(offset, Math.min(offset + length, this.size));
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private hold(bytes: Uint8Array, end: number): void {
    if (end > this.held.length) {
      const grown = new Uint8Array(Math.min(4 * end, MAX_HELD_BYTES));
      grown.set(this.held.subarray(0, this.size));
      this.held = grown;
    }
    this.held.set(bytes, this.size);
  }

  private appendToFile(bytes: Uint8Array): void {
    try {
      if (this.descriptor === undefined) {
        this.descriptor = openNameless(tmpdir());
        writeFileSync(this.descriptor, this.held.subarray(0, this.size));
        this.held = new Uint8Array(0);
      }
      writeFileSync(this.descriptor, bytes);
    } catch (error) {
      throw explainSystemError(error, `keep a temporary copy in ${tmpdir()} (TMPDIR)`);
    }
  }
}

/** Collects a pipe. */
export async function spool(pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<Spool> {
  const whole = new Spool();
  try {
    await whole.collect(pieces);
    return whole;
  } catch (error) {
    whole.close();
    throw error;
  }
}

function openNameless(folder: string): number {
  const path = join(folder, draftName());
  const descriptor = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return descriptor;
}
