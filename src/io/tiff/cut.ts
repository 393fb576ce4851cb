import { IwtError } from '../../errors.js';
import { samplesPerRow } from '../../image.js';
import { allocatePageSamples, type PageSamples, type PageStream } from '../../page.js';
import { type Grid, type PieceShape, pieceIndex, shapeInRow } from './pieces.js';
import { applyHorizontal } from './predictor.js';
import { translateSamples } from './sample-tags.js';
import { PREDICTOR } from './tags.js';
import { copyPixels, packWords, pieceWindows, wordsOf } from './words.js';

/** The pieces of a slice in the order in which its rows complete them. */
export function* writingOrder(grid: Grid, slice: number): Generator<{ index: number; shape: PieceShape }> {
  for (let row = 0; row < grid.down; row++) {
    for (let plane = 0; plane < grid.planes; plane++) {
      for (let column = 0; column < grid.across; column++) {
        yield { index: pieceIndex(grid, plane, slice, row, column), shape: shapeInRow(grid, row) };
      }
    }
  }
}

/** A page's strips or tiles before compression, in writing order. */
export async function* cutPage(
  page: PageStream,
  grid: Grid,
  littleEndian: boolean,
): AsyncGenerator<Uint8Array> {
  const { info } = page;
  let row = 0;
  for await (const band of regroup(page, grid.piece.height)) {
    const shape = shapeInRow(grid, row++);
    translateSamples(wordsOf(band), info);
    for (let plane = 0; plane < grid.planes; plane++) {
      for (let column = 0; column < grid.across; column++) {
        const words = wordsOf(allocatePageSamples(info, shape.width * shape.height * shape.channels));
        const { piece, page, width, lanes } = pieceWindows(grid, words, wordsOf(band), plane, column);
        copyPixels(page, piece, width, band.length / samplesPerRow(info), lanes);
        if (grid.predictor === PREDICTOR.horizontal) applyHorizontal(words, shape);
        yield packWords(words, shape, littleEndian);
      }
    }
  }
}

/** The same rows in bands of equal height; the last may be shorter. Each is a copy that the next overwrites. */
async function* regroup({ info, strips }: PageStream, rows: number): AsyncGenerator<PageSamples> {
  const band = allocatePageSamples(info, Math.min(rows, info.height) * samplesPerRow(info));
  let [filled, left] = [0, info.height * samplesPerRow(info)];
  for await (const strip of strips) {
    for (let start = 0; start < strip.length; ) {
      const part = strip.subarray(start, start + band.length - filled);
      band.set(part, filled);
      [start, filled, left] = [start + part.length, filled + part.length, left - part.length];
      if (filled < band.length && left > 0) break;
      yield band.subarray(0, filled);
      filled = 0;
    }
  }
  if (left !== 0) throw new IwtError('invalid-image', 'the image ends before its last row');
}
