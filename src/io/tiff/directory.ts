import { IwtError } from '../../errors.js';
import { MAX_METADATA_BYTES } from '../../image.js';
import { TAG, TYPE } from './tags.js';

/** For each type of field: the bytes in one number, and the numbers in one value. */
export const TYPE_SIZES: Readonly<Record<number, readonly [bytes: number, numbers: number]>> = {
  1: [1, 1],
  2: [1, 1],
  3: [2, 1],
  4: [4, 1],
  5: [4, 2],
  6: [1, 1],
  7: [1, 1],
  8: [2, 1],
  9: [4, 1],
  10: [4, 2],
  11: [4, 1],
  12: [8, 1],
  13: [4, 1],
  16: [8, 1],
  17: [8, 1],
  18: [8, 1],
};

const HEADER_BYTES = 8;
const ENTRY_BYTES = 12;
const MAX_FILE_BYTES = 2 ** 32 - 1;

export interface Field {
  type: number;
  /** The values, in the byte order of the directory. */
  data: Uint8Array;
}

export function readUnsigned(bytes: Uint8Array, start: number, size: number, littleEndian: boolean): number {
  let value = 0;
  for (let index = 0; index < size; index++) {
    value = value * 256 + bytes[start + (littleEndian ? size - 1 - index : index)];
  }
  return value;
}

function writeUnsigned(target: Uint8Array, value: number, littleEndian: boolean): void {
  for (let index = 0; index < target.length; index++) {
    target[littleEndian ? index : target.length - 1 - index] = (value / 256 ** index) % 256;
  }
}

/** The tags of one image, as TIFF and Exif both store them. Some private fields depend on the byte order. */
export class Directory {
  readonly fields = new Map<number, Field>();
  /** The Exif, GPS and interoperability directories, by the tag that points to each. */
  readonly children = new Map<number, Directory>();

  constructor(readonly littleEndian = true) {}

  /** A field's numbers, taken as unsigned; a rational is two of them. */
  numbers(tag: number): number[] {
    const field = this.fields.get(tag);
    if (!field) return [];
    const [size] = TYPE_SIZES[field.type];
    return Array.from({ length: field.data.length / size }, (_, index) =>
      readUnsigned(field.data, index * size, size, this.littleEndian),
    );
  }

  number(tag: number, fallback: number): number {
    return this.numbers(tag)[0] ?? fallback;
  }

  set(tag: number, type: number, numbers: ArrayLike<number>): void {
    this.fields.set(tag, { type, data: this.pack(TYPE_SIZES[type][0], numbers) });
  }

  clone(): Directory {
    const copy = new Directory(this.littleEndian);
    for (const [tag, field] of this.fields) copy.fields.set(tag, field);
    for (const [tag, child] of this.children) copy.children.set(tag, child.clone());
    return copy;
  }

  /** A TIFF header and this directory, which is also the form of an Exif block. */
  toBytes(): Uint8Array {
    const order = Buffer.from(this.littleEndian ? 'II' : 'MM');
    return Buffer.concat([
      order,
      this.pack(2, [42]),
      this.pack(4, [HEADER_BYTES]),
      this.layOut(HEADER_BYTES),
    ]);
  }

  /** The start of a file whose strips or tiles follow; `offsets` count from the end of what is returned. */
  toBytesBefore(offsets: readonly number[], lengths: readonly number[]): Uint8Array {
    const tiled = this.fields.has(TAG.TileWidth);
    const offsetTag = tiled ? TAG.TileOffsets : TAG.StripOffsets;
    this.set(tiled ? TAG.TileByteCounts : TAG.StripByteCounts, TYPE.long, lengths);
    this.set(offsetTag, TYPE.long, offsets);
    const start = this.toBytes().length;
    if (offsets.some((offset, index) => start + offset + lengths[index] > MAX_FILE_BYTES)) {
      throw new IwtError('too-large', 'the TIFF would pass 4 GB; use PNG or PNM');
    }
    this.set(
      offsetTag,
      TYPE.long,
      offsets.map((offset) => start + offset),
    );
    return this.toBytes();
  }

  /** The entries, then the values that are too long for them, for a directory at offset `start`. */
  private layOut(start: number): Uint8Array {
    const tags = [...this.fields.keys(), ...this.children.keys()].sort((a, b) => a - b);
    const entries = [this.pack(2, [tags.length])];
    const values: Uint8Array[] = [];
    let end = start + 2 + tags.length * ENTRY_BYTES + 4;
    const append = (bytes: Uint8Array): Uint8Array => {
      const offset = this.pack(4, [end]);
      values.push(bytes, new Uint8Array(bytes.length % 2));
      end += bytes.length + (bytes.length % 2);
      if (end <= MAX_METADATA_BYTES) return offset;
      throw new IwtError('too-large', `the TIFF tags hold over ${MAX_METADATA_BYTES} bytes`);
    };
    for (const tag of tags) {
      const child = this.children.get(tag);
      const { type, data } = child ? { type: TYPE.long, data: append(child.layOut(end)) } : this.field(tag);
      const [size, numbers] = TYPE_SIZES[type];
      const value = data.length > 4 ? append(data) : Buffer.concat([data], 4);
      entries.push(this.pack(2, [tag, type]), this.pack(4, [data.length / size / numbers]), value);
    }
    return Buffer.concat([...entries, this.pack(4, [0]), ...values]);
  }

  private field(tag: number): Field {
    return this.fields.get(tag) as Field;
  }

  private pack(size: number, numbers: ArrayLike<number>): Uint8Array {
    const bytes = new Uint8Array(numbers.length * size);
    for (let index = 0; index < numbers.length; index++) {
      writeUnsigned(bytes.subarray(index * size, (index + 1) * size), numbers[index], this.littleEndian);
    }
    return bytes;
  }
}
