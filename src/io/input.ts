import { constants } from 'node:buffer';
import { closeSync, createReadStream, fstatSync, openSync, type Stats } from 'node:fs';
import type { ByteSource } from '../container/byte-source.js';
import { IwtError } from '../errors.js';
import { isSameFile, statIfPresent, systemPath } from './paths.js';
import { fileSeekable, memorySeekable, type Seekable, sourceChanged, spool } from './seekable.js';
import { explainSystemError } from './system-error.js';

/** Small reads are served from a piece of this size. */
const READ_AHEAD = 2 ** 16;
const NOTHING = new Uint8Array(0);

/** Where the bytes of an `Input` come from: a file, or a pipe whose `next` gives nothing at the end. */
type Supply = (Seekable | { next(): Promise<Uint8Array> }) & { close?(): void };

/** The regular file behind an `Input`. */
interface Origin {
  descriptor: number;
  stats: Stats;
  path?: string;
}

/** A file or pipe, read forwards with look-ahead. Memory follows the bytes that exist, not those asked for. */
export class Input implements ByteSource {
  /** How many bytes have been read or skipped. */
  position = 0;
  private buffered: Uint8Array = NOTHING;
  /** What is left of a pipe's last piece, behind `buffered`. */
  private waiting: Uint8Array = NOTHING;
  private closed = false;

  constructor(
    private supply: Supply,
    private readonly origin?: Origin,
  ) {}

  /** The length; unknown for a pipe until it is made seekable. */
  get size(): number | undefined {
    return 'size' in this.supply ? this.supply.size : undefined;
  }

  /** The mode, owner and times of a regular file, when it was opened. */
  get stats(): Stats | undefined {
    return this.origin?.stats;
  }

  /** The next `count` bytes, fewer only at the end, which stay to be read. */
  async peek(count: number): Promise<Uint8Array> {
    if (this.buffered.length < count) await this.fill(count);
    return this.buffered.subarray(0, count);
  }

  async read(count: number): Promise<Uint8Array> {
    if (this.buffered.length < count) await this.fill(count);
    return this.take(count);
  }

  /** How many bytes `read` can give without joining pieces; none only at the end. */
  async available(): Promise<number> {
    await this.peek(1);
    return this.buffered.length;
  }

  async skip(count: number): Promise<number> {
    const start = this.position;
    const end = Math.min(start + count, this.size ?? Number.POSITIVE_INFINITY);
    this.take(count);
    if (this.size !== undefined) this.position = end;
    while (this.position < end && (await this.available()) > 0) this.take(end - this.position);
    return this.position - start;
  }

  /** All that is left, for formats that are decoded in one piece. */
  async readRest(): Promise<Uint8Array> {
    const most = constants.MAX_LENGTH - 1;
    const bytes = (this.size ?? 0) < most ? await this.read(most) : undefined;
    if (bytes && bytes.length < most) return bytes;
    throw new IwtError('too-large', `a file of this format must be under ${most} bytes; PNM has no limit`);
  }

  /** Passes over all that is left and returns how much it was. */
  skipRest(): Promise<number> {
    return this.skip(Number.MAX_SAFE_INTEGER - this.position);
  }

  /** The whole input by position, until it is closed. Of a pipe, nothing may have been read yet, only peeked. */
  async seekable(): Promise<Seekable> {
    if ('size' in this.supply) return this.supply;
    if (this.position > 0) throw new Error('the start of the pipe is gone');
    const whole = await spool(this.pieces());
    this.supply.close?.();
    this.supply = whole;
    this.position = 0;
    return whole;
  }

  /** Throws if the file has been written to or replaced since it was opened. Ask after the last read. */
  checkUnchanged(): void {
    if (!this.origin) return;
    const { descriptor, stats: before, path } = this.origin;
    const now = path === undefined ? fstatSync(descriptor) : statIfPresent(path);
    if (!now || !isSameFile(now, before) || isRewritten(before, now)) throw sourceChanged();
  }

