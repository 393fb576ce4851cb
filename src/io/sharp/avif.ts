import { IwtError } from '../../errors.js';
import type { Image, ImageInfo, MetadataBlock } from '../../image.js';
import { latin1 } from '../bytes.js';
import { Coverage } from '../coverage.js';
import { type ReadOptions, type Warn, warnOfLossySource } from '../format.js';
import { BLOCK, hasBlock, listNames, warnOfParts } from '../metadata.js';
import { memorySeekable } from '../seekable.js';
import { Directory } from '../tiff/directory.js';
import { parseExif } from '../tiff/exif.js';
import { TAG, TYPE } from '../tiff/tags.js';
import { checkGaps } from '../trailer.js';
import { type Box, listBoxes, listItems } from './boxes.js';
import { decodePixels, inspect } from './pixels.js';

/** Properties and references that have no place in a decoded image. */
const UNCARRIED = new Map([
  ['clli', 'light levels (clli)'],
  ['mdcv', 'the mastering display (mdcv)'],
  ['pasp', 'the pixel aspect ratio (pasp)'],
  ['thmb', 'the thumbnail'],
  ['grpl', 'alternative images such as a gain map'],
]);

/** Exif's orientation for 0 to 3 quarter turns to the left and then a mirroring. */
const ORIENTATIONS = { none: [1, 8, 3, 6], 'top-bottom': [4, 5, 2, 7], 'left-right': [2, 7, 4, 5] };

const SRGB_PRIMARIES = [1, 2];
const SRGB_TRANSFERS = [2, 13];

export async function readAvif(bytes: Buffer, { maxPixels, warn }: ReadOptions): Promise<Image> {
  const boxes = listBoxes(bytes);
  const has = (type: string): boolean => boxes.some((box) => box.type === type);
  if (has('moov')) throw new IwtError('unsupported', 'this is an AVIF animation, which is not read');
  if (has('prem')) throw new IwtError('unsupported', 'the AVIF has premultiplied alpha, which is not read');
  const axis = propertyByte(boxes, 'imir');
  const mirror = axis === undefined ? undefined : axis & 1 ? 'left-right' : 'top-bottom';
  const orientation = ORIENTATIONS[mirror ?? 'none'][takeRotation(boxes)];
  const info = await inspect(bytes, maxPixels);
  if (orientation !== 1) setOrientation(info.metadata, orientation);
  if (!info.metadata.some(({ name }) => name === BLOCK.icc)) info.metadata.push(...colorBlocks(boxes));
  warnOfLossySource('AVIF, as a rule,', warn);
  const lost = boxes.flatMap(describeLoss);
  if (lost.length > 0) warn?.(`not kept: ${listNames(lost)}`);
  accountForBytes(bytes, boxes, info, warn);
  // Mirroring has no neutral value to set, so it is undone by mirroring again.
  return { ...info, samples: await decodePixels(bytes, info, mirror) };
}

/** Of the items, the coded pictures are kept, and the first of Exif and of XMP. */
function accountForBytes(bytes: Buffer, boxes: readonly Box[], info: ImageInfo, warn?: Warn): void {
  const file = memorySeekable(bytes);
  const coverage = new Coverage(file);
  for (const box of boxes) {
    const start = box.bytes.byteOffset - bytes.byteOffset;
    if (box.type === 'ftyp' || box.type === 'meta') coverage.carry(start, box.bytes.length);
    else if (['mdat', 'free', 'skip'].includes(box.type))
      coverage.carry(start, bytes.readUInt32BE(start) === 1 ? 16 : 8);
  }
  const held = new Set([hasBlock(info, BLOCK.exif) && 'Exif', hasBlock(info, BLOCK.xmp) && 'mime']);
  const lost: [string, number][] = [];
  for (const { type, extents } of listItems(boxes)) {
    for (const { start, length, inFile } of extents)
      if (inFile) coverage.carry(start, length || bytes.length);
    if (['av01', 'grid'].includes(type) || held.delete(type)) continue;
    lost.push([`item "${type}"`, extents.reduce((sum, { length }) => sum + length, 0)]);
  }
  warnOfParts(lost, warn);
  checkGaps(file, coverage, warn);
}

/** sharp would apply the rotation, so it is set to nothing in the file's bytes. */
function takeRotation(boxes: readonly Box[]): number {
  const turns = (propertyByte(boxes, 'irot') ?? 0) & 3;
  for (const { type, bytes } of boxes) if (type === 'irot') bytes.fill(0, 8);
  return turns;
}

function propertyByte(boxes: readonly Box[], wanted: string): number | undefined {
  return boxes.find(({ type }) => type === wanted)?.bytes[8];
}

function setOrientation(metadata: MetadataBlock[], orientation: number): void {
  const exif = metadata.find(({ name }) => name === BLOCK.exif);
  const directory = (exif && parseExif(exif.data)?.directory) ?? new Directory();
  if (directory.number(TAG.Orientation, 1) === orientation) return;
  directory.set(TAG.Orientation, TYPE.short, [orientation]);
  if (exif) exif.data = directory.toBytes();
  else metadata.push({ name: BLOCK.exif, data: directory.toBytes() });
}

/** Primaries and a transfer function other than sRGB's travel as PNG's cICP chunk, for full-range RGB. */
function colorBlocks(boxes: readonly Box[]): MetadataBlock[] {
  const box = boxes.find(({ bytes }) => bytes.length >= 16 && latin1(bytes, 4, 12) === 'colrnclx');
  if (!box) return [];
  const [primaries, transfer] = [box.bytes[13], box.bytes[15]];
  if (SRGB_PRIMARIES.includes(primaries) && SRGB_TRANSFERS.includes(transfer)) return [];
  return [{ name: 'cICP', data: Uint8Array.of(primaries, transfer, 0, 1) }];
}

function describeLoss({ type, bytes }: Box): string[] {
  if (type === 'auxC' && !/alpha|auxid:1/.test(latin1(bytes)))
    return ['an auxiliary image such as a depth map'];
  const name = UNCARRIED.get(type);
  return name ? [name] : [];
}
