import { checkPixelCount, type ImageInfo, type MetadataBlock, type Samples } from '../../image.js';
import { packedRowBytes, unpackRows } from '../../packing.js';
import { type PageSequence, sequenceOf } from '../../page.js';
import { Coverage } from '../coverage.js';
import type { ReadOptions, Warn } from '../format.js';
import type { Input } from '../input.js';
import { BLOCK } from '../metadata.js';
import { highestIndex, paletteUpTo } from '../palette.js';
import { resolutionBlock } from '../png/portable.js';
import type { Seekable } from '../seekable.js';
import { stripHeights } from '../strips.js';
import { checkGaps } from '../trailer.js';
import { BitFields, wordAt } from './fields.js';
import { type BmpHeader, invalidBmp, MAX_BMP_HEADER_BYTES, parseBmpHeader } from './header.js';
import { expandRuns } from './runs.js';

/** The samples, which can be gone through more than once, and the bytes that they take in the file. */
interface Pixels {
  kind: Omit<ImageInfo, 'width' | 'height'>;
  strips(): Iterable<Samples>;
  length: number;
}

/** Rows are stored from the bottom up, so the file is read by position. */
export async function readBmp(input: Input, { maxPixels, warn }: ReadOptions): Promise<PageSequence> {
  const file = await input.seekable();
  const header = parseBmpHeader(file.readAt(0, MAX_BMP_HEADER_BYTES));
  const { width, height, palette, profile, dataOffset } = header;
  checkPixelCount(width, height, maxPixels);
  // The padding of the last row is often missing.
  const least = header.runLength ? 0 : (height - 1) * header.rowBytes + packedRowBytes(width, header.depth);
  if (dataOffset + least > file.size) throw invalidBmp('the file is cut short');
  const { kind, strips, length } = (header.masks ? readWords : readIndices)(file, header, warn);
  const metadata = [...(kind.metadata ?? []), ...readMetadata(file, header, warn)];

  const coverage = new Coverage(file);
  coverage.carry(0, palette.offset + palette.entries * palette.entryBytes);
  coverage.carry(dataOffset, length);
  if (profile?.embedded) coverage.carry(profile.offset, profile.length);
  checkGaps(file, coverage, warn);
  async function* each(): AsyncGenerator<Samples> {
    yield* strips();
  }
  return sequenceOf({ info: { width, height, ...kind, metadata }, strips: each() });
}

export function readPalette(file: Seekable, { palette }: BmpHeader): Uint8Array {
  const { offset, entries, entryBytes } = palette;
  if (entries === 0) throw invalidBmp('the palette is missing');
  const table = file.readAt(offset, entries * entryBytes);
  return Uint8Array.from(
    { length: 3 * entries },
    (_, at) => table[Math.floor(at / 3) * entryBytes + 2 - (at % 3)],
  );
}

function readIndices(file: Seekable, header: BmpHeader, warn?: Warn): Pixels {
  const { width, height, depth, dataOffset, rowBytes } = header;
  const colors = readPalette(file, header);
  const runs = header.runLength ? expandRuns(file.readAt(dataOffset, file.size), header) : undefined;
  function* strips(): Generator<Samples> {
    if (runs) yield runs.indices;
    else for (const rows of storedRows(file, header)) yield unpackRows(rows, width, depth);
  }
  let highest = 0;
  if (header.palette.entries < 2 ** depth)
    for (const strip of strips()) highest = highestIndex(strip, highest);
  const kind = {
    layout: 'palette',
    maxValue: 2 ** depth - 1,
    palette: paletteUpTo(highest, colors, warn),
  } as const;
  return { kind, strips, length: runs?.length ?? height * rowBytes };
}

/** Those of the header, and one for alpha if the pixels prove to have it. */
export function findMasks(file: Seekable, header: BmpHeader, warn?: Warn): number[] {
  const { depth, statesMasks } = header;
  const masks = [...(header.masks as number[])];
  const spare = (2 ** depth - 1) & ~masks.reduce((all, mask) => all | mask);
  // Many programs put alpha in the fourth byte without saying so.
  if (spare !== 0 && varies(file, header, spare)) {
    if (masks[3] === 0 && spare >>> 0 === 0xff000000) masks[3] = 0xff000000;
    else if (depth === 16 && !statesMasks) masks[3] = spare;
    else throw invalidBmp('the pixels hold data outside their colour masks');
    warn?.('the spare bits of the pixels vary, and are read as alpha');
  }
  return masks;
}

function readWords(file: Seekable, header: BmpHeader, warn?: Warn): Pixels {
  const fields = new BitFields(findMasks(file, header, warn), header.depth / 8);
  const isWidened = fields.widths.some((width) => width < fields.depth);
  const metadata = isWidened ? [{ name: 'sBIT', data: Uint8Array.from(fields.widths) }] : [];
  function* strips(): Generator<Samples> {
    for (const rows of storedRows(file, header)) yield fields.unpack(rows);
  }
  return { kind: { ...fields.kind, metadata }, strips, length: header.height * header.rowBytes };
}

/** Whether the bits under `mask` are anything but all zeros, or all ones, throughout. */
function varies(file: Seekable, header: BmpHeader, mask: number): boolean {
  const pixelBytes = header.depth / 8;
  let [some, every] = [0, mask];
  for (const rows of storedRows(file, header)) {
    for (let at = 0; at < rows.length; at += pixelBytes) {
      const word = wordAt(rows, at, pixelBytes);
      some |= word & mask;
      every &= word;
    }
  }
  return some !== 0 && every !== mask;
}

/** Strips of rows from the top down, without their padding. */
function* storedRows(file: Seekable, header: BmpHeader): Generator<Uint8Array> {
  const { width, height, depth, topDown, dataOffset, rowBytes } = header;
  const used = packedRowBytes(width, depth);
  let top = 0;
  for (const count of stripHeights(height, rowBytes)) {
    const stored = file.readAt(
      dataOffset + (topDown ? top : height - top - count) * rowBytes,
      count * rowBytes,
    );
    const rows = new Uint8Array(count * used);
    for (let row = 0; row < count; row++) {
      const from = (topDown ? row : count - 1 - row) * rowBytes;
      rows.set(stored.subarray(from, from + used), row * used);
    }
    yield rows;
    top += count;
  }
}

function readMetadata(
  file: Seekable,
  { density, profile, calibrated }: BmpHeader,
  warn?: Warn,
): MetadataBlock[] {
  const [x, y] = density;
  const blocks = x > 0 && y > 0 ? [resolutionBlock({ x, y, metric: true })] : [];
  if (calibrated) warn?.('the primaries and gammas in the header (48 bytes) are not kept');
  if (!profile?.embedded) return blocks;
  if (profile.offset + profile.length > file.size) throw invalidBmp('the colour profile is cut short');
  return [...blocks, { name: BLOCK.icc, data: file.readAt(profile.offset, profile.length) }];
}
