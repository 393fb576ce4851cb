// The sections that concern a whole file, and what a decoder needs of one, whether it is sound or salvaged.
import { ByteWriter } from '../base/bytes.js';
import type { MetadataBlock } from '../image.js';
import { type Header, MAX_PAGES } from './header.js';
import { expectEnd, expectSection, frameSection, type Section } from './sections.js';
import type { Tile } from './tile.js';

export interface Contents {
  /** Of the pages. Absent if the file does not say until its end. */
  count?: number;
  runs: AsyncIterable<RunSource> | Iterable<RunSource>;
}

export interface RunSource {
  header: Header;
  /** The blocks of each page; the list may end early. */
  metadata(): Promise<MetadataBlock[][]>;
  /** The wanted tiles, in order. They can be read only until the next run is asked for. */
  tiles(wanted: (index: number) => boolean): AsyncIterable<Tile> | Iterable<Tile>;
  /** Stretches of tiles of which a salvage found nothing, in order. */
  missing: { first: number; last: number }[];
}

export function writeRecipeSection(piece: Uint8Array): Uint8Array {
  return frameSection('Q', new ByteWriter().bytes(piece));
}

/** A file of one page goes without. If the count is not known, the file needs an end section. */
export function writeCount(count: number | undefined): Uint8Array[] {
  if (count === 1) return [];
  return [frameSection('N', count === undefined ? new ByteWriter() : new ByteWriter().varint(count))];
}

export function writeEnd(count: number): Uint8Array {
  return frameSection('E', new ByteWriter().varint(count));
}

export function readCount(section: Section, type: 'N' | 'E'): number | undefined {
  const reader = expectSection(section, type);
  if (type === 'N' && reader.remaining === 0) return undefined;
  const count = reader.varint('the number of pages', 0, MAX_PAGES);
  expectEnd(reader, type);
  return count;
}
