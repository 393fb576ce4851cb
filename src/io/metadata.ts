import type { ImageInfo, MetadataBlock } from '../image.js';
import { latin1 } from './bytes.js';
import type { Warn } from './format.js';

/**
 * The names of metadata blocks that are not PNG chunks; those go by their type. The names are stored in
 * .iwt files, so they never change. docs/image-formats.md says what each block holds.
 */
export const BLOCK = {
  icc: 'icc',
  exif: 'exif',
  xmp: 'xmp',
  photoshop: 'photoshop',
  comment: 'comment',
  paletteAlpha: 'alpha',
  tupleType: 'tupltype',
  whiteIsZero: 'white-is-zero',
  notAlpha: 'not-alpha',
  tiff: 'tiff',
} as const;

export function hasBlock({ metadata }: ImageInfo, name: string): boolean {
  return metadata?.some((block) => block.name === name) ?? false;
}

/** Drops all metadata but what says which pixels are transparent, and what a TIFF's pages and channels are. */
export function stripMetadata(info: ImageInfo): ImageInfo {
  return {
    ...info,
    metadata: info.metadata?.filter((block) => isOfTransparency(block) || block.name === BLOCK.tiff),
  };
}

export function isOfTransparency({ name }: MetadataBlock): boolean {
  return name === 'tRNS' || name === BLOCK.paletteAlpha || name === BLOCK.notAlpha;
}

/** Such a block only says how a file stored its samples, so nothing is lost with it in another format. */
export function isOfStorage({ name }: MetadataBlock): boolean {
  return name === BLOCK.whiteIsZero || name === BLOCK.tiff;
}

/** A block as a warning names it: a PNG text chunk with its keyword, and transparency as such. */
export function describeBlock({ name, data }: MetadataBlock): string {
  if (name === 'tRNS' || name === BLOCK.paletteAlpha) return 'transparency (tRNS)';
  if (name === BLOCK.notAlpha) return 'the mark that the last channel is not alpha';
  const type = name.replace(/\++$/, '');
  return /^(tEXt|zTXt|iTXt)$/.test(type) ? `${type} "${latin1(data, 0, 79).split('\0')[0]}"` : type;
}

export function listNames(names: readonly string[]): string {
  return [...new Set(names)].join(', ');
}

/** Warns of the blocks that a format has no place for. */
export function warnOfUnwritten(format: string, blocks: readonly MetadataBlock[], warn: Warn): void {
  const lost = blocks.filter((block) => !isOfStorage(block));
  if (lost.length > 0)
    warn(`left out, since ${format} has no place for it: ${listNames(lost.map(describeBlock))}`);
}
