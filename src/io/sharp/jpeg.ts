import { IwtError } from '../../errors.js';
import type { Image, ImageInfo, MetadataBlock, Samples } from '../../image.js';
import { asBuffer, latin1 } from '../bytes.js';
import { warnOfDropped } from '../coverage.js';
import type { ReadOptions, Warn } from '../format.js';
import { warnOfLossySource } from '../format.js';
import { BLOCK, findBlock, warnOfParts } from '../metadata.js';
import { resolutionBlock } from '../png/portable.js';
import { furtherImage } from '../trailer.js';
import {
  frameHeader,
  listSegments,
  MARKER,
  type Segment,
  type Structure,
  sequentialScans,
} from './jpeg-segments.js';
import { decodePixels, inspect } from './pixels.js';

/** What begins a segment that is a block. Only Photoshop's may be continued in another. */
const LABELS = [
  [BLOCK.exif, 'Exif\0'],
  [BLOCK.xmp, 'http://ns.adobe.com/xap/1.0/\0'],
  [BLOCK.photoshop, 'Photoshop 3.0\0'],
] as const;
const ICC_LABEL = 'ICC_PROFILE\0';
/** The first and last coefficient and the bit positions, which end the header of a scan. */
const WHOLE_SPECTRUM = Uint8Array.of(0, 63, 0);

export async function readJpeg(file: Buffer, { maxPixels, warn }: ReadOptions): Promise<Image> {
  const structure = listSegments(file);
  mend(structure, warn);
  const info = await inspect(file, maxPixels);
  warnOfLossySource('JPEG', warn);
  const metadata = readMetadata(structure.segments, info, warn);
  checkFurtherPictures(file.subarray(structure.end ?? file.length), structure, warn);
  const samples = await (structure.end
    ? decodePixels(file, info)
    : decodeUnended(file, structure, info, warn));
  return { ...info, metadata, samples };
}

/** Puts right, in place, the slips that viewers overlook, so that any complaint of the decoder means damage. */
function mend(structure: Structure, warn?: Warn): void {
  for (const { data } of sequentialScans(structure)) {
    if (data.subarray(-3).equals(WHOLE_SPECTRUM)) continue;
    data.set(WHOLE_SPECTRUM, data.length - 3);
    warn?.('the header of a scan (SOS) has invalid parameters, which are ignored');
  }
  // As 0xff they are padding.
  warnOfDropped(
    structure.strays.reduce((sum, stray) => sum + stray.fill(0xff).length, 0),
    'between the segments',
    warn,
  );
}

/** A file without its last marker is whole if one scan has all components, and what follows it has no effect. */
async function decodeUnended(
  file: Buffer,
  structure: Structure,
  info: ImageInfo,
  warn?: Warn,
): Promise<Samples> {
  const cutShort = (): never => {
    throw new IwtError('invalid-image', 'broken JPEG: the file is cut short');
  };
  if (sequentialScans(structure)[0]?.data[0] !== frameHeader(structure)?.data[5]) cutShort();
  const followedBy = (filler: number): Promise<Samples> =>
    decodePixels(
      Buffer.concat([file, Buffer.alloc(8, filler), Buffer.of(0xff, MARKER.endOfImage)]),
      info,
    ).catch(cutShort);
  const samples = await followedBy(0);
  if (!asBuffer(samples).equals(asBuffer(await followedBy(0xdb)))) cutShort();
  warn?.('the end of the JPEG (EOI) is missing');
  return samples;
}

/** sharp has joined the pieces of the profile. */
function readMetadata(segments: readonly Segment[], info: ImageInfo, warn?: Warn): MetadataBlock[] {
  const profile = findBlock(info, BLOCK.icc);
  const metadata: MetadataBlock[] = profile ? [{ name: BLOCK.icc, data: profile }] : [];
  const lost: [string, number][] = [];
  for (const segment of segments.filter(({ marker }) => marker >= MARKER.firstApplication)) {
    const blocks = segmentBlocks(segment, metadata);
    const [label] = /^[ -~]*/.exec(latin1(segment.data, 0, 40)) ?? [];
    if (blocks) metadata.push(...blocks);
    else lost.push([`APP${segment.marker - MARKER.firstApplication} "${label}"`, segment.data.length]);
  }
  warnOfParts(lost, warn);
  return metadata;
}

/** What a segment adds to the blocks so far; nothing at all if it cannot be carried. */
function segmentBlocks(
  { marker, data }: Segment,
  held: readonly MetadataBlock[],
): MetadataBlock[] | undefined {
  if (marker === MARKER.comment) return [{ name: BLOCK.comment, data }];
  const start = latin1(data, 0, 40);
  const [name, label] = LABELS.find(([, text]) => start.startsWith(text)) ?? [];
  const heldAs = (wanted: string): Uint8Array | undefined =>
    held.find((block) => block.name === wanted)?.data;
  if (name && label) {
    const content = data.subarray(name === BLOCK.exif ? label.length + 1 : label.length);
    return name === BLOCK.photoshop || !heldAs(name) ? [{ name, data: content }] : undefined;
  }
  if (start.startsWith(ICC_LABEL)) {
    const profile = heldAs(BLOCK.icc);
    return profile && asBuffer(profile).includes(data.subarray(ICC_LABEL.length + 2)) ? [] : undefined;
  }
  if (start.startsWith('JFIF\0') && data.length === 14)
    return heldAs('pHYs') ? undefined : densityBlocks(data);
  // Adobe's only says how the samples were coded.
  return start.startsWith('Adobe\0') && data.length <= 12 ? [] : undefined;
}

/** A picture like the first is a stereo partner or a next frame. Others are previews, gain maps and video. */
function checkFurtherPictures(rest: Buffer, first: Structure, warn?: Warn): void {
  const shape = (structure: Structure): string | undefined =>
    frameHeader(structure)?.data.toString('hex', 0, 6);
  const start = Buffer.of(0xff, 0xd8, 0xff);
  for (let at = rest.indexOf(start); at >= 0; ) {
    const picture = listSegments(rest.subarray(at));
    const isAuxiliary = picture.segments.some(({ data }) => /gain.?map|21496|depth/i.test(latin1(data)));
    if (picture.end && shape(picture) === shape(first) && !isAuxiliary) throw furtherImage(rest.length);
    at = rest.indexOf(start, at + (picture.end ?? rest.length));
  }
  warnOfDropped(rest.length, 'after the image (such as a preview, gain map or video)', warn);
}

function densityBlocks(jfif: Buffer): MetadataBlock[] {
  const scale = [1, 1 / 0.0254, 100][jfif[7]] ?? 1;
  const [x, y] = [8, 10].map((offset) => Math.round(jfif.readUInt16BE(offset) * scale));
  return x * y === 0 || (scale === 1 && x === y) ? [] : [resolutionBlock({ x, y, metric: scale > 1 })];
}
