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
const BEFORE_PIXELS = ['oFFs', 'pCAL', 'pHYs', 'sCAL', 'sPLT', 'sTER'];

/** The only place that the PNG specification allows this type, if it allows just one. */
function fixedPlace(type: string): Place | undefined {
  if (BEFORE_PALETTE.includes(type)) return 'first';
  return AFTER_PALETTE.includes(type) ? 'after-palette' : undefined;
}

/** A chunk as metadata: its type is the name, with a suffix where the type does not tell the place. */
export function chunkToBlock({ type, data, place }: PlacedChunk): MetadataBlock {
  const misplaced = place === 'after-pixels' && BEFORE_PIXELS.includes(type);
  return { name: fixedPlace(type) || misplaced ? type : type + SUFFIXES[place], data };
}

/** The chunk that a block stands for, if it stands for one. */
export function blockToChunk({ name, data }: MetadataBlock): PlacedChunk | undefined {
  const [, type, suffix] = /^(PLTE|[a-z][A-Za-z][A-Z][A-Za-z])(\+{0,2})$/.exec(name) ?? [];
  if (!type) return undefined;
  const written = suffix === '' ? 'first' : suffix === '+' ? 'after-palette' : 'after-pixels';
  return { type, data, place: fixedPlace(type) ?? written };
}
