import { constants } from 'node:buffer';
import { closeSync, createReadStream, fstatSync, openSync, read } from 'node:fs';
import { promisify } from 'node:util';
import type { ByteSource } from '../container/byte-source.js';
import { IwtError } from '../errors.js';
import { explainSystemError } from './system-error.js';

const SMALLEST_READ = 2 ** 16;
const LARGEST_READ = 2 ** 30;
const NOTHING = new Uint8Array(0);

/** Where the bytes of an `Input` come from. */
interface Supply {
  size?: number;
  /** Some more bytes, `wanted` of them if that is easy; none at the end. */
  next(wanted: number): Promise<Uint8Array>;
  /** Passes over up to `count` bytes without reading them, and says how many. */
  seek?(count: number): number;
  close(): void;
}

/** A file or pipe, read forwards with look-ahead. Memory follows the bytes that exist, not those asked for. */
export class Input implements ByteSource {
  /** How many bytes have been read or skipped. */
  position = 0;
  private buffered: Uint8Array = NOTHING;
  private closed = false;

  constructor(private readonly supply: Supply) {}

  /** The length of a regular file; unknown for a pipe. */
  get size(): number | undefined {
    return this.supply.size;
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

  async skip(count: number): Promise<number> {
    const start = this.position;
    this.take(count);
    const missing = (): number => start + count - this.position;
    this.position += this.supply.seek?.(missing()) ?? 0;
    while (missing() > 0 && (await this.peek(1)).length > 0) this.take(missing());
    return this.position - start;
  }

  /** All that is left, for formats that point back and forth. */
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

  close(): void {
    if (!this.closed) this.supply.close();
    this.closed = true;
  }

  private take(count: number): Uint8Array {
    const taken = this.buffered.subarray(0, count);
    this.buffered = this.buffered.subarray(taken.length);
    this.position += taken.length;
    return taken;
  }

  private async fill(count: number): Promise<void> {
    const pieces = this.buffered.length > 0 ? [this.buffered] : [];
    for (let length = this.buffered.length; length < count && !this.closed; ) {
      const piece = await this.supply.next(count - length).catch((error) => {
        throw explainSystemError(error, 'read it');
      });
      if (piece.length === 0) break;
      pieces.push(piece);
      length += piece.length;
    }
    const { buffer, byteOffset, length } = pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
    // Not a Buffer, whose `slice` shares memory where that of every other typed array copies.
    this.buffered = new Uint8Array(buffer, byteOffset, length);
  }
}

/** Opens a path, or standard input for `-`. */
export function openInput(path: string): Input {
  if (path === '-') {
    if (!process.stdin.isTTY) return streamInput(process.stdin);
    throw new IwtError('invalid-option', 'standard input is a terminal; pipe a file in or name one');
  }
  try {
    const descriptor = openSync(path, 'r');
    const stats = fstatSync(descriptor);
    if (stats.isFile()) return new Input(fileSupply(descriptor, stats.size));
    return streamInput(createReadStream(path, { fd: descriptor }));
  } catch (error) {
    throw explainSystemError(error, 'read it');
  }
}

export function streamInput(pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Input {
  const iterator = (async function* () {
    for await (const piece of pieces) if (piece.length > 0) yield piece;
  })();
  return new Input({
    next: async () => (await iterator.next()).value ?? NOTHING,
    close: () => void iterator.return(),
  });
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

function fileSupply(descriptor: number, size: number): Supply {
  let position = 0;
  return {
    size,
    async next(wanted) {
      const length = Math.min(Math.max(wanted, SMALLEST_READ), LARGEST_READ, size - position);
      if (length === 0) return NOTHING;
      const buffer = Buffer.allocUnsafeSlow(length);
      const { bytesRead } = await promisify(read)(descriptor, buffer, 0, length, position);
      position += bytesRead;
      return buffer.subarray(0, bytesRead);
    },
    seek(count) {
      const passed = Math.min(count, size - position);
      position += passed;
      return passed;
    },
    close: () => closeSync(descriptor),
  };
}
