// The framing of a file: a signature, then sections of type, length, payload and CRC-32.

import { ByteReader, ByteWriter } from '../base/bytes.js';
import { IwtError } from '../errors.js';
import { crc32 } from '../platform/index.js';

const MAGIC = Uint8Array.of(0x89, 0x49, 0x57, 0x54);
export const FORMAT_VERSION = 2;
export const SIGNATURE = Uint8Array.of(...MAGIC, FORMAT_VERSION);
export const CRC_BYTES = 4;

/** A section's type is a letter. A reader must know the capitals, and passes over the others. */
const SECTION_NAMES = {
  Q: 'recipe',
  N: 'page count',
  E: 'end',
  H: 'header',
  M: 'metadata',
  T: 'tile directory',
  B: 'brick',
  X: 'remainder',
  W: 'wavelet base',
  L: 'wavelet level',
  S: 'synthetic patch',
  R: 'stored patch',
  D: 'deflated patch',
} as const;

export type SectionType = keyof typeof SECTION_NAMES;

export interface Section {
  type: string;
  payload: Uint8Array;
}

export function isSkippable(type: string): boolean {
  return type >= 'a' && type <= 'z';
}

/** Returns the version. Each version only adds to the one before, so one reader serves all. */
export function readSignature(bytes: Uint8Array): number {
  if (bytes.length === 0) throw new IwtError('not-iwt', 'the input is empty, so it is no .iwt file');
  if (bytes.subarray(0, MAGIC.length).some((byte, index) => byte !== MAGIC[index])) {
    throw new IwtError('not-iwt', 'this is not a .iwt file');
  }
  if (bytes.length < SIGNATURE.length) throw cutShort();
  const version = bytes[MAGIC.length];
  if (version > FORMAT_VERSION) throw needsLaterRelease(`format version ${version}`);
  if (version === 0) throw new IwtError('damaged', 'there is no format version 0');
  return version;
}

export function cutShort(): IwtError {
  return new IwtError('damaged', 'the file is cut short');
}

export function needsLaterRelease(what: string): IwtError {
  return new IwtError(
    'newer-format',
    `${what} is newer than this release of iwt; upgrade iwt to read the file`,
  );
}

export function frameSection(type: SectionType, payload: ByteWriter): Uint8Array {
  const writer = new ByteWriter().byte(type.charCodeAt(0)).block(payload.finish());
  return writer.uint32(crc32(writer.finish())).finish();
}

/** The section that `bytes` begin with, checked against its CRC, and its whole length. */
export function unframeSection(bytes: Uint8Array): Section & { length: number } {
  const reader = new ByteReader(bytes);
  const type = String.fromCharCode(reader.byte('the file'));
  const name = `the ${SECTION_NAMES[type as SectionType] ?? 'next'} section`;
  const payload = reader.block(name);
  const covered = bytes.subarray(0, bytes.length - reader.remaining);
  if (reader.uint32(name) !== crc32(covered)) throw new IwtError('damaged', `${name} fails its checksum`);
  return { type, payload, length: covered.length + CRC_BYTES };
}

/** Opens a section that has to be of the given type. */
export function expectSection({ type, payload }: Section, expected: SectionType): ByteReader {
  if (type === expected) return new ByteReader(payload);
  if (/[A-Z]/.test(type) && !(type in SECTION_NAMES)) throw needsLaterRelease(`section type ${type}`);
  throw new IwtError('damaged', `the ${SECTION_NAMES[expected]} section is missing`);
}

export function expectEnd(reader: ByteReader, type: SectionType): void {
  if (reader.remaining === 0) return;
  throw new IwtError('damaged', `the ${SECTION_NAMES[type]} section has ${reader.remaining} bytes too many`);
}
