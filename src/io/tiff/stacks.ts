// ImageJ, tifffile and MetaMorph can put a whole stack under one directory: its strips are those of the first
// plane, and the others follow with nothing but a description or a private tag to tell of them.
import type { Coverage } from '../coverage.js';
import {
  findDescription,
  imageJPlanes,
  omePlanes,
  type PlaneSize,
  SHAPED,
  shapedPlanes,
} from './descriptions.js';
import type { Directory } from './directory.js';
import { invalidTiff, tooManySamples, unsupportedTiff } from './errors.js';
import { metaMorphPlanes } from './metamorph.js';
import { type Pieces, pieceBytes, pieceCount, shapeInRow, sliceBytes } from './pieces.js';
import { COMPRESSION } from './tags.js';

/** Up to so many stray bytes may be padding, and not the start of a plane. */
const MAX_PADDING = 16;

/** What a directory says of planes beyond its own. */
interface Claim {
  planes: number;
  /** So many directories would bear out the claim as well; Infinity if only a stack can. */
  directories: number;
  /** The planes may lie in other files. */
  mayBeElsewhere?: boolean;
}

/** Where further planes would begin, and the bytes of each. */
interface Run {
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

interface Candidate {
  index: number;
  planeBytes: number;
  claim?: Claim;
  run?: Run;
  /** Its one strip is as long as several planes. */
  isOverlong: boolean;
}

/** Hears of every directory of a file, and then says which of them have further planes. */
export class StackFinder {
  private readonly candidates: Candidate[] = [];
  /** How many directories there are for each size of plane. */
  private readonly counts = new Map<number, number>();

  add(index: number, tags: Directory, pieces: Pieces): void {
    const { width, height, depth, lengths } = pieces;
    const planeBytes = sliceBytes(pieces);
    this.counts.set(planeBytes, (this.counts.get(planeBytes) ?? 0) + 1);
    const size = { width, height, channels: pieces.planes * pieces.piece.channels };
    const claim = depth === 1 ? claimOf(tags, size, index === 0) : undefined;
    const run = runOf(pieces);
    const isOverlong = run !== undefined && lengths[0] > planeBytes && lengths[0] % planeBytes === 0;
    if (claim || isOverlong) this.candidates.push({ index, planeBytes, claim, run, isOverlong });
  }

  /** `coverage` has all that the directories lead to. Planes that are there but cannot be read are an error. */
  find(coverage: Coverage, fileSize: number): [index: number, run: Run, planes: number][] {
    if (this.candidates.length === 0) return [];
    const ends = new Map(coverage.rest().map(({ start, end }) => [start, end]));
    const longestGap = coverage.gaps().reduce((most, { start, end }) => Math.max(most, end - start), 0);
    return this.candidates.flatMap(({ index, planeBytes, claim, run, isOverlong }) => {
      if (claim && claim.directories > (this.counts.get(planeBytes) ?? 0)) {
        const end = run && ends.get(run.start);
        const room = end ? end - run.start : 0;
        if (run && room >= (claim.planes - 1) * planeBytes) return [[index, run, claim.planes]];
        const isCut = room >= planeBytes || (end === fileSize && room > MAX_PADDING);
        const hasStrayPlane = claim.mayBeElsewhere
          ? room > 0 && room % planeBytes === 0
          : isCut || longestGap >= Math.max(planeBytes, MAX_PADDING);
        // Otherwise the description is stale: programs that take a plane out of a stack copy it along.
        if (hasStrayPlane || claim.directories === Infinity) throw missingPlanes(claim, run, room);
      }
      if (isOverlong) throw tooManySamples();
      return [];
    });
  }
}

function missingPlanes({ planes }: Claim, run: Run | undefined, room: number): Error {
  if (!run) return unsupportedTiff(`a stack of ${planes} planes whose places it does not give`);
  const found = 1 + Math.floor(room / run.planeBytes);
  return invalidTiff(`only ${found} of its ${planes} planes can be found; the file may be cut short`);
}
