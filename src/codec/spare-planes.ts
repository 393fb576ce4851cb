// Fresh memory is slow to map, so the patches that a thread codes take turns with the same planes.
import type { Plane } from '../image.js';

const buffersByDepth: Int32Array[] = [];

/** Planes of arbitrary content, which last until the next call with the same `depth`. */
export function sparePlanes(depth: number, count: number, width: number, height: number): Plane[] {
  const length = width * height;
  if (!(buffersByDepth[depth]?.length >= count * length))
    buffersByDepth[depth] = new Int32Array(count * length);
  const buffer = buffersByDepth[depth];
  return Array.from({ length: count }, (_, index) => ({
    width,
    height,
    data: buffer.subarray(index * length, (index + 1) * length),
  }));
}
