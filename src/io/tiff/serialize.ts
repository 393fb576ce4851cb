import { IwtError } from '../../errors.js';
import { MAX_METADATA_BYTES } from '../../image.js';
import { fromLatin1 } from '../bytes.js';
import type { Directory, Field } from './directory.js';
import { packUnsigned, readUnsigned, swapBytes } from './numbers.js';
import { TYPE, TYPE_SIZES } from './tags.js';

export const CLASSIC_WORD = 4;
export const BIG_WORD = 8;
export const MAX_CLASSIC_BYTES = 2 ** 32 - 1;

/** What a file's header settles for all of it. */
export interface Dialect {
  littleEndian: boolean;
  /** The bytes in an offset or a count: 4, or 8 in BigTIFF. */
  word: number;
}

/** The bytes that count a directory's entries, and those of one entry. */
export function tableSizes({ word }: Dialect): { countBytes: number; entryBytes: number } {
  return { countBytes: word === BIG_WORD ? 8 : 2, entryBytes: 4 + 2 * word };
}

/** A header that the first directory follows at once. */
export function headerBytes({ littleEndian, word }: Dialect): Uint8Array {
  return Buffer.concat([
    fromLatin1(littleEndian ? 'II' : 'MM'),
    packUnsigned(word === BIG_WORD ? [43, word, 0] : [42], 2, littleEndian),
    packUnsigned([2 * word], word, littleEndian),
  ]);
}

/** The entries, then the values that are too long for them, for a directory at offset `start`. */
export function directoryBytes(directory: Directory, dialect: Dialect, start: number, next = 0): Uint8Array {
  const { littleEndian, word } = dialect;
  const { countBytes, entryBytes } = tableSizes(dialect);
  const pack = (size: number, ...numbers: number[]): Uint8Array => packUnsigned(numbers, size, littleEndian);
  const entries = [...directory.fields, ...directory.repeats, ...directory.children].sort(
    ([a], [b]) => a - b,
  );
  const table = [pack(countBytes, entries.length)];
  const values: Uint8Array[] = [];
  let end = start + countBytes + entries.length * entryBytes + word;
  const append = (bytes: Uint8Array): Uint8Array => {
    const offset = pack(word, end);
    values.push(bytes, new Uint8Array(bytes.length % 2));
    end += bytes.length + (bytes.length % 2);
    if (end - start <= 2 * MAX_METADATA_BYTES) return offset;
    throw new IwtError('too-large', `the TIFF tags hold over ${MAX_METADATA_BYTES} bytes`);
  };
  for (const [tag, entry] of entries) {
    if ('fields' in entry) {
      table.push(
        pack(2, tag, offsetType(dialect)),
        pack(word, 1),
        append(directoryBytes(entry, dialect, end)),
      );
      continue;
    }
    const [size, numbers] = TYPE_SIZES[entry.type];
    const placed = placedAt(entry, end);
    const data = directory.littleEndian === littleEndian ? placed : swapBytes(new Uint8Array(placed), size);
    const value = data.length > word ? append(data) : Buffer.concat([data], word);
    table.push(pack(2, tag, entry.type), pack(word, entry.count ?? data.length / size / numbers), value);
  }
  return Buffer.concat([...table, pack(word, next), ...values]);
}

export function offsetType({ word }: Dialect): number {
  return word === BIG_WORD ? TYPE.long8 : TYPE.long;
}

/** A field's data with `distance` added to each of its pointers. */
export function placedAt({ data, pointers }: Field, distance: number): Uint8Array {
  if (!pointers) return data;
  const moved = new Uint8Array(data);
  for (const place of pointers.places) {
    const offset = readUnsigned(data, place, 4, pointers.littleEndian) + distance;
    moved.set(packUnsigned([offset], 4, pointers.littleEndian), place);
  }
  return moved;
}
