import { IwtError } from '../../errors.js';
import type { Image, MetadataBlock } from '../../image.js';
import { latin1 } from '../bytes.js';
import { type ReadOptions, warnOfLossySource } from '../format.js';
import { BLOCK, listNames } from '../metadata.js';
import { resolutionBlock } from '../png/portable.js';
import { decodePixels, inspect } from './pixels.js';

const END_OF_IMAGE = 0xd9;
const FIRST_APPLICATION = 0xe0;
const COMMENT = 0xfe;

const PHOTOSHOP = 'Photoshop 3.0\0';
/** Segments that sharp hands over, and Adobe's, which only says how the samples were coded. */
const HANDLED = /^(Exif\0|ICC_PROFILE\0|http:\/\/ns\.adobe\.com\/xap\/1\.0\/\0|Adobe\0)/;

interface Segment {
  marker: number;
  data: Buffer;
}

export async function readJpeg(bytes: Buffer, { maxPixels, warn }: ReadOptions): Promise<Image> {
  const { segments, end } = listSegments(bytes);
  const info = await inspect(bytes, maxPixels);
  warnOfLossySource('JPEG', warn);
  const lost: string[] = [];
  for (const segment of segments.filter(({ marker }) => marker >= FIRST_APPLICATION)) {
    const blocks = segmentBlocks(segment);
    const [label] = /^[ -~]*/.exec(latin1(segment.data, 0, 40)) ?? [];
    if (blocks) info.metadata.push(...blocks);
    else lost.push(`APP${segment.marker - FIRST_APPLICATION} "${label}"`);
  }
  if (end < bytes.length)
    lost.push(`${bytes.length - end} bytes after the image (further pictures or video)`);
  if (lost.length > 0) warn?.(`not kept: ${listNames(lost)}`);
  return { ...info, samples: await decodePixels(bytes, info) };
}

/** The marker segments, and the offset behind the end of the image. */
function listSegments(bytes: Buffer): { segments: Segment[]; end: number } {
  const segments: Segment[] = [];
  for (let at = bytes.indexOf(0xff, 2); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const marker = bytes[at + 1];
    if (marker === END_OF_IMAGE) return { segments, end: at + 2 };
    // Stuffed bytes, restart markers and padding have no length.
    if (marker < 0xc0 || (marker >= 0xd0 && marker < END_OF_IMAGE) || marker === 0xff) continue;
    if (at + 4 > bytes.length) break;
    const length = bytes.readUInt16BE(at + 2);
    segments.push({ marker, data: bytes.subarray(at + 4, at + 2 + length) });
    at += 1 + length;
  }
  throw new IwtError('invalid-image', 'broken JPEG: the file is cut short');
}

/** What a segment adds to the metadata; nothing at all if it cannot be carried. */
function segmentBlocks({ marker, data }: Segment): MetadataBlock[] | undefined {
  const start = latin1(data, 0, 40);
  if (marker === COMMENT) return [{ name: BLOCK.comment, data }];
  if (start.startsWith(PHOTOSHOP)) return [{ name: BLOCK.photoshop, data: data.subarray(PHOTOSHOP.length) }];
  if (start.startsWith('JFIF\0') && data.length === 14) return densityBlocks(data);
  return HANDLED.test(start) ? [] : undefined;
}

function densityBlocks(jfif: Buffer): MetadataBlock[] {
  const scale = [1, 1 / 0.0254, 100][jfif[7]] ?? 1;
  const [x, y] = [8, 10].map((offset) => Math.round(jfif.readUInt16BE(offset) * scale));
  return x * y === 0 || (scale === 1 && x === y) ? [] : [resolutionBlock({ x, y, metric: scale > 1 })];
}
