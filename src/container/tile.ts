// A tile in the file: a directory section, then the sections of each patch.

import { type ByteReader, ByteWriter } from '../base/bytes.js';
import { IwtError } from '../errors.js';
import { overlap, type Rectangle } from '../image.js';
import { type Header, tileArea, tileCount } from './header.js';
import { expectEnd, expectSection, frameSection, type Section, unframeSection } from './sections.js';

/** A rectangle of a tile or sheet that one method codes. The first covers all; the others lie on top of it. */
export interface Patch {
  /** Within the tile or sheet. */
  area: Rectangle;
  /** The patch's sections. Shorter than the directory says if the file is cut. */
  bytes: Uint8Array;
}

export interface Tile {
  index: number;
  /** CRC-32 of the header's fields and the tile's samples. */
  checksum: number;
  patches: Patch[];
}

export interface PatchList {
  entries: { area: Rectangle; length: number }[];
  /** Of all the patches. */
  length: number;
}

export interface TileDirectory extends PatchList {
  index: number;
  checksum: number;
}

export const MAX_DIRECTORY_BYTES = 2048;
const MAX_PATCHES = 65;
const MAX_PATCH_BYTES = 2 ** 30;

export function writeTile({ index, checksum, patches }: Tile): Uint8Array[] {
  const directory = writePatchList(new ByteWriter().varint(index).uint32(checksum), patches);
  return [frameSection('T', directory), ...patches.map(({ bytes }) => bytes)];
}

export function writePatchList(writer: ByteWriter, patches: Patch[]): ByteWriter {
  writer.varint(patches[0].bytes.length);
  for (const { area, bytes } of patches.slice(1)) {
    writer.varint(area.x).varint(area.y).varint(area.width).varint(area.height).varint(bytes.length);
  }
  return writer;
}

export function readTileDirectory(section: Section, header: Header): TileDirectory {
  const reader = expectSection(section, 'T');
  const index = reader.varint('the number of a tile', 0, tileCount(header) - 1);
  const checksum = reader.uint32('the checksum of a tile');
  return { index, checksum, ...readPatchList(reader, tileArea(header, index)) };
}

/** Takes all that is left in the reader. */
export function readPatchList(reader: ByteReader, whole: Pick<Rectangle, 'width' | 'height'>): PatchList {
  const readLength = (): number => reader.varint('the length of a patch', 1, MAX_PATCH_BYTES);
  const entries = [{ area: { x: 0, y: 0, width: whole.width, height: whole.height }, length: readLength() }];
  while (reader.remaining > 0 && entries.length < MAX_PATCHES) {
    const x = reader.varint('the left of a patch', 0, whole.width - 1);
    const y = reader.varint('the top of a patch', 0, whole.height - 1);
    const width = reader.varint('the width of a patch', 1, whole.width - x);
    const area = { x, y, width, height: reader.varint('the height of a patch', 1, whole.height - y) };
    if (entries.slice(1).some((entry) => overlap(entry.area, area))) {
      throw new IwtError('damaged', 'two patches of a tile overlap');
    }
    entries.push({ area, length: readLength() });
  }
  expectEnd(reader, 'T');
  const length = entries.reduce((sum, entry) => sum + entry.length, 0);
  if (length > MAX_PATCH_BYTES) throw new IwtError('damaged', `a tile claims ${length} bytes`);
  return { entries, length };
}

/** Deals the bytes that follow a list out to its patches. */
export function dealPatches(entries: PatchList['entries'], bytes: Uint8Array): Patch[] {
  let end = 0;
  return entries.map(({ area, length }) => {
    end += length;
    return { area, bytes: bytes.subarray(end - length, end) };
  });
}

export function fillTile({ index, checksum, entries }: TileDirectory, bytes: Uint8Array): Tile {
  // Copies, since a view would take its whole file along to another thread.
  const patches = dealPatches(entries, bytes).map((patch) => ({
    ...patch,
    bytes: new Uint8Array(patch.bytes),
  }));
  return { index, checksum, patches };
}

/** Reads a patch's sections one by one, checking each only when it is asked for. */
export class PatchSections {
  constructor(private rest: Uint8Array) {}

  get hasNext(): boolean {
    return this.rest.length > 0;
  }

  next(): Section {
    const section = unframeSection(this.rest);
    this.rest = this.rest.subarray(section.length);
    return section;
  }

  expectEnd(): void {
    if (this.rest.length > 0) throw new IwtError('damaged', `a patch has ${this.rest.length} bytes too many`);
  }
}
