import { IwtError } from '../errors.js';

/** A varint holds 7 bits a byte, low bits first; seven bytes keep it a safe integer. */
const MAX_VARINT_BYTES = 7;

/** Builds the payload of a section. */
export class ByteWriter {
  private buffer = new Uint8Array(64);
  private length = 0;

  byte(value: number): this {
    this.reserve(1);
    this.buffer[this.length++] = value;
    return this;
  }

  varint(value: number): this {
    let rest = value;
    for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) this.byte(0x80 | (rest % 0x80));
    return this.byte(rest);
  }

  /** 0, -1, 1, -2 ... become the varints 0, 1, 2, 3 ... */
  signed(value: number): this {
    return this.varint(value < 0 ? -2 * value - 1 : 2 * value);
  }

  /** Little-endian. */
  uint32(value: number): this {
    for (let shift = 0; shift < 32; shift += 8) this.byte(value >>> shift);
    return this;
  }

  /** IEEE 754, little-endian. */
  double(value: number): this {
    return this.bytes(bytesOf(Float64Array.of(value)));
  }

  bytes(values: Uint8Array): this {
    this.reserve(values.length);
    this.buffer.set(values, this.length);
    this.length += values.length;
    return this;
  }

  /** Bytes behind their length. */
  block(values: Uint8Array): this {
    return this.varint(values.length).bytes(values);
  }

  /** One block for each, with room made once. */
  blocks(list: Uint8Array[]): this {
    this.reserve(list.reduce((sum, { length }) => sum + MAX_VARINT_BYTES + length, 0));
    for (const values of list) this.block(values);
    return this;
  }

  finish(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  private reserve(count: number): void {
    if (this.length + count <= this.buffer.length) return;
    const grown = new Uint8Array(Math.max(2 * this.buffer.length, this.length + count + 64));
    grown.set(this.finish());
    this.buffer = grown;
  }
}

/** Reads what a `ByteWriter` wrote. Each read names its field, so that damage is reported by name. */
export class ByteReader {
  private position = 0;

  constructor(private readonly source: Uint8Array) {}

  get remaining(): number {
    return this.source.length - this.position;
  }

  byte(field: string): number {
    return this.bytes(field, 1)[0];
  }

  varint(field: string, least = 0, most = Number.MAX_SAFE_INTEGER): number {
    let value = 0;
    for (let index = 0; index < MAX_VARINT_BYTES; index++) {
      const byte = this.byte(field);
      value += (byte & 0x7f) * 2 ** (7 * index);
      if (byte >= 0x80) continue;
      if (value >= least && value <= most) return value;
      throw new IwtError('damaged', `${field} is ${value}, outside ${least} to ${most}`);
    }
    throw new IwtError('damaged', `${field} is not a number`);
  }

  signed(field: string, magnitudeLimit: number): number {
    const code = this.varint(field, 0, 2 * magnitudeLimit);
    return code % 2 ? -(code + 1) / 2 : code / 2;
  }

  uint32(field: string): number {
    const [first, second, third, fourth] = this.bytes(field, 4);
    return (first | (second << 8) | (third << 16) | (fourth << 24)) >>> 0;
  }

  double(field: string): number {
    return new Float64Array(new Uint8Array(this.bytes(field, 8)).buffer)[0];
  }

  bytes(field: string, count = this.remaining): Uint8Array {
    if (count > this.remaining) throw new IwtError('damaged', `${field} is cut short`);
    this.position += count;
    return this.source.subarray(this.position - count, this.position);
  }

  block(field: string): Uint8Array {
    return this.bytes(field, this.varint(`length of ${field}`));
  }
}

/** The pieces, one after another, in memory of their own. */
export function concatBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let filled = 0;
  for (const piece of pieces) {
    whole.set(piece, filled);
    filled += piece.length;
  }
  return whole;
}

/** The same memory, byte by byte. */
export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
