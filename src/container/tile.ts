// A tile in the file: a directory section, then the sections of each patch, between those of any value maps.

import { ByteWriter } from '../base/bytes.js';
import { IwtError } from '../errors.js';
import { overlap, type Rectangle } from '../image.js';
import { channelCount, isWide } from '../page.js';
import { type Header, tileArea, tileCount, usesSheets } from './header.js';
import { expectEnd, expectSection, frameSection, type Section, unframeSection } from './sections.js';
import { readSheet, type Sheet, sheetSize, writeSheet } from './sheet.js';

/** A rectangle of a tile that one method codes. The first covers the tile; the others lie on top of it. */
export interface Patch {
  /** Within the tile, or its sheet. */
  area: Rectangle;
  /** The patch's sections. Shorter than the directory says if the file is cut. */
  bytes: Uint8Array;
}

export interface Tile {
  index: number;
  /** CRC-32 of the header's fields and the tile's samples. */
  checksum: number;
  /** If there is one, the patches cover it and not the tile. */
  sheet?: Sheet;
  /** The sections that turn a sheet's codes into wide samples. */
  values?: { maps: Uint8Array; remainders: Uint8Array };
  patches: Patch[];
}

export interface TileDirectory {
  index: number;
  checksum: number;
  sheet?: Sheet;
  valueLengths?: { maps: number; remainders: number };
  entries: { area: Rectangle; length: number }[];
  /** Of all that follows the directory. */
  length: number;
}

export const MAX_DIRECTORY_BYTES = 2048;
const MAX_PATCHES = 65;
const MAX_PATCH_BYTES = 2 ** 30;

export function writeTile({ index, checksum, sheet, values, patches }: Tile): Uint8Array[] {
  const directory = new ByteWriter().varint(index).uint32(checksum);
  if (sheet) writeSheet(directory, sheet);
  if (values) directory.varint(values.maps.length).varint(values.remainders.length);
  directory.varint(patches[0].bytes.length);
  for (const { area, bytes } of patches.slice(1)) {
    directory.varint(area.x).varint(area.y).varint(area.width).varint(area.height).varint(bytes.length);
  }
  const coded = patches.map(({ bytes }) => bytes);
  return [frameSection('T', directory), ...(values ? [values.maps, ...coded, values.remainders] : coded)];
}

export function readTileDirectory(section: Section, header: Header): TileDirectory {
  const { info, frames } = header;
  const reader = expectSection(section, 'T');
  const index = reader.varint('the number of a tile', 0, tileCount(header) - 1);
  const checksum = reader.uint32('the checksum of a tile');
  const brick = { ...tileArea(header, index), channels: channelCount(info), frames };
  const sheet = usesSheets(header) ? readSheet(reader, brick, info) : undefined;
  const tile = sheet ? sheetSize(sheet, brick) : brick;
  const readLength = (least = 1): number => reader.varint('the length of a patch', least, MAX_PATCH_BYTES);
  const valueLengths = isWide(info) ? { maps: readLength(), remainders: readLength(0) } : undefined;
  const entries = [{ area: { x: 0, y: 0, width: tile.width, height: tile.height }, length: readLength() }];
  while (reader.remaining > 0 && entries.length < MAX_PATCHES) {
    const x = reader.varint('the left of a patch', 0, tile.width - 1);
    const y = reader.varint('the top of a patch', 0, tile.height - 1);
    const width = reader.varint('the width of a patch', 1, tile.width - x);
    const area = { x, y, width, height: reader.varint('the height of a patch', 1, tile.height - y) };
    if (entries.slice(1).some((entry) => overlap(entry.area, area))) {
      throw new IwtError('damaged', `two patches of tile ${index} overlap`);
    }
    entries.push({ area, length: readLength() });
  }
  expectEnd(reader, 'T');
  const valueBytes = valueLengths ? valueLengths.maps + valueLengths.remainders : 0;
  const length = entries.reduce((sum, entry) => sum + entry.length, valueBytes);
  if (length > MAX_PATCH_BYTES) throw new IwtError('damaged', `tile ${index} claims ${length} bytes`);
  return { index, checksum, sheet, valueLengths, entries, length };
}

/** Deals the bytes that follow a directory out to its patches. */
export function fillTile(
  { index, checksum, sheet, valueLengths, entries }: TileDirectory,
  bytes: Uint8Array,
): Tile {
  let end = 0;
  const take = (length: number): Uint8Array => {
    end += length;
    // A copy, since a view would take its whole file along to another thread.
    return new Uint8Array(bytes.subarray(end - length, end));
  };
  const maps = valueLengths && take(valueLengths.maps);
  const patches = entries.map(({ area, length }) => ({ area, bytes: take(length) }));
  return {
    index,
    checksum,
    sheet,
    patches,
    values: maps && { maps, remainders: take(valueLengths.remainders) },
  };
}

/** Reads a patch's sections one by one, checking each only when it is asked for. */
export class PatchSections {
  constructor(private rest: Uint8Array) {}

  next(): Section {
    const section = unframeSection(this.rest);
    this.rest = this.rest.subarray(section.length);
    return section;
  }

  expectEnd(): void {
    if (this.rest.length > 0) throw new IwtError('damaged', `a patch has ${this.rest.length} bytes too many`);
  }
}