  /** Passes on what is made of this input, and checks it at the end. A change explains any other error too. */
  async *unchangedDuring<Item>(items: AsyncIterable<Item>): AsyncGenerator<Item> {
    try {
      yield* items;
    } finally {
      this.checkUnchanged();
    }
  }

  close(): void {
    if (!this.closed) this.supply.close?.();
    this.closed = true;
  }

  private async *pieces(): AsyncGenerator<Uint8Array> {
    while ((await this.available()) > 0) yield this.take(this.buffered.length);
  }

  private take(count: number): Uint8Array {
    const taken = this.buffered.subarray(0, count);
    this.buffered = this.buffered.subarray(taken.length);
    this.position += taken.length;
    return taken;
  }

  private async fill(count: number): Promise<void> {
    const { supply } = this;
    if (this.closed) return;
    if ('size' in supply) {
      // Reading the buffered bytes again is cheaper than joining them to the new ones.
      if (this.position + this.buffered.length < supply.size)
        this.buffered = supply.readAt(this.position, Math.max(count, READ_AHEAD));
      return;
    }
    const pieces = this.buffered.length > 0 ? [this.buffered] : [];
    for (let length = this.buffered.length; length < count; ) {
      const piece =
        this.waiting.length > 0
          ? this.waiting
          : await supply.next().catch((error) => {
              throw explainSystemError(error, 'read it');
            });
      if (piece.length === 0) break;
      // Only as much is copied as has to be joined.
      const used = length === 0 ? piece : piece.subarray(0, count - length);
      this.waiting = piece.subarray(used.length);
      pieces.push(used);
      length += used.length;
    }
    const joined = memorySeekable(pieces.length === 1 ? pieces[0] : Buffer.concat(pieces));
    this.buffered = joined.readAt(0, joined.size);
  }
}

/** A writer can set the modification time back, but not the change time, which links and modes move too. */
function isRewritten(before: Stats, now: Stats): boolean {
  if (now.size !== before.size || now.mtimeMs !== before.mtimeMs) return true;
  return now.ctimeMs !== before.ctimeMs && now.nlink === before.nlink && now.mode === before.mode;
}

/** Opens a path, or standard input for `-`. */
export function openInput(path: string): Input {
  if (path === '-' && process.stdin.isTTY)
    throw new IwtError('invalid-option', 'standard input is a terminal; pipe a file in or name one');
  try {
    const descriptor = path === '-' ? 0 : openSync(systemPath(path), 'r');
    const stats = fstatSync(descriptor);
    // Redirected input may stand anywhere in its file, so it is read as a pipe.
    if (path === '-') return streamInput(process.stdin, stats.isFile() ? { descriptor, stats } : undefined);
    if (!stats.isFile()) return streamInput(createReadStream('', { fd: descriptor }));
    const supply = { ...fileSeekable(descriptor, stats.size), close: () => closeSync(descriptor) };
    return new Input(supply, { descriptor, stats, path });
  } catch (error) {
    throw explainSystemError(error, 'read it');
  }
}

export function streamInput(
  pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  origin?: Origin,
): Input {
  const iterator = (async function* () {
    for await (const piece of pieces) if (piece.length > 0) yield piece;
  })();
  const next = async (): Promise<Uint8Array> => (await iterator.next()).value ?? NOTHING;
  return new Input({ next, close: () => void iterator.return() }, origin);
}

/** Reads from the start what another owns and closes. */
export function seekableInput(file: Seekable): Input {
  return new Input({ size: file.size, readAt: (offset, length) => file.readAt(offset, length) });
}

/** Runs `use` on an opened path and closes it again. */
export async function withInput<T>(path: string, use: (input: Input) => Promise<T>): Promise<T> {
  const input = openInput(path);
  try {
    return await use(input);
  } finally {
    input.close();
  }
}
