import type { MetadataBlock } from '../../image.js';
import type { PageInfo } from '../../page.js';
import { asBuffer } from '../bytes.js';
import { BLOCK, findBlock, isOfTransparency } from '../metadata.js';
import { type Chunk, chunkPieces, invalidPng } from './chunks.js';

// Each frame of an APNG is a page, just as it is stored: the part of the canvas that it changes. The chunks
// become blocks without the fields that the pages tell:
//
//   acTL   frames (4) | plays (4)                                                   -> `animation`, on page 0
//   fcTL   sequence number, width, height (12) | x, y, delay, disposal, blending (14) -> `frame`

const FRAME_BLOCK_BYTES = 14;

type Size = Pick<PageInfo, 'width' | 'height'>;

export function parseAnimationControl(data: Uint8Array): { frames: number; block: MetadataBlock } {
  if (data.length !== 8) throw invalidPng('the animation control (acTL) is malformed');
  return { frames: asBuffer(data).readUInt32BE(0), block: { name: BLOCK.animation, data: data.slice(4) } };
}

/** `data` is that of an fcTL chunk. */
export function parseFrameControl(data: Uint8Array, canvas: Size): Size & { block: MetadataBlock } {
  if (data.length !== 12 + FRAME_BLOCK_BYTES) throw invalidPng('a frame control (fcTL) is malformed');
  const size = { width: asBuffer(data).readUInt32BE(4), height: asBuffer(data).readUInt32BE(8) };
  const block = { name: BLOCK.frame, data: data.slice(12) };
  if (!liesWithin(block.data, size, canvas)) throw invalidPng('a frame is empty or lies outside the canvas');
  return { ...size, block };
}

/** Where a `frame` block puts its page on the canvas. */
function frameOffset(frame: Uint8Array): [x: number, y: number] | undefined {
  if (frame.length !== FRAME_BLOCK_BYTES) return undefined;
  return [asBuffer(frame).readUInt32BE(0), asBuffer(frame).readUInt32BE(4)];
}

/** Whether a frame, as far as its block tells, replaces the canvas rather than changing it. */
export function isWholeFrame(frame: Uint8Array): boolean {
  return frameOffset(frame)?.join() === '0,0' && frame.at(-1) === 0;
}

/** The block for a canvas that is so many times smaller. */
export function shrunkFrame(frame: Uint8Array, shrink: number): Uint8Array {
  const offset = frameOffset(frame)?.map((distance) => Math.floor(distance / shrink));
  return offset ? withNumbers(offset, frame.subarray(8)) : frame;
}

export function isAnimated(first: PageInfo): boolean {
  return findBlock(first, BLOCK.animation)?.length === 4;
}

/** Whether a page can be a frame of the animation that `first` begins. */
export function isFrameOf(info: PageInfo, first: PageInfo): boolean {
  const frame = findBlock(info, BLOCK.frame);
  const kind = ({ layout, maxValue, palette, metadata = [] }: PageInfo): string =>
    [layout, maxValue, palette, metadata.filter(isOfTransparency).map(({ data }) => data)].join('/');
  return frame !== undefined && liesWithin(frame, info, first) && kind(info) === kind(first);
}

export function animationControl(first: PageInfo, frames: number): Chunk {
  return { type: 'acTL', data: withNumbers([frames], findBlock(first, BLOCK.animation) as Uint8Array) };
}

export function frameControl(info: PageInfo, sequenceNumber: number): Chunk {
  const frame = findBlock(info, BLOCK.frame) as Uint8Array;
  return { type: 'fcTL', data: withNumbers([sequenceNumber, info.width, info.height], frame) };
}

export function frameData(compressed: readonly Uint8Array[], sequenceNumber: number): Uint8Array[] {
  return chunkPieces('fdAT', [withNumbers([sequenceNumber]), ...compressed]);
}

function withNumbers(numbers: readonly number[], rest: Uint8Array = new Uint8Array(0)): Uint8Array {
  return Buffer.concat([asBuffer(Uint32Array.from(numbers)).swap32(), rest]);
}

function liesWithin(frame: Uint8Array, { width, height }: Size, canvas: Size): boolean {
  const [x, y] = frameOffset(frame) ?? [canvas.width, canvas.height];
  return width > 0 && height > 0 && x + width <= canvas.width && y + height <= canvas.height;
}
