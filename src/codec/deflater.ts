// Writes deflated patches, for regular patterns. pako gives the same bytes on every machine; Node's zlib does not.
import { Deflate, deflateRaw } from 'pako';
import { concatBytes } from '../base/bytes.js';
import { FILTERS, writeDeflatedSection } from '../container/direct-sections.js';
import type { Raster } from '../image.js';
import { crop } from './raster.js';
import { filteredRowBytes, filteredRows } from './stored.js';

/** Where the bands of the trial lie. Each is longer than Deflate's window. */
const BAND_PLACES = [1 / 4, 3 / 4];
const BAND_BYTES = 48 * 1024;
const TRIAL_LEVEL = 4;
/** What the bands cost for starting cold. */
const START_BYTES = 512;
/** The best level, on all the rows, may do this much better than the trial. */
const DOUBT = 1.15;
const PIECE_BYTES = 2 ** 16;

/** The filter that suits a few rows best, and the bytes that all the rows would then take. */
function chooseFilter(raster: Raster): { filter: number; expected: number } {
  const height = Math.min(raster.height, Math.max(4, Math.ceil(BAND_BYTES / filteredRowBytes(raster))));
  const places = raster.height < 2 * height ? [1 / 2] : BAND_PLACES;
  const bands = places.map((place) => {
    const y = Math.floor(place * (raster.height - height));
    return crop(raster, { x: 0, y, width: raster.width, height });
  });
  const lengths = FILTERS.map((filter) => {
    const rows = concatBytes(bands.map((band) => filteredRows(band, filter)));
    return deflateRaw(rows, { level: TRIAL_LEVEL }).length;
  });
  const least = Math.min(...lengths);
  const expected = ((least - START_BYTES) * raster.height) / (bands.length * height);
  return { filter: FILTERS[lengths.indexOf(least)], expected };
}

/** Nothing if it would not come under `length` bytes. */
export function encodeDeflated(raster: Raster, length: number): Uint8Array | undefined {
  const { filter, expected } = chooseFilter(raster);
  if (expected > DOUBT * length) return undefined;
  const rows = filteredRows(raster, filter);
  const pieces: Uint8Array[] = [];
  let written = 0;
  const stream = new Deflate({ raw: true, level: 9, chunkSize: 1024 });
  stream.onData = (piece) => {
    pieces.push(piece);
    written += piece.length;
  };
  for (let at = 0; at < rows.length && written < length; at += PIECE_BYTES) {
    stream.push(rows.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= rows.length);
  }
  return written < length ? writeDeflatedSection(filter, concatBytes(pieces)) : undefined;
}
