import { ByteReader, ByteWriter } from '../base/bytes.js';
import { needsLaterRelease } from './sections.js';

const SHA256_BYTES = 32;

/** The file that a packed file gives back. */
export interface SourceFile {
  bytes: number;
  /** In hexadecimal, as `sha256sum` prints it. */
  sha256: string;
}

/** The first piece of a recipe. The others are the business of pack/. */
export function writeRecipeHead({ bytes, sha256 }: SourceFile): Uint8Array {
  const digest = Uint8Array.from(sha256.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));
  return new ByteWriter().varint(bytes).bytes(digest).finish();
}

export function readRecipeHead(piece: Uint8Array): SourceFile {
  const reader = new ByteReader(piece);
  const bytes = reader.varint("the source's size");
  const digest = reader.bytes("the source's SHA-256", SHA256_BYTES);
  if (reader.remaining > 0) throw needsLaterRelease('the head of the recipe');
  return { bytes, sha256: Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('') };
}
