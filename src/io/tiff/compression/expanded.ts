import type { Directory } from '../directory.js';
import type { PieceShape } from '../pieces.js';

/** What a compressed strip or tile holds. */
export interface Expanded {
  /** As the piece would be without compression. There may be too few, or too many up to the capacity. */
  bytes: Uint8Array;
  /** How much of the input they took, if that is known. */
  used?: number;
  /** The name of the method, if it has not kept the samples that it was given. */
  lossy?: string;
}

/** Never gives much more than `capacity` bytes, which is above the size of a sound piece. May throw anything. */
export type Expand = (
  input: Uint8Array,
  capacity: number,
  shape: PieceShape,
  tags: Directory,
) => Expanded | Promise<Expanded>;
