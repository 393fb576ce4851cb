// Bytes that are deflated if it pays, behind a byte that says so.
import { type ByteReader, ByteWriter } from '../base/bytes.js';
import { IwtError } from '../errors.js';
import { deflate, inflate } from '../platform/index.js';

const PLAIN = 0;
const DEFLATED = 1;

export function squeeze(plain: Uint8Array): ByteWriter {
  const deflated = deflate(plain, 9);
  const pays = deflated.length < plain.length;
  return new ByteWriter().byte(pays ? DEFLATED : PLAIN).bytes(pays ? deflated : plain);
}

/** Takes all that is left in the reader. */
export function unsqueeze(reader: ByteReader, field: string, maxLength: number): Uint8Array {
  const packing = reader.varint(`the packing of ${field}`, PLAIN, DEFLATED);
  const stored = reader.bytes(field);
  try {
    return packing === PLAIN ? stored : inflate(stored, maxLength);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw new IwtError('damaged', `${field} does not inflate`, { cause });
    throw new IwtError('too-large', `${field} is over the limit of ${maxLength} bytes`, { cause });
  }
}
