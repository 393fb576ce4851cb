import { type ByteReader, ByteWriter } from '../base/bytes.js';
import { IwtError } from '../errors.js';
import type { Layout, Rectangle, Samples } from '../image.js';
import {
  channelCount,
  findContradiction,
  isFloatSize,
  isWide,
  MAX_CHANNELS,
  MAX_INTEGER,
  type PageInfo,
  pageBytes,
} from '../page.js';
import { crc32 } from '../platform/index.js';
import { type Picks, readPicks, writePicks } from './picks.js';
import { expectEnd, expectSection, frameSection, needsLaterRelease, type Section } from './sections.js';

/** Describes a run: one or more frames, which are like pages that share their tiles, and then any overviews. */
export interface Header {
  /** Without its metadata, which has a section of its own. */
  info: PageInfo;
  /** Tiles at the right and bottom edges may be smaller. */
  tileWidth: number;
  tileHeight: number;
  /** The number of the run's first page in the file. */
  firstPage: number;
  frames: number;
  /** Further pages, which only repeat pixels of the one frame. */
  overviews: Picks[];
}

export const MAX_IMAGE_EDGE = 2 ** 31 - 1;
export const MAX_PALETTE_ENTRIES = 65536;
/** These two bound the memory that one tile needs. */
export const MAX_TILE_LENGTH = 16384;
export const MAX_TILE_PIXELS = 4096 * 4096;
/** Of a tile that is coded as a sheet, in all its frames. */
export const MAX_BRICK_SAMPLES = 2 ** 24;
export const MAX_PAGES = 2 ** 24;
const MAX_FRAMES = 4096;
/** Channels times frames. */
const MAX_PLANES = 65536;
const MAX_OVERVIEWS = 16;
/** Of a page that has overviews in its run. */
const MAX_PICKED_EDGE = 65536;
/** A run of several pages is held whole, so its frames may have only so many bytes of samples. */
export const MAX_RUN_BYTES = 2 ** 26;

/** A layout's id is its place here. */
const LAYOUTS: readonly Layout[] = ['gray', 'gray-alpha', 'rgb', 'rgba', 'cmyk', 'cmyk-alpha', 'palette'];

const SIGNED = 1;
const WIDE_PALETTE = 2;
const PREMULTIPLIED = 4;
const EXTENDED = 8;
const KNOWN_FLAGS = SIGNED | WIDE_PALETTE | PREMULTIPLIED | EXTENDED;

export function writeHeader(header: Header): Uint8Array {
  return frameSection('H', headerFields(header));
}

/** Each tile's checksum goes on from this, so that it vouches for the samples' meaning too. */
export function checksumSeed(header: Header): number {
  return crc32(headerFields(header).finish());
}

function headerFields(header: Header): ByteWriter {
  const { info, tileWidth, tileHeight, firstPage, frames, overviews } = header;
  const { palette, float = 0, extraChannels = 0 } = info;
  const wide = palette instanceof Uint16Array;
  const extended = usesSheets(header) || firstPage > 0 || overviews.length > 0;
  const writer = new ByteWriter().varint(info.width).varint(info.height).byte(LAYOUTS.indexOf(info.layout));
  writer.varint(float ? 0 : info.maxValue);
  writer.byte(
    (info.signed ? SIGNED : 0) |
      (wide ? WIDE_PALETTE : 0) |
      (info.premultiplied ? PREMULTIPLIED : 0) |
      (extended ? EXTENDED : 0),
  );
  writer.varint(tileWidth).varint(tileHeight);
  if (extended) {
    writer.byte(float).varint(extraChannels).varint(firstPage).varint(frames);
    writer.varint(overviews.length);
    for (const picks of overviews) writePicks(writer, picks);
  }
  if (palette) writer.varint(palette.length / 3);
  for (const value of palette ?? []) {
    writer.byte(value);
    if (wide) writer.byte(value >> 8);
  }
  return writer;
}

export function readHeader(section: Section): Header {
  const reader = expectSection(section, 'H');
  const width = reader.varint('the width', 1, MAX_IMAGE_EDGE);
  const height = reader.varint('the height', 1, MAX_IMAGE_EDGE);
  const layoutId = reader.byte('the layout');
  if (layoutId >= LAYOUTS.length) throw needsLaterRelease(`channel layout ${layoutId}`);
  const maxValue = reader.varint('the largest value', 0, MAX_INTEGER);
  const info: PageInfo = { width, height, layout: LAYOUTS[layoutId], maxValue };
  const flags = reader.byte('the flags');
  if (flags & ~KNOWN_FLAGS) throw needsLaterRelease(`header flag ${flags & ~KNOWN_FLAGS}`);
  if (flags & SIGNED) info.signed = true;
  if (flags & PREMULTIPLIED) info.premultiplied = true;
  const tileWidth = reader.varint('the tile width', 1, Math.min(width, MAX_TILE_LENGTH));
  const tileHeight = reader.varint('the tile height', 1, Math.min(height, MAX_TILE_LENGTH));
  const header: Header = { info, tileWidth, tileHeight, firstPage: 0, frames: 1, overviews: [] };
  if (flags & EXTENDED) readExtension(reader, header);
  else if (isWide(info))
    throw new IwtError('damaged', `the largest value is ${maxValue}, outside 1 to 65535`);
  if (info.layout === 'palette') info.palette = readPalette(reader, (flags & WIDE_PALETTE) !== 0);
  expectEnd(reader, 'H');
  checkHeader(header);
  return header;
}

