// Hash tables. They grow with the raster, so that an icon is set up quickly.
import { bitLength, job } from './job';

const LEAST_BITS = 10;
const CACHE_LINE = 64;

@unmanaged
export class Table {
  entries: usize;
  shift: u32;
}

/** Gives the table about 2^`extraBits` entries for each pixel, and 2^`mostBits` at most. */
export function startTable(table: Table, entryBytes: usize, extraBits: i32, mostBits: i32): void {
  const bits = min(max(bitLength(job.width * job.height) + extraBits, LEAST_BITS), mostBits);
  table.entries = (heap.alloc((entryBytes << bits) + CACHE_LINE) + CACHE_LINE - 1) & -CACHE_LINE;
  table.shift = 32 - bits;
}

/** The entry that a hash's top bits pick. @inline */
export function entryIn(table: Table, entryBytes: usize, hash: u32): usize {
  return table.entries + entryBytes * (hash >> table.shift);
}
