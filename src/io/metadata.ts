import type { ImageInfo } from '../image.js';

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
  tupleType: 'tupltype',
  whiteIsZero: 'white-is-zero',
  notAlpha: 'not-alpha',
} as const;

/** Drops all metadata but tRNS, which says what pixels are transparent. */
export function stripMetadata(info: ImageInfo): ImageInfo {
  return { ...info, metadata: info.metadata?.filter(({ name }) => name === 'tRNS') };
}
