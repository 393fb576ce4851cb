import { IwtError } from '../../errors.js';
import type { Image } from '../../image.js';
import { latin1 } from '../bytes.js';
import type { ReadOptions } from '../format.js';
import { warnOfLossySource } from '../format.js';
import { BLOCK, hasBlock, warnOfParts } from '../metadata.js';
import { checkTrailer } from '../trailer.js';
import { decodePixels, inspect } from './pixels.js';

const BLOCKS: Readonly<Record<string, string>> = { ICCP: BLOCK.icc, EXIF: BLOCK.exif, 'XMP ': BLOCK.xmp };
const CODED = ['VP8 ', 'VP8L'];

export async function readWebp(bytes: Buffer, { maxPixels, warn }: ReadOptions): Promise<Image> {
  const end = 8 + bytes.readUInt32LE(4);
  if (end > bytes.length) throw new IwtError('invalid-image', 'broken WebP: the file is cut short');
  const chunks: [type: string, length: number][] = [];
  let at = 12;
  for (; at + 8 <= end; at += 8 + 2 * Math.ceil(bytes.readUInt32LE(at + 4) / 2))
    chunks.push([latin1(bytes, at, at + 4), bytes.readUInt32LE(at + 4)]);
  const types = chunks.map(([type]) => type);
  if (types.includes('ANIM') || types.includes('ANMF'))
    throw new IwtError('unsupported', 'this is a WebP animation, which is not read');
  if (types.filter((type) => CODED.includes(type)).length > 1)
    throw new IwtError('unsupported', 'the WebP holds a second image, which would be lost');
  const info = await inspect(bytes, maxPixels);
  if (types.includes('VP8 ')) warnOfLossySource('this WebP', warn);
  // sharp hands over the first chunk of a type, and only if the header announces it.
  const isKept = (type: string, index: number): boolean =>
    (type in BLOCKS ? hasBlock(info, BLOCKS[type]) : [...CODED, 'VP8X', 'ALPH'].includes(type)) &&
    types.indexOf(type) === index;
  const lost = chunks.filter(([type], index) => !isKept(type, index));
  warnOfParts(
    lost.map(([type, length]) => [`chunk "${type}"`, length]),
    warn,
  );
  const used = Math.min(at, end);
  checkTrailer(bytes.subarray(used), bytes.length - used, warn);
  return { ...info, samples: await decodePixels(bytes, info) };
}
