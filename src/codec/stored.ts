// Patches with no model: samples packed as they are, for noise, or filtered and deflated, for regular patterns.
import {
  LESS_NORTH,
  LESS_WEST,
  readDeflatedSection,
  readStoredSection,
  writeStoredSection,
} from '../container/direct-sections.js';
import type { Section } from '../container/sections.js';
import { IwtError } from '../errors.js';
import { bitDepth, findAbove, type Raster, type Samples } from '../image.js';
import { packedRowBytes, packRows, unpackRows } from '../packing.js';
import type { RasterShape } from './raster.js';

/** A match of 258 bytes takes two bits at least. */
const BEST_DEFLATE_RATIO = 1032;

export function storedLength({ width, height, channels, maxValue }: RasterShape): number {
  return Math.ceil((width * height * channels * bitDepth(maxValue)) / 8);
}

export function encodeStored({ samples, maxValue }: Raster): Uint8Array {
  return writeStoredSection(packRows(samples, samples.length, bitDepth(maxValue)));
}

/** Deflate finds whole bytes, so samples take 1, 2, 4, 8 or 16 bits. */
function filteredDepth({ maxValue }: RasterShape): number {
  return 2 ** bitDepth(bitDepth(maxValue) - 1);
}

export function filteredRowBytes(shape: RasterShape): number {
  return packedRowBytes(shape.width * shape.channels, filteredDepth(shape));
}

export function mayDeflateUnder(shape: RasterShape, length: number): boolean {
  return length > (filteredRowBytes(shape) * shape.height) / BEST_DEFLATE_RATIO;
}

/** Calls `apply` for each stretch of samples that the filter sets against those `back` before them. */
function forEachStretch(
  { width, height, channels }: RasterShape,
  filter: number,
  apply: (start: number, end: number, back: number) => void,
): void {
  const down = width * channels;
  if (filter & LESS_NORTH) apply(down, height * down, down);
  if (filter & LESS_WEST)
    for (let y = 0; y < height; y++) apply(y * down + channels, (y + 1) * down, channels);
}

/** What a deflated patch inflates to. */
export function filteredRows(raster: Raster, filter: number): Uint8Array {
  const depth = filteredDepth(raster);
  const mask = (1 << depth) - 1;
  const samples = raster.samples.slice();
  forEachStretch(raster, filter, (start, end, back) => {
    for (let at = end - 1; at >= start; at--) samples[at] = (samples[at] - samples[at - back]) & mask;
  });
  return packRows(samples, raster.width * raster.channels, depth);
}

function inflatedSamples(section: Section, shape: RasterShape): Samples {
  const depth = filteredDepth(shape);
  const mask = (1 << depth) - 1;
  const { filter, rows } = readDeflatedSection(section, filteredRowBytes(shape) * shape.height);
  const samples = unpackRows(new Uint8Array(rows), shape.width * shape.channels, depth);
  // The two differences commute, so their order does not matter.
  forEachStretch(shape, filter, (start, end, back) => {
    for (let at = start; at < end; at++) samples[at] = (samples[at] + samples[at - back]) & mask;
  });
  return samples;
}

function packedSamples(section: Section, shape: RasterShape): Samples {
  const bytes = readStoredSection(section);
  if (bytes.length !== storedLength(shape)) {
    throw new IwtError('damaged', `a stored patch has ${bytes.length} bytes, not ${storedLength(shape)}`);
  }
  return unpackRows(
    new Uint8Array(bytes),
    shape.width * shape.height * shape.channels,
    bitDepth(shape.maxValue),
  );
}

export function decodeStored(section: Section, shape: RasterShape): Raster {
  const samples = (section.type === 'D' ? inflatedSamples : packedSamples)(section, shape);
  if (findAbove(samples, shape.maxValue) !== undefined) {
    throw new IwtError('damaged', `a stored sample is above ${shape.maxValue}`);
  }
  return { ...shape, samples };
}