function readExtension(reader: ByteReader, header: Header): void {
  const { info } = header;
  const float = reader.byte('the size of a float');
  if (float !== 0) {
    if (!isFloatSize(float)) throw needsLaterRelease(`a float of ${float} bits`);
    if (info.maxValue !== 0) throw new IwtError('damaged', 'floats have a largest value');
    Object.assign(info, { float, maxValue: Number.POSITIVE_INFINITY });
  }
  const extraChannels = reader.varint('the number of extra channels', 0, MAX_CHANNELS - channelCount(info));
  if (extraChannels > 0) info.extraChannels = extraChannels;
  header.firstPage = reader.varint('the number of a page', 0, MAX_PAGES - 1);
  header.frames = reader.varint('the number of frames', 1, mostFrames(info));
  const length = reader.varint('the number of overviews', 0, header.frames > 1 ? 0 : mostOverviews(info));
  header.overviews = Array.from({ length }, () => readPicks(reader, info));
}

function checkHeader(header: Header): void {
  const { info, tileWidth, tileHeight, frames } = header;
  const fault = info.maxValue === 0 ? 'the largest value is 0' : findContradiction(info);
  if (fault) throw new IwtError('damaged', fault);
  if (
    tileWidth * tileHeight > MAX_TILE_PIXELS ||
    (usesSheets(header) && tileSamples(header) > MAX_BRICK_SAMPLES)
  ) {
    throw new IwtError('damaged', `tiles of ${tileWidth}x${tileHeight} are larger than the format allows`);
  }
  if (pageCount(header) > 1 && frames * pageBytes(info) > MAX_RUN_BYTES) {
    throw new IwtError('damaged', 'a run of pages is larger than the format allows');
  }
}

function readPalette(reader: ByteReader, wide: boolean): Samples {
  const length = 3 * reader.varint('the palette size', 1, MAX_PALETTE_ENTRIES);
  const bytes = reader.bytes('the palette', wide ? 2 * length : length);
  return wide
    ? Uint16Array.from({ length }, (_, i) => bytes[2 * i] | (bytes[2 * i + 1] << 8))
    : new Uint8Array(bytes);
}

export function mostFrames(info: PageInfo): number {
  return Math.min(MAX_FRAMES, Math.floor(MAX_PLANES / channelCount(info)));
}

/** Of a run of one frame. */
export function mostOverviews({ width, height }: PageInfo): number {
  return Math.max(width, height) <= MAX_PICKED_EDGE ? MAX_OVERVIEWS : 0;
}

export function pageCount({ frames, overviews }: Pick<Header, 'frames' | 'overviews'>): number {
  return frames + overviews.length;
}

/** Of the run's `index`th page. */
export function pageInfo({ info, frames, overviews }: Header, index: number): PageInfo {
  if (index < frames) return { ...info };
  const { columns, rows } = overviews[index - frames];
  return { ...info, width: columns.length, height: rows.length };
}

/** True if the tiles hold more than a patch can, and so are laid out as sheets. */
export function usesSheets({ info, frames }: Pick<Header, 'info' | 'frames'>): boolean {
  return frames > 1 || isWide(info) || !!info.extraChannels;
}

export function tileCount({ info, tileWidth, tileHeight }: Header): number {
  return Math.ceil(info.width / tileWidth) * Math.ceil(info.height / tileHeight);
}

/** Of a tile that no edge of the image cuts short. */
export function tileSamples({ info, tileWidth, tileHeight, frames }: Header): number {
  return tileWidth * tileHeight * channelCount(info) * frames;
}

/** Tiles are numbered row by row. */
export function tileArea({ info, tileWidth, tileHeight }: Header, index: number): Rectangle {
  const columns = Math.ceil(info.width / tileWidth);
  const [x, y] = [(index % columns) * tileWidth, Math.floor(index / columns) * tileHeight];
  return { x, y, width: Math.min(tileWidth, info.width - x), height: Math.min(tileHeight, info.height - y) };
}
