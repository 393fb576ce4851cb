import { IwtError } from '../../errors.js';
import { samplesPerRow } from '../../image.js';
import { allocatePageSamples, type PageInfo, type PageSamples } from '../../page.js';
import type { Seekable } from '../seekable.js';
import { stripHeights } from '../strips.js';
import type { Expanded } from './compression/expanded.js';
import { isBytewise, loadExpander } from './compression/index.js';
import type { Directory } from './directory.js';
import { invalidTiff, tooManySamples } from './errors.js';
import { type PieceShape, type Pieces, pieceBytes, pieceIndex, shapeInRow, sliceBytes } from './pieces.js';
import { undoFloat, undoHorizontal } from './predictor.js';
import { translateSamples } from './sample-tags.js';
import { sparseWords } from './sparse.js';
import { COMPRESSION, PREDICTOR, TAG } from './tags.js';
import { copyPixels, pieceWindows, unpackWords, type Words, wordsOf } from './words.js';

const LOW_BIT_FIRST = 2;
/** An encoder may end a strip with a few bytes that say nothing. */
const MAX_SLACK = 4;
const MAX_PADDING = 2 ** 22;
const MAX_HELD_BYTES = 2 ** 27;

/** Hears of what only decompressing shows. */
export interface Findings {
  onLossy(method: string): void;
  /** Bytes of a compressed piece that its samples did not need. */
  onUnused(bytes: number): void;
}

/** The rows of the planes under one directory, read a row of strips or tiles at a time. */
export class RowReader {
  /** The tiles of a volume that later slices will need too, as far as there is room. */
  private readonly deepTiles = new Map<number, Uint8Array>();

  constructor(
    private readonly file: Seekable,
    private readonly tags: Directory,
    private readonly pieces: Pieces,
    private readonly findings: Findings,
  ) {}

  async *read(info: PageInfo, slice: number): AsyncGenerator<PageSamples> {
    const { pieces } = this;
    if (slice % pieces.piece.depth === 0) this.deepTiles.clear();
    for (let row = 0; row < pieces.down; row++) {
      const height = Math.min(pieces.piece.height, info.height - row * pieces.piece.height);
      let top = 0;
      // Plain strips can be read in parts, and one may be a whole large image.
      for (const rows of this.isPlain ? stripHeights(height, samplesPerRow(info)) : [height]) {
        const band = allocatePageSamples(info, rows * samplesPerRow(info));
        for (let plane = 0; plane < pieces.planes; plane++) {
          for (let column = 0; column < pieces.across; column++) {
            const words = await this.readPiece(info, { plane, slice, row, column, top, rows });
            const { piece, page, width, lanes } = pieceWindows(pieces, words, wordsOf(band), plane, column);
            copyPixels(piece, page, width, rows, lanes);
          }
        }
        translateSamples(wordsOf(band), info);
        yield band;
        top += rows;
      }
    }
  }

  private get isPlain(): boolean {
    return this.pieces.compression === COMPRESSION.none;
  }

  private async readPiece(info: PageInfo, { plane, slice, row, column, top, rows }: Part): Promise<Words> {
    const { pieces } = this;
    const shape = shapeInRow(pieces, row);
    const isStacked = pieces.depth === 1;
    const index = pieceIndex(pieces, plane, isStacked ? 0 : slice, row, column);
    const offset = pieces.offsets[index] + (isStacked ? slice * sliceBytes(pieces) : 0);
    const length = pieces.lengths[index];
    if (length === 0) return sparseWords(this.tags, info, rows * shape.width * shape.channels);
    const start = ((isStacked ? 0 : slice % shape.depth) * shape.height + top) * shape.rowBytes;
    const end = start + rows * shape.rowBytes;
    const bytes = this.isPlain
      ? this.stored(offset + start, Math.max(0, Math.min(end, length) - start))
      : (await this.expanded(index, shape)).subarray(start, end);
    if (bytes.length < end - start) throw invalidTiff('a strip or tile does not decode: it ends too soon');
    if (pieces.predictor === PREDICTOR.float) return unpackWords(undoFloat(bytes, shape), shape, true);
    const words = unpackWords(bytes, shape, this.tags.littleEndian);
    if (pieces.predictor === PREDICTOR.horizontal) undoHorizontal(words, shape);
    return words;
  }

  private stored(offset: number, length: number): Uint8Array {
    const bytes = this.file.readAt(offset, length);
    const isReversed =
      this.tags.number(TAG.FillOrder, 1) === LOW_BIT_FIRST && isBytewise(this.pieces.compression);
    return isReversed ? bytes.map(reverseBits) : bytes;
  }

  private async expanded(index: number, shape: PieceShape): Promise<Uint8Array> {
    const { offsets, lengths } = this.pieces;
    const bytes =
      this.deepTiles.get(index) ??
      (await this.decompress(this.stored(offsets[index], lengths[index]), shape));
    if (shape.depth > 1 && this.deepTiles.size * bytes.length < MAX_HELD_BYTES)
      this.deepTiles.set(index, bytes);
    return bytes;
  }

  private async decompress(input: Uint8Array, shape: PieceShape): Promise<Uint8Array> {
    const expand = await loadExpander(this.pieces.compression);
    const capacity = this.paddedBytes() + shape.rowBytes;
    let expanded: Expanded;
    try {
      expanded = await expand(input, capacity, shape, this.tags);
    } catch (cause) {
      if (cause instanceof IwtError) throw cause;
      const reason = cause instanceof Error ? cause.message : cause;
      throw invalidTiff(`a strip or tile does not decode: ${reason}`, { cause });
    }
    const { bytes, used = input.length, lossy } = expanded;
    if (bytes.length >= capacity) throw tooManySamples();
    if (lossy) this.findings.onLossy(lossy);
    const unused = input.subarray(used);
    if (unused.length > MAX_SLACK && unused.some((byte) => byte !== 0)) this.findings.onUnused(unused.length);
    return bytes;
  }

  /** The most that a piece may hold: even an only strip may be padded to RowsPerStrip. */
  private paddedBytes(): number {
    const { piece, tiled } = this.pieces;
    const rows = this.tags.number(TAG.RowsPerStrip, 0);
    const isPadded = !tiled && rows > piece.height && (rows - piece.height) * piece.rowBytes <= MAX_PADDING;
    return pieceBytes(isPadded ? { ...piece, height: rows } : piece);
  }
}

/** Some rows of one piece. */
interface Part {
  plane: number;
  slice: number;
  row: number;
  column: number;
  top: number;
  rows: number;
}

export function reverseBits(byte: number): number {
  const halves = (byte >> 4) | (byte << 4);
  const pairs = ((halves & 0xcc) >> 2) | ((halves & 0x33) << 2);
  return ((pairs & 0xaa) >> 1) | ((pairs & 0x55) << 1);
}
