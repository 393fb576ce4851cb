import { type ByteReader, ByteWriter } from '../base/bytes.js';
import { IwtError } from '../errors.js';
import { CHANNEL_COUNTS, type ImageInfo, type Layout, type Rectangle, type Samples } from '../image.js';
import { crc32 } from '../platform/index.js';
import { expectEnd, expectSection, frameSection, needsLaterRelease, type Section } from './sections.js';

export interface Header {
  /** Without its metadata, which has a section of its own. */
  info: ImageInfo;
  /** Tiles at the right and bottom edges may be smaller. */
  tileWidth: number;
  tileHeight: number;
}

export const MAX_IMAGE_EDGE = 2 ** 31 - 1;
export const MAX_PALETTE_ENTRIES = 65536;
/** These two bound the memory that one tile needs. */
export const MAX_TILE_LENGTH = 16384;
const MAX_TILE_PIXELS = 4096 * 4096;

/** A layout's id is its place here. */
const LAYOUTS: readonly Layout[] = ['gray', 'gray-alpha', 'rgb', 'rgba', 'cmyk', 'cmyk-alpha', 'palette'];

const SIGNED = 1;
const WIDE_PALETTE = 2;
const KNOWN_FLAGS = SIGNED | WIDE_PALETTE;

export function writeHeader(header: Header): Uint8Array {
  return frameSection('H', headerFields(header));
}

/** Each tile's checksum goes on from this, so that it vouches for the samples' meaning too. */
export function checksumSeed(header: Header): number {
  return crc32(headerFields(header).finish());
}

function headerFields({ info, tileWidth, tileHeight }: Header): ByteWriter {
  const { palette } = info;
  const wide = palette instanceof Uint16Array;
  const writer = new ByteWriter().varint(info.width).varint(info.height).byte(LAYOUTS.indexOf(info.layout));
  writer.varint(info.maxValue).byte((info.signed ? SIGNED : 0) | (wide ? WIDE_PALETTE : 0));
  writer.varint(tileWidth).varint(tileHeight);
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
  const info: ImageInfo = {
    width,
    height,
    layout: LAYOUTS[layoutId],
    maxValue: reader.varint('the largest value', 1, 65535),
  };
  const flags = reader.byte('the flags');
  if (flags & ~KNOWN_FLAGS) throw needsLaterRelease(`header flag ${flags & ~KNOWN_FLAGS}`);
  if (flags & SIGNED) info.signed = true;
  const tileWidth = reader.varint('the tile width', 1, Math.min(width, MAX_TILE_LENGTH));
  const tileHeight = reader.varint('the tile height', 1, Math.min(height, MAX_TILE_LENGTH));
  if (tileWidth * tileHeight > MAX_TILE_PIXELS) {
    throw new IwtError('damaged', `tiles of ${tileWidth}x${tileHeight} are larger than the format allows`);
  }
  if (info.layout === 'palette') info.palette = readPalette(reader, (flags & WIDE_PALETTE) !== 0);
  expectEnd(reader, 'H');
  return { info, tileWidth, tileHeight };
}

function readPalette(reader: ByteReader, wide: boolean): Samples {
  const length = 3 * reader.varint('the palette size', 1, MAX_PALETTE_ENTRIES);
  const bytes = reader.bytes('the palette', wide ? 2 * length : length);
  return wide
    ? Uint16Array.from({ length }, (_, i) => bytes[2 * i] | (bytes[2 * i + 1] << 8))
    : new Uint8Array(bytes);
}

export function tileCount({ info, tileWidth, tileHeight }: Header): number {
  return Math.ceil(info.width / tileWidth) * Math.ceil(info.height / tileHeight);
}

/** Of a tile that no edge of the image cuts short. */
export function tileSamples({ info, tileWidth, tileHeight }: Header): number {
  return tileWidth * tileHeight * CHANNEL_COUNTS[info.layout];
}

/** Tiles are numbered row by row. */
export function tileArea({ info, tileWidth, tileHeight }: Header, index: number): Rectangle {
  const columns = Math.ceil(info.width / tileWidth);
  const [x, y] = [(index % columns) * tileWidth, Math.floor(index / columns) * tileHeight];
  return { x, y, width: Math.min(tileWidth, info.width - x), height: Math.min(tileHeight, info.height - y) };
}
