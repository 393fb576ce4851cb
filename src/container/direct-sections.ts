// The patches that take no wavelet. Each is a single section.
import { ByteWriter } from '../base/bytes.js';
import { IwtError } from '../errors.js';
import { inflate } from '../platform/index.js';
import { expectSection, frameSection, type Section } from './sections.js';

export interface SyntheticSection {
  model: number;
  stream: Uint8Array;
}

export function writeSyntheticSection({ model, stream }: SyntheticSection): Uint8Array {
  return frameSection('S', new ByteWriter().byte(model).bytes(stream));
}

export function readSyntheticSection(section: Section): SyntheticSection {
  const reader = expectSection(section, 'S');
  return { model: reader.byte('the model'), stream: reader.bytes('the synthetic stream') };
}

export function writeStoredSection(packedSamples: Uint8Array): Uint8Array {
  return frameSection('R', new ByteWriter().bytes(packedSamples));
}

export function readStoredSection(section: Section): Uint8Array {
  return expectSection(section, 'R').bytes('the stored samples');
}

/** A deflated patch's filter is a sum of these. */
export const LESS_WEST = 1;
export const LESS_NORTH = 2;
export const FILTERS = [0, LESS_WEST, LESS_NORTH, LESS_WEST + LESS_NORTH];

export function writeDeflatedSection(filter: number, stream: Uint8Array): Uint8Array {
  return frameSection('D', new ByteWriter().byte(filter).bytes(stream));
}

/** The rows must take `length` bytes. */
export function readDeflatedSection(section: Section, length: number): { filter: number; rows: Uint8Array } {
  const reader = expectSection(section, 'D');
  const filter = reader.varint('the filter of a deflated patch', 0, LESS_WEST + LESS_NORTH);
  let rows: Uint8Array;
  try {
    rows = inflate(reader.bytes('the deflated samples'), length);
  } catch (cause) {
    throw new IwtError('damaged', 'a deflated patch does not inflate', { cause });
  }
  if (rows.length < length)
    throw new IwtError('damaged', `a deflated patch has ${rows.length} bytes, not ${length}`);
  return { filter, rows };
}
