// The boxes and items of an AVIF.
import { latin1 } from '../bytes.js';

/** The boxes that hold others, and the bytes of their own that come first. */
const CONTAINERS = new Map([
  ['meta', 4],
  ['iref', 4],
  ['iinf', 6],
  ['iprp', 0],
  ['ipco', 0],
]);
const MAX_NESTING = 3;

export interface Box {
  type: string;
  /** A view of the file, from the box's length to its end. */
  bytes: Buffer;
}

export interface Item {
  type: string;
  /** An extent that is not `inFile` lies in a box or in another item. */
  extents: { start: number; length: number; inFile: boolean }[];
}

export function listBoxes(bytes: Buffer, nesting = 0): Box[] {
  const boxes: Box[] = [];
  for (let at = 0; at + 8 <= bytes.length; ) {
    // Lengths of 0 and 1 mean "to the end" and "in 64 bits", which only the coded data is given.
    const length = bytes.readUInt32BE(at);
    const box = { type: latin1(bytes, at + 4, at + 8), bytes: bytes.subarray(at, at + length) };
    const long = length === 1 && at + 16 <= bytes.length ? Number(bytes.readBigUInt64BE(at + 8)) : 0;
    if (length === 0) return [...boxes, box];
    if (Math.max(length, long) < 8) break;
    const skipped = nesting < MAX_NESTING ? CONTAINERS.get(box.type) : undefined;
    const inner = skipped === undefined ? [] : listBoxes(box.bytes.subarray(8 + skipped), nesting + 1);
    for (const found of [box, ...inner]) boxes.push(found);
    at += Math.max(length, long);
  }
  return boxes;
}

export function listItems(boxes: readonly Box[]): Item[] {
  const types = new Map<number, string>();
  for (const { bytes } of boxes.filter(({ type, bytes }) => type === 'infe' && bytes.length >= 20)) {
    const idBytes = bytes[8] < 3 ? 2 : 4;
    types.set(bytes.readUIntBE(12, idBytes), latin1(bytes, 14 + idBytes, 18 + idBytes));
  }
  const table = boxes.find(({ type }) => type === 'iloc')?.bytes ?? Buffer.alloc(0);
  let at = 12;
  const take = (size: number): number => {
    at += size;
    return table.subarray(at - size, at).reduce((value, byte) => 256 * value + byte, 0);
  };
  const version = table[8];
  const [offsetBytes, lengthBytes, baseBytes, indexBytes] = [take(1), take(1)].flatMap((byte) => [
    byte >> 4,
    byte & 15,
  ]);
  const items: Item[] = [];
  for (let count = take(version < 2 ? 2 : 4); count > 0 && at < table.length; count--) {
    const item: Item = { type: types.get(take(version < 2 ? 2 : 4)) ?? '', extents: [] };
    const inFile = take(version > 0 ? 2 : 0) === 0;
    take(2); // Which file holds the data.
    const base = take(baseBytes);
    // Extents without offsets are all the same one.
    for (let left = Math.min(take(2), offsetBytes ? table.length - at : 1); left > 0; left--) {
      take(version > 0 ? indexBytes : 0);
      item.extents.push({ start: base + take(offsetBytes), length: take(lengthBytes), inFile });
    }
    items.push(item);
  }
  return items;
}
