// TIFF and all that is built on it. A directory whose samples are out of reach, as under JPEG, is passed over.
import type { MetadataBlock } from '../../image.js';
import { BLOCK, hasBlock } from '../../io/metadata.js';
import { describePage } from '../../io/tiff/describe.js';
import { Directory } from '../../io/tiff/directory.js';
import { planeSize } from '../../io/tiff/exif.js';
import { TiffFile } from '../../io/tiff/file.js';
import {
  locatePieces,
  type Pieces,
  pieceBytes,
  pieceIndex,
  shapeInRow,
  sliceBytes,
} from '../../io/tiff/pieces.js';
import { translateSamples } from '../../io/tiff/sample-tags.js';
import { sparseWords } from '../../io/tiff/sparse.js';
import { claimOf, runOf } from '../../io/tiff/stacks.js';
import { TAG } from '../../io/tiff/tags.js';
import type { Words } from '../../io/tiff/words.js';
import type { PageInfo } from '../../page.js';
import { breathe } from '../../platform/pace.js';
import type { Storage } from '../block.js';
import { attempt, type Find, type Findings, type Locator, type Stretch } from '../findings.js';
import { type OpenedPiece, openPiece } from './tiff-piece.js';

export const locateTiff: Locator = async (file, findings) => {
  let left = 0;
  await attempt(() => {
    for (const _ of new TiffFile(file.bytes).directories()) left++;
  });
  const count = left;
  for (const { directory } of new TiffFile(file.bytes).directories()) {
    await attempt(() => locatePlanes(file, findings, directory, { left, isFirst: left === count }));
    left--;
    await breathe();
  }
};

/** `left` counts this directory and those after it. */
async function locatePlanes(
  file: Stretch,
  findings: Findings,
  tags: Directory,
  { left, isFirst }: { left: number; isFirst: boolean },
): Promise<void> {
  const pieces = locatePieces(tags, file.bytes.size);
  const info = describePage(tags, pieces);
  const profile = findings.pageCount === 0 ? tags.fields.get(TAG.ICCProfile) : undefined;
  if (profile) info.metadata?.push({ name: BLOCK.icc, data: profile.data });
  info.metadata?.push(...orientationOf(tags));
  const storage: Storage = {
    bits: pieces.piece.bits,
    littleEndian: tags.littleEndian,
    flipped: info.signed,
    inverted: !info.float && hasBlock(info, BLOCK.whiteIsZero),
  };
  if (runOf(pieces) && tags.number(TAG.FillOrder, 1) === 1) {
    // ImageJ, tifffile and MetaMorph can put a whole stack under one directory.
    const claim = claimOf(tags, planeSize(info), isFirst);
    const room = Math.floor((file.bytes.size - pieces.offsets[0]) / sliceBytes(pieces));
    const isStack = claim && claim.directories > left && (claim.planes <= room || !claim.mayBeElsewhere);
    const count = isStack ? Math.min(claim.planes, room) : 1;
    const find = { ...storage, stretch: file, offset: pieces.offsets[0] };
    if (pieces.planes === 1) findings.addPages(info, [find], count);
    else findings.addPlanarPages(info, find, count);
  } else {
    await addPieces(file, findings, tags, info, pieces, storage);
  }
  if (profile?.at) findings.addMetadata(file, profile.at, profile.data);
}

function orientationOf(tags: Directory): MetadataBlock[] {
  if (tags.number(TAG.Orientation, 1) === 1) return [];
  const exif = new Directory();
  exif.copy(tags, [TAG.Orientation]);
  return [{ name: BLOCK.exif, data: exif.toBytes() }];
}

async function addPieces(
  file: Stretch,
  findings: Findings,
  tags: Directory,
  info: PageInfo,
  pieces: Pieces,
  storage: Storage,
): Promise<void> {
  const { piece, planes, across, down } = pieces;
  const blank = (count: number): Words => {
    const words = sparseWords(tags, info, count);
    translateSamples(words, info);
    return words;
  };
  const opened = new Map<number, OpenedPiece>();
  for (let slice = 0; slice < pieces.depth; slice++) {
    const finds: Find[] = [];
    for (let number = 0; number < planes * down * across; number++) {
      const [column, row, plane] = [
        number % across,
        Math.floor(number / across) % down,
        Math.floor(number / across / down),
      ];
      const index = pieceIndex(pieces, plane, slice, row, column);
      if (pieces.lengths[index] === 0) continue;
      const shape = shapeInRow(pieces, row);
      const { stretch, offset, littleEndian } =
        opened.get(index) ?? (await openPiece(findings, file, tags, pieces, index, shape));
      if (piece.depth > 1) opened.set(index, { stretch, offset, littleEndian });
      const [x, y] = [column * piece.width, row * piece.height];
      finds.push({
        ...storage,
        stretch,
        offset: offset + ((slice % piece.depth) * pieceBytes(shape)) / piece.depth,
        littleEndian,
        inverted: storage.inverted && plane === 0,
        x,
        y,
        width: Math.min(piece.width, info.width - x),
        height: Math.min(piece.height, info.height - y),
        channel: plane,
        channels: piece.channels,
        rowBytes: piece.rowBytes,
      });
      await breathe();
    }
    findings.addPages(info, finds, 1, pieces.lengths.includes(0) ? blank : undefined);
  }
}
