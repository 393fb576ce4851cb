import { IwtError } from '../../errors.js';
import { latin1 } from '../bytes.js';
import { Directory, type Field, readUnsigned, TYPE_SIZES } from './directory.js';
import { TAG, tagName } from './tags.js';

const CHILD_TAGS: readonly number[] = [TAG.ExifIFD, TAG.GPSIFD, TAG.InteroperabilityIFD];
const MAX_NESTING = 2;
const MAX_ENTRIES = 4096;
const BIG_TIFF = 43;

export function invalidTiff(cause: string): IwtError {
  return new IwtError('invalid-image', `broken TIFF: ${cause}`);
}

/** The first directory of a TIFF or BigTIFF file, or of an Exif block. */
export class TiffFile {
  readonly directory: Directory;
  /** Another directory follows: a page in a TIFF, a thumbnail in Exif. */
  readonly hasNext: boolean;
  /** Tags that are repeated, of an unknown type, or point outside the file. */
  readonly unreadable: number[] = [];
  private readonly littleEndian: boolean;
  /** The bytes in an offset or a count. */
  private readonly word: number;

  constructor(private readonly bytes: Uint8Array) {
    if (!/^(II[*+]\0|MM\0[*+])/.test(latin1(bytes, 0, 4))) throw invalidTiff('the header is missing');
    this.littleEndian = latin1(bytes, 0, 2) === 'II';
    this.word = this.unsigned(2, 2) === BIG_TIFF ? 8 : 4;
    const { entries, end } = this.listEntries(this.unsigned(this.word, this.word));
    this.hasNext = end + this.word <= bytes.length && this.unsigned(end, this.word) !== 0;
    this.directory = this.readDirectory(entries, 0);
  }

  /** The offset of each tag's entry, and the offset behind the last. */
  private listEntries(start: number): { entries: Map<number, number>; end: number } {
    const countBytes = this.word === 8 ? 8 : 2;
    const entryBytes = 4 + 2 * this.word;
    const count = this.unsigned(start, countBytes);
    if (count > MAX_ENTRIES) throw invalidTiff(`a directory claims ${count} tags`);
    const end = start + countBytes + count * entryBytes;
    if (end > this.bytes.length) throw invalidTiff('the file is cut short');
    const entries = new Map<number, number>();
    for (let entry = start + countBytes; entry < end; entry += entryBytes) {
      const tag = this.unsigned(entry, 2);
      if (entries.has(tag)) this.unreadable.push(tag);
      else entries.set(tag, entry);
    }
    return { entries, end };
  }

  private readDirectory(entries: Map<number, number>, nesting: number): Directory {
    const directory = new Directory(this.littleEndian);
    for (const [tag, entry] of entries) {
      try {
        const field = this.readField(tag, entry);
        if (CHILD_TAGS.includes(tag)) directory.children.set(tag, this.readChild(field, nesting + 1));
        else directory.fields.set(tag, field);
      } catch (error) {
        if (!(error instanceof IwtError)) throw error;
        this.unreadable.push(tag);
      }
    }
    return directory;
  }

  private readChild({ data }: Field, nesting: number): Directory {
    if (nesting > MAX_NESTING || ![4, 8].includes(data.length)) throw invalidTiff('a directory is misplaced');
    const start = readUnsigned(data, 0, data.length, this.littleEndian);
    return this.readDirectory(this.listEntries(start).entries, nesting);
  }

  private readField(tag: number, entry: number): Field {
    const type = this.unsigned(entry + 2, 2);
    if (!TYPE_SIZES[type]) throw invalidTiff(`${tagName(tag)} has the unknown type ${type}`);
    const [size, numbers] = TYPE_SIZES[type];
    const length = this.unsigned(entry + 4, this.word) * size * numbers;
    const slot = entry + 4 + this.word;
    return { type, data: this.range(length <= this.word ? slot : this.unsigned(slot, this.word), length) };
  }

  private unsigned(start: number, size: number): number {
    return readUnsigned(this.range(start, size), 0, size, this.littleEndian);
  }

  private range(start: number, length: number): Uint8Array {
    if (start + length > this.bytes.length) throw invalidTiff('the file is cut short');
    return this.bytes.subarray(start, start + length);
  }
}

/** The tags in an Exif block, or nothing if it is malformed. */
export function parseExif(data: Uint8Array): TiffFile | undefined {
  try {
    return new TiffFile(data);
  } catch (error) {
    if (error instanceof IwtError) return undefined;
    throw error;
  }
}
