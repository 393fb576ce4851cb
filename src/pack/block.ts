// A block is some rows of stored samples, and their place in the pages.
import { type ByteReader, ByteWriter } from '../base/bytes.js';
import { needsLaterRelease } from '../container/sections.js';
import { BitFields } from '../io/bmp/fields.js';
import type { PieceShape } from '../io/tiff/pieces.js';
import { packWords, unpackWords, type Window, type Words, wordsPerPixel } from '../io/tiff/words.js';
import { packedRowBytes } from '../packing.js';
import { arrayTypeOf, channelCount, MAX_CHANNELS, type PageInfo } from '../page.js';
import { MAX_ROW_BYTES } from './limits.js';

/** How samples are stored. */
export interface Storage {
  /** In a sample. */
  bits: number;
  littleEndian?: boolean;
  /** The page has each sample's top bit flipped, as signed integers need. */
  flipped?: boolean;
  /** The page has all bits of the first channel flipped, so that 0 is black. */
  inverted?: boolean;
  /** The last row comes first. */
  bottomUp?: boolean;
  /** A pixel is a little-endian word that has each channel under a mask, and `spare` in its other bits. */
  word?: { bytes: number; masks: number[]; spare: number };
}

/** `width` by `height` pixels of each of `pages` pages, `stepX` and `stepY` apart, and `channels` of their channels. */
export interface Block extends Storage, Omit<PieceShape, 'depth'> {
  page: number;
  pages: number;
  x: number;
  y: number;
  stepX: number;
  stepY: number;
  channel: number;
}

const FLAGS = ['littleEndian', 'flipped', 'inverted', 'bottomUp'] as const;
const HAS_WORD = 1 << FLAGS.length;
const MAX_COORDINATE = 2 ** 31;

/** A block's place is written against that of the one before, so that strips in order have the same fields. */
export type Origin = Pick<Block, 'page' | 'x' | 'y'>;
export const FIRST_ORIGIN: Origin = { page: 0, x: 0, y: 0 };

export function writeBlock(block: Block, { page, x, y }: Origin): Uint8Array {
  const { pages, width, height, stepX, stepY, channel, channels, bits, rowBytes, word } = block;
  const writer = new ByteWriter()
    .signed(block.page - page)
    .signed(block.x - x)
    .signed(block.y - y);
  const flags = FLAGS.reduce((sum, name, bit) => sum + (block[name] ? 1 << bit : 0), word ? HAS_WORD : 0);
  const counts = [pages, width, height, stepX, stepY, channel, channels, bits, rowBytes, flags];
  for (const value of [...counts, ...(word ? [word.bytes, word.spare, ...word.masks] : [])])
    writer.varint(value);
  return writer.finish();
}

export function readBlock(fields: ByteReader, { page, x, y }: Origin): Block {
  const count = (name: string, most = MAX_COORDINATE): number => fields.varint(`a block's ${name}`, 1, most);
  const block: Block = {
    page: page + fields.signed("a block's page", MAX_COORDINATE),
    x: x + fields.signed("a block's x", MAX_COORDINATE),
    y: y + fields.signed("a block's y", MAX_COORDINATE),
    pages: count('pages'),
    width: count('width'),
    height: count('height'),
    stepX: count('step'),
    stepY: count('step'),
    channel: fields.varint("a block's first channel", 0, MAX_CHANNELS),
    channels: count('channels', MAX_CHANNELS),
    bits: count('depth', 64),
    rowBytes: count('row', MAX_ROW_BYTES),
  };
  const flags = fields.varint("a block's flags");
  if (flags >= 2 * HAS_WORD) throw needsLaterRelease('a flag of the recipe');
  for (const [bit, name] of FLAGS.entries()) block[name] = (flags & (1 << bit)) !== 0;
  if (flags & HAS_WORD) {
    const bits = (): number => fields.varint("a block's mask", 0, 2 ** 32 - 1);
    block.word = {
      bytes: count('word', 4),
      spare: bits(),
      masks: Array.from({ length: block.channels }, bits),
    };
  }
  return block;
}

/** Whether the block lies within a page, and has its kind of samples. */
export function fits(block: Block, info: PageInfo): boolean {
  const { x, y, width, height, stepX, stepY, channel, channels, bits, rowBytes, word } = block;
  const sampleBytes = arrayTypeOf(info).BYTES_PER_ELEMENT;
  const isInside =
    Math.min(x, y) >= 0 && x + (width - 1) * stepX < info.width && y + (height - 1) * stepY < info.height;
  const isOfType =
    bits > 32 ? bits === 8 * sampleBytes : 2 ** Math.ceil(Math.log2(Math.max(bits / 8, 1))) === sampleBytes;
  const hasRoom = rowBytes <= MAX_ROW_BYTES && 8 * rowBytes >= sampleBitsInRow(block);
  const hasSoundMasks = !word || word.masks.every((mask) => mask > 0 && maskWidth(mask) <= bits);
  return isInside && channel + channels <= channelCount(info) && isOfType && hasRoom && hasSoundMasks;
}

