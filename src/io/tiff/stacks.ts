// ImageJ, tifffile and MetaMorph can put a whole stack under one directory: its strips are those of the first
// plane, and the others follow with nothing but a description or a private tag to tell of them.
import {
  findDescription,
  imageJPlanes,
  omePlanes,
  type PlaneSize,
  SHAPED,
  shapedPlanes,
} from './descriptions.js';
import type { Directory } from './directory.js';
import { invalidTiff, unsupportedTiff } from './errors.js';
import { metaMorphPlanes } from './metamorph.js';
import { type Pieces, pieceBytes, pieceCount, shapeInRow, sliceBytes } from './pieces.js';
import { COMPRESSION } from './tags.js';

/** What a directory says of planes beyond its own. */
export interface Claim {
  planes: number;
  /** So many directories would bear out the claim as well; Infinity if only a stack can. */
  directories: number;
  /** The planes may lie in other files. */
  mayBeElsewhere?: boolean;
}

/** Where further planes would begin, and the bytes of each. */
export interface Run {
  start: number;
  planeBytes: number;
}

/** ImageJ and OME describe a whole file, in its first directory. */
export function claimOf(tags: Directory, size: PlaneSize, isFirst: boolean): Claim | undefined {
  const stacked = metaMorphPlanes(tags);
  if (stacked > 1) return { planes: stacked, directories: Infinity };
  const shaped = shapedPlanes(tags, size);
  if (Number.isInteger(shaped) && shaped > 1) {
    const isTruncated = /"truncated":\s*true/.test(findDescription(tags, SHAPED) ?? '');
    return { planes: shaped, directories: isTruncated ? Infinity : shaped };
  }
  if (!isFirst) return undefined;
  const { planes, least } = imageJPlanes(tags, size);
  if (least > 1) return { planes, directories: least };
  const listed = omePlanes(tags, size);
  return listed > 1 ? { planes: listed, directories: listed, mayBeElsewhere: true } : undefined;
}

/** Nothing unless the first plane is one run of plain bytes. */
export function runOf(pieces: Pieces): Run | undefined {
  if (pieces.compression !== COMPRESSION.none || pieces.tiled || pieces.depth > 1) return undefined;
  let end = pieces.offsets[0];
  for (let index = 0; index < pieceCount(pieces); index++) {
    if (pieces.offsets[index] !== end || pieces.lengths[index] === 0) return undefined;
    end += pieceBytes(shapeInRow(pieces, index % pieces.down));
  }
  return { start: end, planeBytes: sliceBytes(pieces) };
}

/**
 * The planes under a directory whose claim the directories do not bear out. `room` is how many bytes after its
 * first plane belong to nothing else; `hasStrayPlane`, whether such bytes look like part of the stack.
 */
export function countPlanes(
  claim: Claim,
  run: Run | undefined,
  room: number,
  hasStrayPlane: boolean,
): number {
  if (run && room >= (claim.planes - 1) * run.planeBytes) return claim.planes;
  // Programs that take a plane out of a stack copy its description along.
  if (!hasStrayPlane && claim.directories < Infinity) return 1;
  if (!run) throw unsupportedTiff(`a stack of ${claim.planes} planes whose places it does not give`);
  const found = 1 + Math.floor(room / run.planeBytes);
  throw invalidTiff(`only ${found} of its ${claim.planes} planes can be found; the file may be cut short`);
}
