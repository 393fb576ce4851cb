// The patches that take no wavelet. Each is a single section.
import { ByteWriter } from '../base/bytes.js';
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
