// A coded stream in the kernel's memory: one part for each of its range coders.
import { ByteReader, ByteWriter, concatBytes } from '../../base/bytes.js';
import { IwtError } from '../../errors.js';
import type { Kernel } from './kernel.js';
import { LANES, STREAM_PADDING } from './layout.js';

/** The worst a sample can cost: an escape token, a 25-bit number in 50 bits, and a chunk of its run's low bits. */
const ROOM_PER_SAMPLE = 12;
/** A coder's part costs about 2.5 bytes, so there is one for this many bytes of a stream, or samples. */
const BYTES_PER_CODER = 1024;
const SAMPLES_PER_CODER = 16384;

/** More coders let more lanes decode side by side. */
export function chooseCoderCount(samples: number, expectedBytes: number, most: number): number {
  const wanted = Math.min(most, Math.max(1, samples / SAMPLES_PER_CODER, expectedBytes / BYTES_PER_CODER));
  return 1 << (31 - Math.clz32(wanted));
}

/** The base-2 logarithm of their count, each length but the last as its step from the one before, the parts. */
export function joinParts(parts: Uint8Array[]): Uint8Array {
  const writer = new ByteWriter().byte(31 - Math.clz32(parts.length));
  for (let index = 0; index < parts.length - 1; index++)
    writer.signed(parts[index].length - (parts[index - 1]?.length ?? 0));
  return concatBytes([writer.finish(), ...parts]);
}

export function splitParts(stream: Uint8Array): Uint8Array[] {
  const reader = new ByteReader(stream);
  const count = 1 << reader.varint('the order of range coders', 0, Math.log2(LANES));
  const lengths: number[] = [];
  for (let length = 0; lengths.length < count - 1; lengths.push(length)) {
    length += reader.signed('the length of a part', stream.length);
    if (length < 1) throw new IwtError('damaged', `a part of a coded stream has the length ${length}`);
  }
  return [...lengths, undefined].map((length) => reader.bytes('a part of a coded stream', length));
}

export class StreamWriter {
  readonly handle: number;
  private readonly addresses: number[];

  /** Each coder has room for `samples`. */
  constructor(
    private readonly kernel: Kernel,
    coders: number,
    samples: number,
  ) {
    const room = ROOM_PER_SAMPLE * samples + STREAM_PADDING;
    this.handle = kernel.createStream(coders, 0);
    this.addresses = Array.from({ length: coders }, (_, index) => {
      // Little of the room is ever touched, so it is not cleared. The encoder needs a byte before it.
      const address = kernel.reserve(1 + room + STREAM_PADDING) + 1;
      kernel.startCoder(this.handle, index, address, room);
      return address;
    });
  }

  /** The parts, which last until the kernel next allocates. */
  finish(): Uint8Array[] {
    const { buffer } = this.kernel.memory;
    return this.addresses.map((address, index) => {
      const length = this.kernel.finishCoder(this.handle, index);
      if (length < 0) throw new Error('a coded stream outgrew its room');
      return new Uint8Array(buffer, address, length);
    });
  }
}

export class StreamReader {
  readonly handle: number;

  constructor(
    private readonly kernel: Kernel,
    private readonly parts: Uint8Array[],
  ) {
    this.handle = kernel.createStream(parts.length, 1);
    for (const [index, part] of parts.entries()) {
      const address = kernel.allocate(part.length + STREAM_PADDING);
      new Uint8Array(kernel.memory.buffer, address).set(part);
      kernel.startCoder(this.handle, index, address, part.length);
    }
  }

  finish(): void {
    if (this.parts.some((_, index) => this.kernel.finishCoder(this.handle, index) < 0))
      throw new IwtError('damaged', 'a coded stream does not match its length');
  }
}
