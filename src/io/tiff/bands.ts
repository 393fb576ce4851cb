import { CHANNEL_COUNTS, type ImageInfo, samplesPerRow } from '../../image.js';
import type { Directory } from './directory.js';
import { invalidTiff } from './file.js';
import { TAG } from './tags.js';

const BAND_SAMPLES = 2 ** 23;
const SEPARATE_PLANES = 2;

/** Compressed strips or tiles, and where each lies in `data`. */
export interface Pieces {
  data: Uint8Array;
  offsets: number[];
  lengths: number[];
}

/** Whole rows that can be decompressed without the others. Interleaved channels are one plane. */
export interface Band {
  height: number;
  planes: Pieces[];
}

/** Groups the strips, or the rows of tiles, from top to bottom. All are checked to lie within the file. */
export function cutIntoBands(file: Uint8Array, tags: Directory, info: ImageInfo): Band[] {
  const tiled = tags.fields.has(TAG.TileWidth);
  const pieceHeight = Math.min(
    info.height,
    tags.number(tiled ? TAG.TileLength : TAG.RowsPerStrip, info.height),
  );
  const across = tiled ? Math.ceil(info.width / tags.number(TAG.TileWidth, 0)) : 1;
  const down = Math.ceil(info.height / pieceHeight);
  const planes =
    tags.number(TAG.PlanarConfiguration, 1) === SEPARATE_PLANES ? CHANNEL_COUNTS[info.layout] : 1;
  const all = listPieces(file, tags, across * down * planes);
  const step = Math.ceil(BAND_SAMPLES / (samplesPerRow(info) * pieceHeight));
  return Array.from({ length: Math.ceil(down / step) }, (_, index) => {
    const [top, bottom] = [index * step, Math.min(down, (index + 1) * step)];
    return {
      height: Math.min(info.height, bottom * pieceHeight) - top * pieceHeight,
      planes: Array.from({ length: planes }, (_, plane) =>
        select(all, (plane * down + top) * across, (plane * down + bottom) * across),
      ),
    };
  });
}

function listPieces(file: Uint8Array, tags: Directory, count: number): Pieces {
  const tiled = tags.fields.has(TAG.TileOffsets);
  const offsets = tags.numbers(tiled ? TAG.TileOffsets : TAG.StripOffsets);
  const lengths = tags.numbers(tiled ? TAG.TileByteCounts : TAG.StripByteCounts);
  // Some writers give no length for a single strip.
  if (count === 1 && !lengths[0]) lengths[0] = Math.max(1, file.length - offsets[0]);
  if (Math.min(offsets.length, lengths.length) < count)
    throw invalidTiff('its strips do not cover the image');
  if (offsets.some((offset, index) => offset + lengths[index] > file.length)) {
    throw invalidTiff('the file is cut short');
  }
  return { data: file, offsets, lengths };
}

function select(all: Pieces, first: number, end: number): Pieces {
  const offsets = all.offsets.slice(first, end);
  const lengths = all.lengths.slice(first, end);
  const start = offsets.reduce((least, offset) => Math.min(least, offset));
  const stop = offsets.reduce((most, offset, index) => Math.max(most, offset + lengths[index]), 0);
  return { data: all.data.subarray(start, stop), offsets: offsets.map((offset) => offset - start), lengths };
}
