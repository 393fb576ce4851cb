// For the layers that work on a strip or tile in one piece.
import type { Input } from '../../io/input.js';
import type { Seekable } from '../../io/seekable.js';
import type { Expanded } from '../../io/tiff/compression/expanded.js';
import { MAX_EXPANDED_BYTES } from '../limits.js';
import { misfit } from '../steps.js';

export function expandWhole(
  outer: Seekable,
  capacity: number,
  expand: (stream: Uint8Array, capacity: number) => Expanded,
): { stream: Uint8Array; text: Uint8Array } {
  if (capacity > MAX_EXPANDED_BYTES) throw misfit('a strip is too large');
  // No writer takes more than two bytes for one, apart from its first and last codes.
  const stream = outer.readAt(0, 2 * capacity + 16);
  return { stream, text: expand(stream, capacity).bytes };
}

/** Anything beyond the limit stays unread, which the rebuilder notices. */
export function readWhole(inner: Input): Promise<Uint8Array> {
  return inner.read(MAX_EXPANDED_BYTES);
}
