// What packing and unpacking may cost. The packer keeps as bytes whatever would pass a limit; the unpacker refuses it.

/** Layers within layers. A PNG inside gzip has four. */
export const MAX_NESTING = 6;
/** Deflate streams within each other, as in a PNG inside gzip. */
export const MAX_DEFLATE_NESTING = 2;
/** A row of stored samples, and the fields of one step. */
export const MAX_ROW_BYTES = 2 ** 26;
/** What an LZW or PackBits stream expands to, since those are rebuilt in one piece. */
export const MAX_EXPANDED_BYTES = 2 ** 27;

/** The most bytes that all the layers of a file may hold together, and also the most that its pages may. */
export function allowanceFor(fileBytes: number): number {
  return 2 ** 28 + 64 * fileBytes;
}

/** A packed file is never larger than this. */
export function largestPacked(fileBytes: number): number {
  return fileBytes + 99 + Math.floor(fileBytes / 10000);
}
