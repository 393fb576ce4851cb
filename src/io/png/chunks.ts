import { IwtError } from '../../errors.js';
import type { Layout } from '../../image.js';
import { crc32 } from '../../platform/index.js';
import { asBuffer, fromLatin1, latin1 } from '../bytes.js';
import type { Input } from '../input.js';

export const SIGNATURE = '\x89PNG\r\n\x1a\n';
export const EMPTY_CHUNK_BYTES = 12;
const SMALL_CHUNK_BYTES = 2 ** 16;
export const MAX_EDGE = 2 ** 31 - 1;

/** The colour types of IHDR, and the bit depths that each allows. */
export const COLOR_TYPES: readonly { code: number; layout: Layout; depths: readonly number[] }[] = [
  { code: 0, layout: 'gray', depths: [1, 2, 4, 8, 16] },
  { code: 2, layout: 'rgb', depths: [8, 16] },
  { code: 3, layout: 'palette', depths: [1, 2, 4, 8] },
  { code: 4, layout: 'gray-alpha', depths: [8, 16] },
  { code: 6, layout: 'rgba', depths: [8, 16] },
];

export interface Chunk {
  type: string;
  data: Uint8Array;
}

export function invalidPng(cause: string): IwtError {
  return new IwtError('invalid-image', `broken PNG: ${cause}`);
}

/** A wrong CRC is an error in the chunks that the pixels depend on. In the others it makes `isSound` false. */
export async function readChunk(input: Input): Promise<Chunk & { isSound: boolean }> {
  const head = asBuffer(await input.read(8));
  if (head.length < 8) throw invalidPng('the file is cut short');
  const length = head.readUInt32BE(0);
  const type = latin1(head, 4);
  if (!/^[A-Za-z]{4}$/.test(type)) throw invalidPng(`no chunk starts at byte ${input.position - 8}`);
  const body = await input.read(length + 4);
  if (body.length < length + 4) throw invalidPng(`the file is cut short in chunk ${type}`);
  const chunk = { type, data: body.subarray(0, length) };
  const isSound = type === 'IEND' || asBuffer(body).readUInt32BE(length) === checksum(type, [chunk.data]);
  if (!isSound && /^([A-Z]|tRNS|acTL|fcTL|fdAT)/.test(type)) throw invalidPng(`chunk ${type} fails its CRC`);
  return { ...chunk, isSound };
}

export function chunkBytes({ type, data }: Chunk): Uint8Array {
  return Buffer.concat(chunkPieces(type, [data]));
}

/** A chunk whose data is in pieces, which are joined only if that is cheaper than writing each. */
export function chunkPieces(type: string, data: readonly Uint8Array[]): Uint8Array[] {
  const [head, tail] = [fromLatin1(`size${type}`), Buffer.alloc(4)];
  const length = data.reduce((sum, piece) => sum + piece.length, 0);
  head.writeUInt32BE(length);
  tail.writeUInt32BE(checksum(type, data));
  return length > SMALL_CHUNK_BYTES ? [head, ...data, tail] : [Buffer.concat([head, ...data, tail])];
}

function checksum(type: string, data: readonly Uint8Array[]): number {
  return data.reduce((sum, piece) => crc32(piece, sum), crc32(fromLatin1(type)));
}
