import { crc32 } from 'node:zlib';
import { ByteReader, ByteWriter } from '../../src/base/bytes.js';
import { latin1 } from '../../src/io/bytes.js';
import { chunkBytes } from '../../src/io/png/chunks.js';
import type { Random } from '../random.js';

/** Values at which lengths, counts and signs go wrong, and the characters that shape a text header. */
const EDGE_BYTES = [0, 1, 2, 0x7f, 0x80, 0xfe, 0xff, ...Buffer.from('\n\r #09')];

/** Most structure is near the start of a file, so half of all changes fall there. */
const HEAD_BYTES = 96;

type Mutation = (bytes: Buffer, at: number, random: Random) => Buffer;

const setByte = (bytes: Buffer, at: number, value: number): Buffer => bytes.fill(value & 0xff, at, at + 1);

const IN_PLACE: readonly Mutation[] = [
  (bytes, at, random) => setByte(bytes, at, bytes[at] ^ (1 << random.below(8))),
  (bytes, at, random) => setByte(bytes, at, bytes[at] + random.pick([-1, 1])),
  (bytes, at, random) => setByte(bytes, at, random.below(256)),
  (bytes, at, random) => setByte(bytes, at, random.pick(EDGE_BYTES)),
  (bytes, at, random) =>
    bytes.fill(random.pick(EDGE_BYTES), at, Math.min(bytes.length, at + 2 + random.below(6))),
];

const RESIZING: readonly Mutation[] = [
  (bytes, at) => bytes.subarray(0, at),
  (bytes, at, random) => Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + 1 + random.below(16))]),
  (bytes, at, random) => Buffer.concat([bytes.subarray(0, at + 1 + random.below(16)), bytes.subarray(at)]),
];

/** A copy with one to three changes. */
export function mutate(original: Uint8Array, random: Random): Buffer {
  let bytes: Buffer = Buffer.from(original);
  for (let left = random.pick([1, 1, 2, 3]); left > 0 && bytes.length > 0; left--) {
    const at = random.below(random.chance(0.5) ? Math.min(HEAD_BYTES, bytes.length) : bytes.length);
    bytes = random.pick(random.chance(0.8) ? IN_PLACE : RESIZING)(bytes, at, random);
  }
  return bytes;
}

/** A checksummed run of bytes: a section of a .iwt file or a chunk of a PNG. */
interface Part {
  type: Uint8Array;
  payload: Uint8Array;
}

/** How a format strings its parts together behind its signature. */
export interface Framing {
  signatureBytes: number;
  read(reader: ByteReader): Part;
  write(part: Part): Uint8Array;
}

export const IWT_FRAMING: Framing = {
  signatureBytes: 5,
  read(reader) {
    const part = { type: reader.bytes('type', 1), payload: reader.block('payload') };
    reader.uint32('checksum');
    return part;
  },
  write({ type, payload }) {
    const writer = new ByteWriter().bytes(type).block(payload);
    return writer.uint32(crc32(writer.finish())).finish();
  },
};

export const PNG_FRAMING: Framing = {
  signatureBytes: 8,
  read(reader) {
    const length = Buffer.from(reader.bytes('length', 4)).readUInt32BE();
    const part = { type: reader.bytes('type', 4), payload: reader.bytes('payload', length) };
    reader.uint32('checksum');
    return part;
  },
  write: ({ type, payload }) => chunkBytes({ type: latin1(type), data: payload }),
};

/** Alters, drops, repeats or moves one part, and gives every part a true length and checksum. */
export function mutateFramed(original: Uint8Array, framing: Framing, random: Random): Buffer {
  const reader = new ByteReader(original);
  const signature = reader.bytes('signature', framing.signatureBytes);
  const parts: Part[] = [];
  while (reader.remaining > 0) parts.push(framing.read(reader));
  const index = random.chance(0.2) ? 0 : random.below(parts.length);
  const part = parts[index];
  if (random.chance(0.85)) {
    parts[index] = { ...part, payload: mutate(part.payload, random) };
  } else {
    if (random.chance(0.7)) parts.splice(index, 1);
    const type = random.chance(0.3) ? random.pick(IN_PLACE)(Buffer.from(part.type), 0, random) : part.type;
    if (random.chance(0.7)) parts.splice(random.below(parts.length + 1), 0, { ...part, type });
  }
  return Buffer.concat([signature, ...parts.map(framing.write)]);
}
