import type { Directory } from '../../io/tiff/directory.js';
import { type PieceShape, type Pieces, pieceBytes } from '../../io/tiff/pieces.js';
import { COMPRESSION, PREDICTOR, TAG } from '../../io/tiff/tags.js';
import type { Findings, Stretch } from '../findings.js';
import { openZlib } from '../layers/deflate.js';
import { peelLzw } from '../layers/lzw.js';
import { peelPackBits } from '../layers/packbits.js';
import { peelDifferences, peelFloatDifferences, peelReversedBits } from '../layers/rowwise.js';
import { misfit, type Peel } from '../steps.js';

const LOW_BIT_FIRST = 2;

/** Where the rows of a strip or tile begin. */
export interface OpenedPiece {
  stretch: Stretch;
  offset: number;
  littleEndian: boolean;
}

/** Takes the layers off a strip or tile: the order of bits, the compression and the predictor. */
export async function openPiece(
  findings: Findings,
  file: Stretch,
  tags: Directory,
  { offsets, lengths, compression, predictor, piece }: Pieces,
  index: number,
  shape: PieceShape,
): Promise<OpenedPiece> {
  let [stretch, offset] = [file, offsets[index]];
  let length = compression === COMPRESSION.none ? pieceBytes(shape) : lengths[index];
  const enter = (inner: Stretch): void => {
    [stretch, offset, length] = [inner, 0, inner.bytes.size];
  };
  const open = async (peel: Peel): Promise<void> => enter(await findings.open(stretch, peel, offset, length));

  if (tags.number(TAG.FillOrder, 1) === LOW_BIT_FIRST) await open(peelReversedBits);
  // The last strip may be padded to the height of the others.
  if (compression === COMPRESSION.lzw) await open(peelLzw(pieceBytes(piece)));
  else if (compression === COMPRESSION.packBits) await open(peelPackBits(pieceBytes(piece), piece.rowBytes));
  else if (compression === COMPRESSION.deflate || compression === COMPRESSION.oldDeflate) {
    enter(await openZlib(findings, stretch, offset, length));
  } else if (compression !== COMPRESSION.none) throw misfit('the compression cannot be rebuilt');

  if (predictor === PREDICTOR.horizontal) await open(peelDifferences(shape, tags.littleEndian));
  else if (predictor === PREDICTOR.float) await open(peelFloatDifferences(shape));
  else if (predictor > PREDICTOR.none) throw misfit('the predictor is unknown');
  return { stretch, offset, littleEndian: tags.littleEndian || predictor === PREDICTOR.float };
}
