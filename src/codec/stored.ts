// The stored mode: samples packed as they are, high bit first, for content that no model shrinks.
import { readStoredSection, writeStoredSection } from '../container/direct-sections.js';
import type { Section } from '../container/sections.js';
import { IwtError } from '../errors.js';
import { bitDepth, findAbove, type Raster } from '../image.js';
import { packRows, unpackRows } from '../packing.js';
import type { RasterShape } from './raster.js';

export function storedLength({ width, height, channels, maxValue }: RasterShape): number {
  return Math.ceil((width * height * channels * bitDepth(maxValue)) / 8);
}

export function encodeStored({ samples, maxValue }: Raster): Uint8Array {
  return writeStoredSection(packRows(samples, samples.length, bitDepth(maxValue)));
}

export function decodeStored(section: Section, shape: RasterShape): Raster {
  const bytes = readStoredSection(section);
  if (bytes.length !== storedLength(shape)) {
    throw new IwtError('damaged', `a stored patch has ${bytes.length} bytes, not ${storedLength(shape)}`);
  }
  const count = shape.width * shape.height * shape.channels;
  const samples = unpackRows(new Uint8Array(bytes), count, bitDepth(shape.maxValue));
  if (findAbove(samples, shape.maxValue) !== undefined) {
    throw new IwtError('damaged', `a stored sample is above ${shape.maxValue}`);
  }
  return { ...shape, samples };
}
