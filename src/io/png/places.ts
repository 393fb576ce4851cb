import type { MetadataBlock } from '../../image.js';
import type { Chunk } from './chunks.js';

/** Where an ancillary chunk stands among the critical ones. */
export type Place = 'first' | 'after-palette' | 'after-pixels';

export interface PlacedChunk extends Chunk {
  place: Place;
}

const SUFFIXES: Readonly<Record<Place, string>> = { first: '', 'after-palette': '+', 'after-pixels': '++' };

const BEFORE_PALETTE = ['cHRM', 'cICP', 'cLLI', 'gAMA', 'iCCP', 'mDCV', 'sBIT', 'sRGB'];
const AFTER_PALETTE = ['PLTE', 'bKGD', 'hIST', 'tRNS'];
const BEFORE_PIXELS = ['eXIf', 'oFFs', 'pCAL', 'pHYs', 'sCAL', 'sPLT', 'sTER'];

/** Apple's offsets into the image data, which hold for one way of compressing it. */
export const OFFSETS_CHUNK = 'iDOT';
/** Signatures over the bytes of a file: PNG's own, and C2PA's. */
export const SIGNATURE_CHUNKS = ['dSIG', 'caBX'];

/** A capital as the last letter says that a chunk depends on the pixels. For these, iwt knows how. */
export function isUnknownAndUnsafe({ type }: Chunk): boolean {
  const known = [...BEFORE_PALETTE, ...AFTER_PALETTE, ...BEFORE_PIXELS, 'tIME', OFFSETS_CHUNK];
  return /[A-Z]$/.test(type) && !known.includes(type);
}

/** The only place that the PNG specification allows this type, if it allows just one. */
function fixedPlace(type: string): Place | undefined {
  if (BEFORE_PALETTE.includes(type)) return 'first';
  return AFTER_PALETTE.includes(type) ? 'after-palette' : undefined;
}

function isLate(type: string, place: Place): boolean {
  return place === 'after-pixels' && BEFORE_PIXELS.includes(type);
}

/** A chunk as metadata: its type is the name, with a suffix where the type does not tell the place. */
export function chunkToBlock({ type, data, place }: PlacedChunk): MetadataBlock {
  return { name: fixedPlace(type) || isLate(type, place) ? type : type + SUFFIXES[place], data };
}

/** The chunk that a block stands for, if it stands for one. */
export function blockToChunk({ name, data }: MetadataBlock): PlacedChunk | undefined {
  const [, type, suffix] = /^(PLTE|[a-z][A-Za-z][A-Z][A-Za-z])(\+{0,2})$/.exec(name) ?? [];
  if (!type) return undefined;
  const written = suffix === '' ? 'first' : suffix === '+' ? 'after-palette' : 'after-pixels';
  return { type, data, place: fixedPlace(type) ?? (isLate(type, written) ? 'first' : written) };
}
