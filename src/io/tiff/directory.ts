import { latin1 } from '../bytes.js';
import { packUnsigned, readUnsigned } from './numbers.js';
import { CLASSIC_WORD, directoryBytes, headerBytes } from './serialize.js';
import { TYPE_SIZES } from './tags.js';

export interface Field {
  type: number;
  /** The values, in the byte order of the directory. */
  data: Uint8Array;
  /** Where `data` lay in the file that it was read from. */
  at?: number;
  /** The number of values to declare, for a field that holds more than it declares. */
  count?: number;
  /** The places in `data` of 32-bit file offsets. Until the field is written they count from its own start. */
  pointers?: { places: number[]; littleEndian: boolean };
}

/** The tags of one image, as TIFF and Exif both store them. Some private fields depend on the byte order. */
export class Directory {
  readonly fields = new Map<number, Field>();
  /** Further fields under a tag that `fields` has. tifffile and Micro-Manager write two descriptions. */
  repeats: [tag: number, field: Field][] = [];
  /** The Exif, GPS and interoperability directories, by the tag that points to each. */
  readonly children = new Map<number, Directory>();

  constructor(readonly littleEndian = true) {}

  get isEmpty(): boolean {
    return this.fields.size + this.children.size === 0;
  }

  /** A field's numbers, taken as unsigned; a rational is two of them. */
  numbers(tag: number, most = Infinity): number[] {
    const field = this.fields.get(tag);
    if (!field) return [];
    const [size] = TYPE_SIZES[field.type];
    return Array.from({ length: Math.min(most, field.data.length / size) }, (_, index) =>
      readUnsigned(field.data, index * size, size, this.littleEndian),
    );
  }

  number(tag: number, fallback: number): number {
    return this.numbers(tag, 1)[0] ?? fallback;
  }

  /** Every field under a tag. */
  all(tag: number): Field[] {
    const first = this.fields.get(tag);
    return first ? [first, ...this.repeats.flatMap(([other, field]) => (other === tag ? [field] : []))] : [];
  }

  /** The first string of each field under a tag, a character for each byte. */
  texts(tag: number): string[] {
    return this.all(tag).map(textOf);
  }

  set(tag: number, type: number, numbers: ArrayLike<number>): void {
    this.fields.set(tag, { type, data: packUnsigned(numbers, TYPE_SIZES[type][0], this.littleEndian) });
  }

  add(tag: number, field: Field): void {
    if (this.fields.has(tag)) this.repeats.push([tag, field]);
    else this.fields.set(tag, field);
  }

  /** Says whether the tag was there. */
  delete(tag: number): boolean {
    this.repeats = this.repeats.filter(([other]) => other !== tag);
    return this.fields.delete(tag);
  }

  /** Takes over those of `tags` that `source` has. */
  copy(source: Directory, tags: readonly number[]): void {
    for (const tag of tags) {
      const field = source.fields.get(tag);
      if (field) this.set(tag, field.type, source.numbers(tag));
    }
  }

  /** This directory and all below it. */
  tree(): Directory[] {
    return [this, ...[...this.children.values()].flatMap((child) => child.tree())];
  }

  /** A TIFF header and this directory, which is also the form of an Exif block. */
  toBytes(): Uint8Array {
    const dialect = { littleEndian: this.littleEndian, word: CLASSIC_WORD };
    const header = headerBytes(dialect);
    return Buffer.concat([header, directoryBytes(this, dialect, header.length)]);
  }
}

export function textOf({ data }: Field): string {
  const end = data.indexOf(0);
  return latin1(data, 0, end < 0 ? data.length : end);
}
