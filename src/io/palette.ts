import type { Warn } from './format.js';

export function highestIndex(indices: ArrayLike<number>, highest = 0): number {
  for (let at = 0; at < indices.length; at++) if (indices[at] > highest) highest = indices[at];
  return highest;
}

/** The palette with black for any index that it lacks, which is how viewers show those. */
export function paletteUpTo(highest: number, palette: Uint8Array, warn?: Warn): Uint8Array {
  const entries = palette.length / 3;
  if (highest < entries) return palette;
  warn?.(`a pixel has index ${highest}, but the palette ends at ${entries - 1}; it is filled up with black`);
  const filled = new Uint8Array(3 * (highest + 1));
  filled.set(palette);
  return filled;
}
