import { IwtError } from '../../errors.js';
import type { Image } from '../../image.js';
import { latin1 } from '../bytes.js';
import { type ReadOptions, warnOfLossySource } from '../format.js';
import { listNames } from '../metadata.js';
import { decodePixels, inspect } from './pixels.js';

const HANDLED = ['VP8 ', 'VP8L', 'VP8X', 'ALPH', 'ICCP', 'EXIF', 'XMP '];

export async function readWebp(bytes: Buffer, { maxPixels, warn }: ReadOptions): Promise<Image> {
  const end = 8 + bytes.readUInt32LE(4);
  if (end > bytes.length) throw new IwtError('invalid-image', 'broken WebP: the file is cut short');
  const types: string[] = [];
  for (let at = 12; at + 8 <= end; at += 8 + 2 * Math.ceil(bytes.readUInt32LE(at + 4) / 2)) {
    types.push(latin1(bytes, at, at + 4));
  }
  if (types.includes('ANIM'))
    throw new IwtError('unsupported', 'this is an animation; iwt holds one still image');
  const info = await inspect(bytes, maxPixels);
  if (types.includes('VP8 ')) warnOfLossySource('this WebP', warn);
  const lost = types.filter((type) => !HANDLED.includes(type)).map((type) => `chunk "${type}"`);
  if (end < bytes.length) lost.push(`${bytes.length - end} bytes after the image`);
  if (lost.length > 0) warn?.(`not kept: ${listNames(lost)}`);
  return { ...info, samples: await decodePixels(bytes, info) };
}
