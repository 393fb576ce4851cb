// Most maker notes are a directory of their own, and many count its offsets from the start of the whole file.
import { latin1 } from '../bytes.js';
import type { Field } from './directory.js';
import { readUnsigned } from './numbers.js';
import { placedAt } from './serialize.js';
import { TYPE, TYPE_SIZES } from './tags.js';

/** These count from the note itself, so they can go anywhere. */
const SELF_CONTAINED =
  /^(Nikon\0.{4}(II|MM)|FUJIFILM|GENERALE|OLYMPUS\0|OM SYSTEM\0|Apple iOS\0|PENTAX \0|RICOH\0(II|MM))/s;
const TEXT = /^[\t\n\r -~]*\0*$/;
/** Bytes of a maker's name before the directory, and of room between it and its first value. */
const MAX_LEAD = 32;
const ENTRY_BYTES = 12;
const FOOTER_BYTES = 8;
const MAX_NESTING = 2;

interface Table {
  littleEndian: boolean;
  end: number;
  /** `place` is where the entry has its value or, if `length` is over 4, the value's offset. */
  entries: { type: number; length: number; place: number; value: number }[];
}

/**
 * The note with its offsets marked as pointers, so that they stay true wherever it is written. It is `broken` if
 * they lead out of it, and `unknown` if there is no telling whether it has any.
 */
export function anchorMakerNote(note: Field, littleEndian: boolean): Field | 'broken' | 'unknown' {
  const { data } = note;
  if (SELF_CONTAINED.test(latin1(data, 0, MAX_LEAD))) return note;
  const table = findTable(data, littleEndian);
  if (!table) return TEXT.test(latin1(data)) || data.length < ENTRY_BYTES ? note : 'unknown';
  if (table.entries.every(({ length }) => length <= 4)) return note;
  const footer = footerPlace(data);
  const base = findBase(note, table, footer);
  if (base === undefined) return 'broken';
  if (base === 0) return note;
  const places = new Set(footer ? [footer] : []);
  addPointers(data, table, base, places, 0);
  const pointers = { places: [...places], littleEndian: table.littleEndian };
  return { type: note.type, data: placedAt({ ...note, pointers }, -base), pointers };
}

/** The offset that the note's own offsets take its start to have. */
function findBase(
  { data, at }: Field,
  { entries, end, littleEndian }: Table,
  footer?: number,
): number | undefined {
  const values = entries.filter(({ length }) => length > 4);
  const first = Math.min(...values.map(({ value }) => value));
  const last = Math.max(...values.map(({ value, length }) => value + length));
  const lead = (base: number): number => first - base - end;
  // A note that has been moved before still has only one place where its values fill it exactly.
  const filling = [last - data.length, last - data.length + 1].filter((base) => [0, 4].includes(lead(base)));
  const stated = footer && readUnsigned(data, footer, 4, littleEndian);
  return [stated, at, 0, ...filling].find(
    (base) => base !== undefined && lead(base) >= 0 && lead(base) <= MAX_LEAD && last - base <= data.length,
  );
}

/** Canon ends a note with a TIFF signature and the note's own offset. */
function footerPlace(data: Uint8Array): number | undefined {
  return /^(II\*\0|MM\0\*)/.test(latin1(data.subarray(-FOOTER_BYTES))) ? data.length - 4 : undefined;
}

function addPointers(
  data: Uint8Array,
  table: Table,
  base: number,
  places: Set<number>,
  nesting: number,
): void {
  for (const { type, length, place, value } of table.entries) {
    const target = value - base;
    if (target < table.end || target >= data.length || places.has(place)) continue;
    const isPreview = type === TYPE.long && latin1(data, target, target + 3) === '\xff\xd8\xff';
    if (length <= 4 && type !== TYPE.ifd && !isPreview) continue;
    places.add(place);
    const mayNest = nesting < MAX_NESTING && (type === TYPE.ifd || type === TYPE.undefined);
    const inner = mayNest && tableAt(data, target, table.littleEndian);
    if (inner) addPointers(data, inner, base, places, nesting + 1);
  }
}

function findTable(data: Uint8Array, littleEndian: boolean): Table | undefined {
  for (let start = 0; start <= MAX_LEAD; start += 2) {
    const table = tableAt(data, start, littleEndian) ?? tableAt(data, start, !littleEndian);
    if (table) return table;
  }
  return undefined;
}

function tableAt(data: Uint8Array, start: number, littleEndian: boolean): Table | undefined {
  const number = (place: number, size: number): number => readUnsigned(data, place, size, littleEndian);
  const end = start + 2 + ENTRY_BYTES * number(start, 2);
  if (!(end <= data.length)) return undefined;
  const entries: Table['entries'] = [];
  for (let entry = start + 2; entry < end; entry += ENTRY_BYTES) {
    const type = number(entry + 2, 2);
    // Cameras blank the entries that they do not use.
    if (type === 0 && entries.length > 0) continue;
    if (!TYPE_SIZES[type]) return undefined;
    const [size, numbers] = TYPE_SIZES[type];
    const length = number(entry + 4, 4) * size * numbers;
    entries.push({ type, length, place: entry + 8, value: number(entry + 8, 4) });
  }
  return entries.length > 0 ? { littleEndian, end, entries } : undefined;
}
