import type { ByteReader } from '../../base/bytes.js';

/** How a stream's writer is thought to look for matches. Any values rebuild the stream; true ones cost least. */
export interface Habits {
  /** Positions are filed under a hash: 0 of four bytes; 1 and 2 as zlib does, with 15 and 16 bits. */
  hashing: number;
  /** The least length of a match. */
  shortest: number;
  /** The greatest distance. */
  reach: number;
  /** How many positions of a file are tried; 0 for all, filed or not. */
  depth: number;
  /** After a match of this length, the next position gets a quarter of the tries. */
  good: number;
  /** After a match of this length, it gets none. */
  lazy: number;
  /** A match of this length ends the search. */
  nice: number;
  /** The positions inside a longer match are not filed. */
  filed: number;
  /** How many steps the search for one match may take. This is our bound on time, not the writer's. */
  tries: number;
}

/** The least and the greatest of each, in the order of the recipe. */
const HABIT_RANGES: Readonly<Record<keyof Habits, readonly [number, number]>> = {
  hashing: [0, 2],
  shortest: [3, 8],
  reach: [0, 32768],
  depth: [0, 32768],
  good: [0, 258],
  lazy: [0, 258],
  nice: [0, 258],
  filed: [0, 258],
  tries: [1, 1024],
};

export const HABIT_NAMES = Object.keys(HABIT_RANGES) as (keyof Habits)[];

export function readHabits(fields: ByteReader): Habits {
  const entries = HABIT_NAMES.map((name) => [
    name,
    fields.varint(`Deflate's ${name}`, ...HABIT_RANGES[name]),
  ]);
  return Object.fromEntries(entries);
}
