import { IwtError } from '../../errors.js';
import { MAX_METADATA_BYTES } from '../../image.js';
import { latin1 } from '../bytes.js';
import type { Range } from '../coverage.js';
import type { Seekable } from '../seekable.js';
import { Directory, type Field } from './directory.js';
import { cutShort, invalidTiff, unlessBroken } from './errors.js';
import { readUnsigned } from './numbers.js';
import { BIG_WORD, CLASSIC_WORD, type Dialect, tableSizes } from './serialize.js';
import { TAG, TYPE_SIZES } from './tags.js';

const CHILD_TAGS: readonly number[] = [TAG.ExifIFD, TAG.GPSIFD, TAG.InteroperabilityIFD];
const MAX_CHILD_NESTING = 2;
const MAX_SUB_NESTING = 8;
const MAX_ENTRIES = 4096;
const BIG_TIFF = 43;

/** A directory as a file holds it. */
export interface StoredDirectory {
  directory: Directory;
  offset: number;
  /** The offset of the directory that follows, or 0. */
  next: number;
  /** Tags of an unknown type, or whose values lie outside the file. */
  unreadable: number[];
  /** Where its entries and values lie, and those of its Exif directories. */
  extents: Range[];
}

/** The directories of a TIFF or BigTIFF file, or of an Exif block, read by position. */
export class TiffFile implements Dialect {
  readonly littleEndian: boolean;
  readonly word: number;
  /** Tags may share their values, so a small file could otherwise keep the reader busy for ever. */
  private allowance: number;

  constructor(readonly bytes: Seekable) {
    const signature = latin1(bytes.readAt(0, 4));
    if (!/^(II[*+]\0|MM\0[*+])/.test(signature)) throw invalidTiff('the header is missing');
    this.littleEndian = signature.startsWith('II');
    this.allowance = 4 * (MAX_METADATA_BYTES + bytes.size);
    this.word = this.unsigned(2, 2) === BIG_TIFF ? BIG_WORD : CLASSIC_WORD;
  }

  /** Every image's directory, once: each is followed by its sub-directories, whose `level` is one more. */
  *directories(): Generator<StoredDirectory & { level: number }> {
    yield* this.chain(this.unsigned(this.word, this.word), 0, new Set([0]));
  }

  /** The directory at an offset; by default the first. */
  read(offset = this.unsigned(this.word, this.word)): StoredDirectory {
    return this.readDirectory(offset, 0);
  }

  unsigned(start: number, size: number): number {
    return readUnsigned(this.range(start, size), 0, size, this.littleEndian);
  }

  range(start: number, length: number): Uint8Array {
    if (start + length > this.bytes.size) throw cutShort();
    this.allowance -= length;
    if (length > MAX_METADATA_BYTES || this.allowance < 0) {
      throw new IwtError('too-large', `the TIFF tags hold over ${MAX_METADATA_BYTES} bytes`);
    }
    return this.bytes.readAt(start, length);
  }

  private *chain(
    first: number,
    level: number,
    seen: Set<number>,
  ): Generator<StoredDirectory & { level: number }> {
    for (let offset = first; !seen.has(offset); ) {
      if (level > MAX_SUB_NESTING) throw invalidTiff(`sub-directories nest over ${MAX_SUB_NESTING} deep`);
      seen.add(offset);
      const stored = this.read(offset);
      const below = stored.directory.numbers(TAG.SubIFDs);
      yield { ...stored, level };
      for (const start of below) yield* this.chain(start, level + 1, seen);
      offset = stored.next;
    }
  }

  private readDirectory(offset: number, nesting: number): StoredDirectory {
    const { word, littleEndian } = this;
    const { countBytes, entryBytes } = tableSizes(this);
    const count = this.unsigned(offset, countBytes);
    if (count > MAX_ENTRIES) throw invalidTiff(`a directory claims ${count} tags`);
    const start = offset + countBytes;
    const table = this.range(start, count * entryBytes);
    const end = start + table.length;
    const stored: StoredDirectory = {
      directory: new Directory(littleEndian),
      offset,
      next: end + word <= this.bytes.size ? this.unsigned(end, word) : 0,
      unreadable: [],
      extents: [{ start: offset, end: end + word }],
    };
    for (let place = 0; place < table.length; place += entryBytes) {
      const tag = readUnsigned(table, place, 2, littleEndian);
      const field = this.readField(table.subarray(place, place + entryBytes), start + place, stored);
      if (field && !CHILD_TAGS.includes(tag)) stored.directory.add(tag, field);
      else if (!field || !this.adoptChild(stored, tag, field, nesting + 1)) stored.unreadable.push(tag);
    }
    return stored;
  }

  /** An entry is a tag, a type, a count, and the values if they fit in a word or else their offset. */
  private readField(entry: Uint8Array, offset: number, { extents }: StoredDirectory): Field | undefined {
    const { word, littleEndian } = this;
    const type = readUnsigned(entry, 2, 2, littleEndian);
    if (!TYPE_SIZES[type]) return undefined;
    const [size, numbers] = TYPE_SIZES[type];
    const length = readUnsigned(entry, 4, word, littleEndian) * size * numbers;
    const slot = 4 + word;
    if (length <= word) return { type, data: entry.subarray(slot, slot + length), at: offset + slot };
    const at = readUnsigned(entry, slot, word, littleEndian);
    if (at + length > this.bytes.size) return undefined;
    extents.push({ start: at, end: at + length });
    return { type, data: this.range(at, length), at };
  }

  private adoptChild(parent: StoredDirectory, tag: number, { data }: Field, nesting: number): boolean {
    const { children } = parent.directory;
    if (nesting > MAX_CHILD_NESTING || ![4, 8].includes(data.length) || children.has(tag)) return false;
    const offset = readUnsigned(data, 0, data.length, this.littleEndian);
    const child = unlessBroken(() => this.readDirectory(offset, nesting));
    if (!child) return false;
    children.set(tag, child.directory);
    parent.unreadable.push(...child.unreadable);
    parent.extents.push(...child.extents);
    return true;
  }
}
