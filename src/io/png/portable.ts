import { isAscii, isUtf8 } from 'node:buffer';
import { deflateSync, inflateSync } from 'node:zlib';
import { MAX_METADATA_BYTES, type MetadataBlock } from '../../image.js';
import { asBuffer, fromLatin1, latin1 } from '../bytes.js';
import { BLOCK } from '../metadata.js';

// Between PNG's chunks and the blocks that other formats understand too.

const XMP_KEYWORD = 'XML:com.adobe.xmp';

/** Pixels per metre or, if not `metric`, a bare aspect ratio. */
export interface Resolution {
  x: number;
  y: number;
  metric: boolean;
}

/** The block of a PNG chunk that holds the same, or else the block as it is. */
export function chunkBlock(block: MetadataBlock): MetadataBlock {
  const { name, data } = block;
  const chunk = (type: string, prefix: string, content = data): MetadataBlock => ({
    name: type,
    data: Buffer.concat([fromLatin1(prefix), content]),
  });
  if (name === BLOCK.paletteAlpha) return chunk('tRNS', '');
  if (name === BLOCK.exif) return chunk('eXIf', '');
  if (name === BLOCK.icc) return chunk('iCCP', 'ICC profile\0\0', deflateSync(data));
  if (name === BLOCK.xmp) return chunk('iTXt', `${XMP_KEYWORD}\0\0\0\0\0`, withoutFinalZeros(data));
  const text = withoutFinalZeros(data);
  if (name !== BLOCK.comment || text.includes(0)) return block;
  return isUtf8(text) && !isAscii(text)
    ? chunk('iTXt', 'Comment\0\0\0\0\0', text)
    : chunk('tEXt', 'Comment\0', text);
}

/** `portableBlock` of each, but a repeated profile or packet stays a chunk: each may inflate to megabytes. */
export function portableBlocks(blocks: readonly MetadataBlock[]): MetadataBlock[] {
  const profile = blocks.find(({ name }) => name === 'iCCP');
  const packet = blocks.find(isXmpChunk);
  const isRepeat = (block: MetadataBlock): boolean =>
    block.name.startsWith('iCCP') ? block !== profile : isXmpChunk(block) && block !== packet;
  return blocks.map((block) => (isRepeat(block) ? block : portableBlock(block)));
}

/** The ICC, Exif or XMP block in the block of a PNG chunk, or else the block as it is. */
function portableBlock(block: MetadataBlock): MetadataBlock {
  const { data } = block;
  const type = block.name.replace(/\++$/, '');
  if (type === 'eXIf') return { name: BLOCK.exif, data };
  if (type === 'pHYs') return { name: type, data };
  const profile = type === 'iCCP' && inflated(data.subarray(data.indexOf(0) + 2));
  if (profile) return { name: BLOCK.icc, data: profile };
  const packet = isXmpChunk(block) && xmpPacket(data);
  return packet ? { name: BLOCK.xmp, data: packet } : block;
}

export function resolutionBlock({ x, y, metric }: Resolution): MetadataBlock {
  const data = Buffer.alloc(9, Number(metric));
  data.writeUInt32BE(x, 0);
  data.writeUInt32BE(y, 4);
  return { name: 'pHYs', data };
}

export function parseResolution(data: Uint8Array): Resolution | undefined {
  if (data.length !== 9) return undefined;
  return { x: asBuffer(data).readUInt32BE(0), y: asBuffer(data).readUInt32BE(4), metric: data[8] === 1 };
}

function isXmpChunk({ name, data }: MetadataBlock): boolean {
  return /^iTXt\+*$/.test(name) && latin1(data, 0, XMP_KEYWORD.length + 1) === `${XMP_KEYWORD}\0`;
}

/** An iTXt chunk is a keyword, a flag and a method of compression, a language, a translation and the text. */
function xmpPacket(data: Uint8Array): Uint8Array | undefined {
  const flag = XMP_KEYWORD.length + 1;
  const text = data.subarray(data.indexOf(0, data.indexOf(0, flag + 2) + 1) + 1);
  return data[flag] === 1 ? inflated(text) : text;
}

function inflated(data: Uint8Array): Uint8Array | undefined {
  try {
    return inflateSync(data, { maxOutputLength: MAX_METADATA_BYTES / 4 });
  } catch {
    return undefined;
  }
}

function withoutFinalZeros(data: Uint8Array): Uint8Array {
  return data.subarray(0, data.findLastIndex((byte) => byte !== 0) + 1);
}
