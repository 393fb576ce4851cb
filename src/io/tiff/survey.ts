// A first pass over all directories, so that a file is refused at once, its pages are counted, and it is known
// which of its bytes belong to nothing. Little is kept of each directory: there may be very many.
import { IwtError } from '../../errors.js';
import { checkPixelCount } from '../../image.js';
import { equalBytes } from '../../platform/index.js';
import { latin1 } from '../bytes.js';
import { Coverage } from '../coverage.js';
import { describePage } from './describe.js';
import { invalidTiff, tooManySamples, unsupportedTiff } from './errors.js';
import type { StoredDirectory, TiffFile } from './file.js';
import { gatherMetaMorph } from './metamorph.js';
import { gridOf, locatePieces, type Pieces, pieceBytes, pieceCount, sliceBytes } from './pieces.js';
import { refuseRaw } from './raw.js';
import { StackFinder } from './stacks.js';
import { COMPRESSION, PREDICTOR, STORAGE_TAGS, TAG, tagName } from './tags.js';
import { isWholeWords } from './words.js';

const MAX_PIECE_BYTES = 2 ** 27;
/** GDAL notes after the header how a cloud-optimised file is laid out. */
const GDAL_NOTE = /^GDAL_STRUCTURAL_METADATA_SIZE=(\d{6}) bytes\n/;
const GDAL_FRAME_BYTES = 4;

export interface Survey {
  /** The planes under each directory, in the order of `TiffFile.directories`. */
  planes: number[];
  coverage: Coverage;
  /** At least what all pages and tags take when they are written. */
  writtenBytes: number;
}

export function surveyTiff(file: TiffFile, maxPixels?: number): Survey {
  const surveyor = new Surveyor(file, maxPixels);
  let refusal: unknown;
  for (const stored of file.directories()) {
    // A raw file's first directories need not be images, so their faults wait until all have been seen.
    refuseRaw(file, stored.directory);
    try {
      if (!refusal) surveyor.add(stored);
    } catch (error) {
      refusal = error;
    }
  }
  if (refusal) throw refusal;
  if (surveyor.planes.length === 0) throw invalidTiff('it has no directory');
  surveyor.findStacks();
  return surveyor;
}

class Surveyor implements Survey {
  readonly planes: number[] = [];
  readonly coverage: Coverage;
  writtenBytes = 0;
  private readonly stacks = new StackFinder();
  /** Bytes of GDAL's own before and after each piece. */
  private readonly frame: number;

  constructor(
    private readonly file: TiffFile,
    private readonly maxPixels?: number,
  ) {
    this.coverage = new Coverage(file.bytes);
    const header = 2 * file.word;
    const note = GDAL_NOTE.exec(latin1(file.bytes.readAt(header, 64)));
    const noteBytes = note ? note[0].length + Number(note[1]) : 0;
    this.coverage.carry(0, header + noteBytes);
    this.frame = latin1(file.bytes.readAt(header, noteBytes)).includes('BLOCK_LEADER=SIZE_AS_UINT4')
      ? GDAL_FRAME_BYTES
      : 0;
  }

  add(stored: StoredDirectory): void {
    const { directory: tags, unreadable, extents } = stored;
    const broken = unreadable.find((tag) => STORAGE_TAGS.includes(tag) && !tags.fields.has(tag));
    if (broken) throw invalidTiff(`${tagName(broken)} is unreadable; the file may be cut short`);
    if (
      tags.fields.has(TAG.JPEGInterchangeFormat) &&
      !tags.fields.has(TAG.StripOffsets) &&
      !tags.fields.has(TAG.TileOffsets)
    ) {
      throw unsupportedTiff('a thumbnail or page that is a JPEG file of its own');
    }
    const info = describePage(tags, gridOf(tags));
    checkPixelCount(info.width, info.height, this.maxPixels);
    const pieces = locatePieces(tags, this.file.bytes.size);
    checkPieces(pieces);
    this.stacks.add(this.planes.length, tags, pieces);
    this.planes.push(pieces.depth);
    gatherMetaMorph(this.file, stored);
    this.carrySpareCopies(stored);
    for (const { start, end } of extents) this.carry(start, end - start, end - start);
    const full = pieceBytes(pieces.piece);
    for (let piece = 0; piece < pieceCount(pieces); piece++) {
      const [offset, stated] = [pieces.offsets[piece], pieces.lengths[piece]];
      const length = pieces.compression === COMPRESSION.none ? Math.min(stated, full) : stated;
      this.carry(offset - this.frame, length && length + 2 * this.frame, full);
    }
  }

  findStacks(): void {
    for (const [index, { start, planeBytes }, planes] of this.stacks.find(
      this.coverage,
      this.file.bytes.size,
    )) {
      this.planes[index] = planes;
      this.carry(start, (planes - 1) * planeBytes, (planes - 1) * planeBytes);
    }
  }

  /** tifffile's later directories use the values of an earlier one, yet are followed by copies of them. */
  private carrySpareCopies({ directory, offset, extents }: StoredDirectory): void {
    let position = extents[0].end;
    for (const { data, at = 0 } of directory.fields.values()) {
      if (data.length <= this.file.word) continue;
      const isCopy = at < offset && equalBytes(this.file.bytes.readAt(position, data.length), data);
      if (isCopy) this.coverage.carry(position, data.length);
      if (isCopy || at === position) position += data.length + (data.length % 2);
    }
  }

  private carry(start: number, length: number, written: number): void {
    this.coverage.carry(start, length);
    // Deflate adds little to what it cannot compress, and a piece has its entries in the directory.
    this.writtenBytes += 1.01 * written + 256;
  }
}

function checkPieces(pieces: Pieces): void {
  const { piece, predictor, tiled, lengths } = pieces;
  if (lengths.slice(pieceCount(pieces)).some((length) => length > 0)) throw tooManySamples();
  if (tiled && pieceBytes(piece) > Math.max(MAX_PIECE_BYTES, 2 * sliceBytes(pieces))) {
    throw new IwtError('too-large', `tiles of ${piece.width}x${piece.height} are far larger than the image`);
  }
  const isKnown = predictor === PREDICTOR.horizontal || predictor === PREDICTOR.float;
  if (predictor > PREDICTOR.none && !(isKnown && isWholeWords(piece.bits))) {
    throw unsupportedTiff(`predictor ${predictor} on ${piece.bits}-bit samples`);
  }
}