export function sampleBitsInRow({
  width,
  channels,
  bits,
  word,
}: Pick<Block, 'width' | 'channels' | 'bits' | 'word'>): number {
  return width * (word ? 8 * word.bytes : channels * bits);
}

/** The bytes at the end of each row that samples do not fill. They are kept, with zeros for any bits of samples. */
export function paddingOf(block: Block): { start: number; length: number; firstMask: number } {
  const bits = sampleBitsInRow(block);
  const start = Math.floor(bits / 8);
  return { start, length: block.rowBytes - start, firstMask: 0xff >> (bits % 8) };
}

/** The block's rows, counted from the top, that lie in the rows `top` to `bottom` of a page. */
export function rowsWithin(
  { y, stepY, height }: Block,
  top: number,
  bottom: number,
): [first: number, end: number] {
  return [Math.max(0, Math.ceil((top - y) / stepY)), Math.min(height, Math.ceil((bottom - y) / stepY))];
}

/** The block's pixels from its row `first` on, in whole rows of the page that begin at row `top`. */
export function windowInPage(
  block: Block,
  info: PageInfo,
  top: number,
  first: number,
): Omit<Window, 'words'> {
  const lanes = Math.ceil(block.bits / 32);
  const pixel = lanes * channelCount(info);
  const start =
    ((block.y + first * block.stepY - top) * info.width + block.x) * pixel + block.channel * lanes;
  return { start, pixelStep: block.stepX * pixel, rowStep: block.stepY * info.width * pixel };
}

/** The same in `words`, which has `rows` rows in the order of the file, from the `first` of them from the top on. */
export function windowInRows(block: Block, words: Words, rows: number, first = 0): Window {
  const pixelStep = wordsPerPixel(shapeOf(block));
  const row = pixelStep * block.width;
  return block.bottomUp
    ? { words, start: (rows - 1 - first) * row, pixelStep, rowStep: -row }
    : { words, start: first * row, pixelStep, rowStep: row };
}

function shapeOf(block: Block): PieceShape {
  return { ...block, depth: 1, rowBytes: packedRowBytes(sampleBitsInRow(block), 1) };
}

/** Stored rows to samples as a page holds them. */
export function toWords(block: Block, rows: Uint8Array): Words {
  const shape = shapeOf(block);
  const tight = restride(rows, block.rowBytes, shape.rowBytes);
  const { word, littleEndian = false } = block;
  const words = word
    ? new BitFields(word.masks, word.bytes).unpack(tight)
    : unpackWords(tight, shape, littleEndian);
  flip(block, words);
  return words;
}

/** The reverse, with zeros as padding. It may change the words. */
export function toRows(block: Block, words: Words): Uint8Array {
  const shape = shapeOf(block);
  flip(block, words);
  const { word, littleEndian = false } = block;
  const tight = word ? joinFields(words, word, block.bits) : packWords(words, shape, littleEndian);
  return restride(tight, shape.rowBytes, block.rowBytes);
}

function flip({ bits, channels, flipped, inverted }: Block, words: Words): void {
  if (flipped) for (let index = 0, top = 1 << (bits - 1); index < words.length; index++) words[index] ^= top;
  if (inverted)
    for (let index = 0, all = 2 ** bits - 1; index < words.length; index += channels) words[index] ^= all;
}

function restride(rows: Uint8Array, from: number, to: number): Uint8Array {
  if (from === to) return rows;
  const moved = new Uint8Array((rows.length / from) * to);
  for (let read = 0, written = 0; read < rows.length; read += from, written += to) {
    moved.set(rows.subarray(read, read + Math.min(from, to)), written);
  }
  return moved;
}

function maskShift(mask: number): number {
  return 31 - Math.clz32(mask & -mask);
}

function maskWidth(mask: number): number {
  return 32 - Math.clz32(mask) - maskShift(mask);
}

/** A field is the top bits of its sample. */
function joinFields(
  samples: Words,
  { bytes, masks, spare }: NonNullable<Storage['word']>,
  bits: number,
): Uint8Array {
  const [shifts, drops] = [masks.map(maskShift), masks.map((mask) => bits - maskWidth(mask))];
  const joined = new Uint8Array((samples.length / masks.length) * bytes);
  for (let read = 0, written = 0; read < samples.length; ) {
    let word = spare;
    for (let channel = 0; channel < masks.length; channel++)
      word |= (samples[read++] >>> drops[channel]) << shifts[channel];
    for (let byte = 0; byte < bytes; byte++) joined[written++] = word >> (8 * byte);
  }
  return joined;
}
