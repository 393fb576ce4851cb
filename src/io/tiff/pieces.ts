import { packedRowBytes } from '../../packing.js';
import type { Directory } from './directory.js';
import { cutShort, invalidTiff, unsupportedTiff } from './errors.js';
import { COMPRESSION, PLANAR, PREDICTOR, TAG } from './tags.js';

/** The compressions under which libtiff heeds the Predictor tag. */
const PREDICTED: readonly number[] = [
  COMPRESSION.lzw,
  COMPRESSION.deflate,
  COMPRESSION.oldDeflate,
  COMPRESSION.lzma,
  COMPRESSION.oldZstd,
  COMPRESSION.zstd,
];

/** A strip or tile, uncompressed: rows of interleaved samples, each row padded to a whole byte. */
export interface PieceShape {
  width: number;
  height: number;
  /** Above 1 only for the tiles of a volume. */
  depth: number;
  channels: number;
  bits: number;
  rowBytes: number;
}

/** How a directory cuts its image into strips or tiles. */
export interface Grid {
  width: number;
  height: number;
  /** The slices of a volume (ImageDepth); otherwise 1. */
  depth: number;
  /** 1 if the channels are interleaved, else their number. */
  planes: number;
  /** Tiles at the edges are padded to the full size; the last strip need not be. */
  tiled: boolean;
  piece: PieceShape;
  across: number;
  down: number;
  deep: number;
  compression: number;
  /** The predictor in effect. */
  predictor: number;
}

/** A grid, and where its pieces lie, by `pieceIndex`. A piece of length 0 is sparse: it was never written. */
export interface Pieces extends Grid {
  offsets: number[];
  lengths: number[];
}

export function gridOf(tags: Directory): Grid {
  const [width, height] = [tags.number(TAG.ImageWidth, 0), tags.number(TAG.ImageLength, 0)];
  if (width * height === 0) throw invalidTiff(`the size is ${width}x${height}`);
  const [bits = 1, ...otherBits] = new Set(tags.numbers(TAG.BitsPerSample));
  if (otherBits.length > 0) throw unsupportedTiff('channels of different depths');
  const samples = tags.number(TAG.SamplesPerPixel, 1);
  if (bits * samples === 0) throw invalidTiff(`a pixel has ${samples} samples of ${bits} bits`);
  const planes = tags.number(TAG.PlanarConfiguration, 1) === PLANAR.separate ? samples : 1;
  const tiled = tags.fields.has(TAG.TileWidth);
  const size = tiled
    ? {
        width: tags.number(TAG.TileWidth, 0),
        height: tags.number(TAG.TileLength, 0),
        depth: tags.number(TAG.TileDepth, 1),
      }
    : { width, height: Math.min(height, tags.number(TAG.RowsPerStrip, 0) || height), depth: 1 };
  if (size.width * size.height * size.depth === 0) throw invalidTiff('its tiles are empty');
  const channels = samples / planes;
  const depth = tags.number(TAG.ImageDepth, 1) || 1;
  const compression = tags.number(TAG.Compression, COMPRESSION.none);
  return {
    width,
    height,
    depth,
    planes,
    tiled,
    piece: { ...size, channels, bits, rowBytes: packedRowBytes(size.width * channels, bits) },
    across: Math.ceil(width / size.width),
    down: Math.ceil(height / size.height),
    deep: Math.ceil(depth / size.depth),
    compression,
    predictor: PREDICTED.includes(compression) ? tags.number(TAG.Predictor, PREDICTOR.none) : PREDICTOR.none,
  };
}

/** The pieces are checked to cover the image and to lie within the file. There may be more than it needs. */
export function locatePieces(tags: Directory, fileSize: number): Pieces {
  const grid = gridOf(tags);
  const [offsetsTag, lengthsTag] = listTags(tags.fields.has(TAG.TileOffsets));
  const [offsets, lengths] = [tags.numbers(offsetsTag), tags.numbers(lengthsTag)];
  const count = pieceCount(grid);
  // Some writers give no length for a single strip.
  if (count === 1 && offsets[0] && !lengths[0]) {
    const isPlain = grid.compression === COMPRESSION.none;
    lengths[0] = isPlain ? pieceBytes(grid.piece) : Math.max(1, fileSize - offsets[0]);
  }
  if (Math.min(offsets.length, lengths.length) < count)
    throw invalidTiff('its strips do not cover the image');
  if (offsets.some((offset, index) => offset + lengths[index] > fileSize)) throw cutShort();
  return { ...grid, offsets, lengths };
}

/** The tags that list where the pieces lie, and how long they are. */
export function listTags(tiled: boolean): [offsets: number, lengths: number] {
  return tiled ? [TAG.TileOffsets, TAG.TileByteCounts] : [TAG.StripOffsets, TAG.StripByteCounts];
}

export function pieceCount({ planes, deep, down, across }: Grid): number {
  return planes * deep * down * across;
}

export function pieceIndex(grid: Grid, plane: number, slice: number, row: number, column: number): number {
  const layer = plane * grid.deep + Math.floor(slice / grid.piece.depth);
  return (layer * grid.down + row) * grid.across + column;
}

/** The shape of the pieces in one row of the grid. */
export function shapeInRow({ piece, tiled, height }: Grid, row: number): PieceShape {
  return tiled ? piece : { ...piece, height: Math.min(piece.height, height - row * piece.height) };
}

export function pieceBytes({ rowBytes, height, depth }: PieceShape): number {
  return rowBytes * height * depth;
}

/** The bytes of one slice in plain strips. */
export function sliceBytes({ planes, height, width, piece }: Grid): number {
  return planes * height * packedRowBytes(width * piece.channels, piece.bits);
}
