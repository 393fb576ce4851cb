import { IwtError } from '../../errors.js';
import type { Image, MetadataBlock } from '../../image.js';
import { latin1 } from '../bytes.js';
import { type ReadOptions, warnOfLossySource } from '../format.js';
import { BLOCK, listNames } from '../metadata.js';
import { Directory } from '../tiff/directory.js';
import { parseExif } from '../tiff/exif.js';
import { TAG, TYPE } from '../tiff/tags.js';
import { decodePixels, inspect } from './pixels.js';

/** The boxes that hold others, and the bytes of their own that come first. */
const CONTAINERS = new Map([
  ['meta', 4],
  ['iref', 4],
  ['iprp', 0],
  ['ipco', 0],
]);
const MAX_NESTING = 3;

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

interface Box {
  type: string;
  /** A view of the file, from the box's length to its end. */
  bytes: Buffer;
}

export async function readAvif(bytes: Buffer, { maxPixels, warn }: ReadOptions): Promise<Image> {
  const boxes = listBoxes(bytes, 0);
  const has = (type: string): boolean => boxes.some((box) => box.type === type);
  if (has('moov')) throw new IwtError('unsupported', 'this is an animation; iwt holds one still image');
  if (has('prem'))
    throw new IwtError('unsupported', 'the AVIF has premultiplied alpha, which iwt cannot keep');
  const axis = propertyByte(boxes, 'imir');
  const mirror = axis === undefined ? undefined : axis & 1 ? 'left-right' : 'top-bottom';
  const orientation = ORIENTATIONS[mirror ?? 'none'][takeRotation(boxes)];
  const info = await inspect(bytes, maxPixels);
  if (orientation !== 1) setOrientation(info.metadata, orientation);
  if (!info.metadata.some(({ name }) => name === BLOCK.icc)) info.metadata.push(...colorBlocks(boxes));
  warnOfLossySource('AVIF, as a rule,', warn);
  const lost = boxes.flatMap(describeLoss);
  if (lost.length > 0) warn?.(`not kept: ${listNames(lost)}`);
  // Mirroring has no neutral value to set, so it is undone by mirroring again.
  return { ...info, samples: await decodePixels(bytes, info, mirror) };
}

function listBoxes(bytes: Buffer, nesting: number): Box[] {
  const boxes: Box[] = [];
  for (let at = 0; at + 8 <= bytes.length; ) {
    // Lengths of 0 and 1 mean "to the end" and "in 64 bits", which only the coded data is given.
    const length = bytes.readUInt32BE(at);
    const box = { type: latin1(bytes, at + 4, at + 8), bytes: bytes.subarray(at, at + length) };
    const long = length === 1 && at + 16 <= bytes.length ? Number(bytes.readBigUInt64BE(at + 8)) : 0;
    if (Math.max(length, long) < 8) break;
    const skipped = nesting < MAX_NESTING ? CONTAINERS.get(box.type) : undefined;
    const inner = skipped === undefined ? [] : listBoxes(box.bytes.subarray(8 + skipped), nesting + 1);
    for (const found of [box, ...inner]) boxes.push(found);
    at += Math.max(length, long);
  }
  return boxes;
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
