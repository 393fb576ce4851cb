// MetaMorph's four UIC tags hold more than their counts declare, and the first is a list of ids, each with a
// number or with the offset of a value whose length only MetaMorph knows.
import type { Range } from '../coverage.js';
import type { Directory, Field } from './directory.js';
import type { StoredDirectory, TiffFile } from './file.js';
import { packUnsigned, readUnsigned } from './numbers.js';
import { TAG, TYPE, TYPE_SIZES } from './tags.js';

export const UIC_TAGS = [TAG.UIC1, TAG.UIC2, TAG.UIC3, TAG.UIC4];

/** The ids of UIC1 that stand before a plain number. */
const NUMBER_IDS = new Set([
  0, 1, 2, 3, 8, 9, 10, 11, 12, 13, 14, 15, 18, 19, 20, 26, 27, 31, 34, 47, 51, 54, 55, 56, 59, 60, 61, 64,
  65,
]);
const LAST_KNOWN_ID = 66;
const UIC1_ENTRY_BYTES = 8;
const UIC2_PLANE_BYTES = 24;

export function metaMorphPlanes({ fields }: Directory): number {
  const field = fields.get(TAG.UIC2);
  return field ? countOf(field) : 1;
}

/**
 * Makes the UIC fields hold all that belongs to them, and adds where that lay to the extents. Says whether it
 * could; not so if they have been copied by their counts alone, or lead out of the file.
 */
export function gatherMetaMorph(file: TiffFile, stored: StoredDirectory): boolean {
  const { fields } = stored.directory;
  const tags = [TAG.UIC1, TAG.UIC2, TAG.UIC4].filter((tag) => fields.has(tag));
  if (tags.length === 0) return true;
  const area = new Area(file, stored);
  const gathered = tags.map((tag) => area.gather(tag));
  if (!gathered.every((field) => field !== undefined)) return false;
  for (const [index, tag] of tags.entries()) fields.set(tag, gathered[index]);
  for (const extent of area.taken) stored.extents.push(extent);
  return true;
}

function countOf({ count, type, data }: Field): number {
  const [size, numbers] = TYPE_SIZES[type];
  return count ?? data.length / size / numbers;
}

/** What lies around a directory. A value of unknown length is taken to run on to the next thing that is known. */
class Area {
  readonly taken: Range[] = [];
  private readonly borders: number[];
  private readonly pixels: Range;
  private readonly longestValue: number;

  constructor(
    private readonly file: TiffFile,
    private readonly stored: StoredDirectory,
  ) {
    const { directory, extents, next } = stored;
    const starts = UIC_TAGS.flatMap((tag) => directory.all(tag).map((field) => this.startOf(field)));
    const [pixels = 0] = directory.numbers(TAG.StripOffsets, 1);
    const planeBytes = directory.numbers(TAG.StripByteCounts).reduce((sum, length) => sum + length, 0);
    this.pixels = { start: pixels, end: pixels + planeBytes * metaMorphPlanes(directory) };
    this.borders = [...extents.map(({ start }) => start), ...starts, pixels, next, file.bytes.size];
    this.borders.sort((a, b) => a - b);
    this.longestValue = 2 ** 16 + 2 ** 11 * metaMorphPlanes(directory);
  }

  gather(tag: number): Field | undefined {
    const field = this.stored.directory.fields.get(tag) as Field;
    const [start, count] = [this.startOf(field), countOf(field)];
    const isTaken = this.stored.extents.some((extent) => extent.start <= start && start < extent.end);
    if (start !== field.at && isTaken) return undefined;
    const room = this.endOf(start, Infinity) - start;
    const length =
      tag === TAG.UIC4
        ? Math.min(room, this.longestValue)
        : count * (tag === TAG.UIC1 ? UIC1_ENTRY_BYTES : UIC2_PLANE_BYTES);
    if (length === 0 || length > room) return undefined;
    const data = this.take(start, start + length);
    const isList = tag === TAG.UIC1 && field.type === TYPE.long;
    const whole = isList ? this.withValues(data) : { data };
    // Past the size of a word, so that the entry has an offset, as MetaMorph expects whatever the count.
    const padded = whole && Buffer.concat([whole.data], Math.max(whole.data.length, 10));
    return padded && { ...whole, type: field.type, count, data: padded };
  }

  /** The list of UIC1, followed by all that it points at. */
  private withValues(list: Uint8Array): Pick<Field, 'data' | 'pointers'> | undefined {
    const { littleEndian, bytes } = this.file;
    const targets: { place: number; offset: number }[] = [];
    for (let entry = 0; entry < list.length; entry += UIC1_ENTRY_BYTES) {
      const [id, offset] = [entry, entry + 4].map((place) => readUnsigned(list, place, 4, littleEndian));
      if (NUMBER_IDS.has(id) || offset < 8 || (offset >= this.pixels.start && offset < this.pixels.end))
        continue;
      if (offset < bytes.size) targets.push({ place: entry + 4, offset });
      else if (id <= LAST_KNOWN_ID) return undefined;
    }
    const head = new Uint8Array(list);
    const spans: Range[] = [];
    let length = head.length;
    for (const { place, offset } of targets.sort((a, b) => a.offset - b.offset)) {
      if (offset >= (spans.at(-1)?.end ?? 0)) spans.push({ start: offset, end: offset });
      const span = spans[spans.length - 1];
      head.set(packUnsigned([length - (span.end - offset)], 4, littleEndian), place);
      const end = this.endOf(offset, this.longestValue);
      length += end - span.end;
      span.end = end;
    }
    const data = Buffer.concat([head, ...spans.map(({ start, end }) => this.take(start, end))]);
    return { data, pointers: { places: targets.map(({ place }) => place), littleEndian } };
  }

  private startOf({ data, at = 0 }: Field): number {
    return data.length > this.file.word ? at : this.file.unsigned(at, this.file.word);
  }

  private endOf(start: number, most: number): number {
    const border = this.borders.find((candidate) => candidate > start) ?? start;
    return Math.max(start, Math.min(border, start + most, this.file.bytes.size));
  }

  private take(start: number, end: number): Uint8Array {
    this.taken.push({ start, end });
    return this.file.range(start, end - start);
  }
}
