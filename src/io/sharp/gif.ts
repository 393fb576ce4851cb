import { IwtError } from '../../errors.js';
import {
  allocateSamples,
  checkPixelCount,
  type Image,
  type MetadataBlock,
  type Samples,
} from '../../image.js';
import { fromLatin1, latin1 } from '../bytes.js';
import type { ReadOptions, Warn } from '../format.js';
import { BLOCK, warnOfParts } from '../metadata.js';
import { highestIndex, paletteUpTo } from '../palette.js';
import { resolutionBlock } from '../png/portable.js';
import { checkTrailer } from '../trailer.js';
import { decodePixels, inspect } from './pixels.js';

const EXTENSION = 0x21;
const FRAME = 0x2c;
const TRAILER = 0x3b;
const GRAPHIC_CONTROL = 0xf9;
const COMMENT = 0xfe;
const HAS_TRANSPARENCY = 1;
const HAS_COLORS = 0x80;
const INTERLACED = 0x40;

const BLACK_AND_WHITE = Uint8Array.of(0, 0, 0, 255, 255, 255);

interface Frame {
  /** Left, top, width and height in two bytes each, and the flags. */
  descriptor: Buffer;
  colors?: Buffer;
  transparent?: number;
  coded: Buffer;
}

/** The frame is put on its canvas, around it the transparent index or else the background colour. */
export async function readGif(bytes: Buffer, { maxPixels, warn }: ReadOptions): Promise<Image> {
  const parser = new GifParser(bytes);
  const { descriptor, colors, transparent, coded } = parser.parse(warn);
  const { screen, metadata } = parser;
  const [left, top, frameWidth, frameHeight] = [0, 2, 4, 6].map((at) => descriptor.readUInt16LE(at));
  const width = Math.max(screen.readUInt16LE(0), left + frameWidth);
  const height = Math.max(screen.readUInt16LE(2), top + frameHeight);
  checkPixelCount(width, height, maxPixels);
  const table = Uint8Array.from(colors ?? parser.colors ?? BLACK_AND_WHITE);
  const indices = await decodeIndices(descriptor, coded);
  const samples = allocateSamples(255, width * height).fill(transparent ?? (colors ? 0 : screen[5]));
  for (let y = 0; y < frameHeight; y++)
    samples.set(indices.subarray(y * frameWidth, (y + 1) * frameWidth), (top + y) * width + left);
  const palette = paletteUpTo(highestIndex(samples), table, warn);
  const entries = palette.length / 3;
  if (transparent !== undefined && transparent < entries)
    metadata.push({ name: BLOCK.paletteAlpha, data: new Uint8Array(transparent + 1).fill(255, 0, -1) });
  return { width, height, layout: 'palette', maxValue: entries - 1, palette, metadata, samples };
}

/** sharp gives colours, not indices, so it is shown the frame alone, with the grey n as colour number n. */
async function decodeIndices(descriptor: Buffer, coded: Buffer): Promise<Samples> {
  const size = descriptor.subarray(4, 8);
  if (size.readUInt16LE(0) * size.readUInt16LE(2) === 0) throw invalidGif('the frame is empty');
  const grays = Uint8Array.from({ length: 3 * 256 }, (_, index) => index / 3);
  const screen = [fromLatin1('GIF89a'), size, Buffer.of(HAS_COLORS | 7, 0, 0), grays];
  const frame = [Buffer.of(FRAME, 0, 0, 0, 0), size, Buffer.of(descriptor[8] & INTERLACED), coded];
  const file = Buffer.concat([...screen, ...frame, Buffer.of(TRAILER)]);
  const info = await inspect(file, Number.POSITIVE_INFINITY);
  const channels = info.layout === 'rgba' ? 4 : 3;
  const pixels = await decodePixels(file, info);
  return new Uint8Array(pixels.length / channels).map((_, index) => pixels[index * channels]);
}

function invalidGif(cause: string): IwtError {
  return new IwtError('invalid-image', `broken GIF: ${cause}`);
}

class GifParser {
  private position = 6;
  readonly screen: Buffer;
  readonly colors?: Buffer;
  readonly metadata: MetadataBlock[] = [];
  private readonly lost: [name: string, bytes: number][] = [];
  private transparent?: number;

  constructor(private readonly bytes: Buffer) {
    this.screen = this.take(7);
    this.colors = this.readColors(this.screen[4]);
    // A pixel's width to its height is (n + 15) / 64.
    const aspect = this.screen[6] + 15;
    if (aspect !== 15 && aspect !== 64)
      this.metadata.push(resolutionBlock({ x: 64, y: aspect, metric: false }));
  }

  parse(warn?: Warn): Frame {
    const { bytes } = this;
    let frame: Frame | undefined;
    while (bytes[this.position] === EXTENSION || bytes[this.position] === FRAME) {
      if (this.take(1)[0] === EXTENSION) this.readExtension();
      else if (frame) throw new IwtError('unsupported', 'this is a GIF animation, which is not read');
      else frame = this.readFrame();
    }
    const isCut = this.position === bytes.length;
    if (!frame) throw invalidGif(isCut ? 'the file is cut short' : 'there is no frame');
    if (isCut) warn?.('the end of the GIF (its trailer) is missing, so later frames may be too');
    else if (this.take(1)[0] !== TRAILER) throw invalidGif(`no block starts at byte ${this.position - 1}`);
    if (frame.colors && this.colors && !frame.colors.equals(this.colors))
      this.lost.push(['the unused global palette', this.colors.length]);
    warnOfParts(this.lost, warn);
    checkTrailer(bytes.subarray(this.position), bytes.length - this.position, warn);
    return frame;
  }

  private readFrame(): Frame {
    const descriptor = this.take(9);
    const colors = this.readColors(descriptor[8]);
    const start = this.position;
    this.take(1);
    this.readPieces();
    return {
      descriptor,
      colors,
      transparent: this.transparent,
      coded: this.bytes.subarray(start, this.position),
    };
  }

  private readExtension(): void {
    const start = this.position - 1;
    const [label] = this.take(1);
    const pieces = this.readPieces();
    const name = pieces.length > 0 ? latin1(pieces[0], 0, 11) : '';
    if (label === COMMENT) {
      this.metadata.push({ name: BLOCK.comment, data: Buffer.concat(pieces) });
    } else if (label === GRAPHIC_CONTROL && name.length === 4) {
      this.transparent = pieces[0][0] & HAS_TRANSPARENCY ? pieces[0][3] : undefined;
    } else if (name === 'ICCRGBG1012') {
      this.metadata.push({ name: BLOCK.icc, data: Buffer.concat(pieces.slice(1)) });
    } else if (name === 'XMP DataXMP') {
      this.readXmp(pieces[0]);
    } else if (name !== 'NETSCAPE2.0') {
      // Netscape's loop count means nothing for one frame.
      this.lost.push([`extension "${name}"`, this.position - start]);
    }
  }

  /** XMP is not cut into pieces; 258 bytes behind it lead a reader of pieces to the end. */
  private readXmp(name: Buffer): void {
    const start = name.byteOffset - this.bytes.byteOffset + name.length;
    this.metadata.push({
      name: BLOCK.xmp,
      data: this.bytes.subarray(start, Math.max(start, this.position - 258)),
    });
  }

  private readColors(flags: number): Buffer | undefined {
    return flags & HAS_COLORS ? this.take(3 * 2 ** ((flags & 7) + 1)) : undefined;
  }

  private readPieces(): Buffer[] {
    const pieces: Buffer[] = [];
    for (let [length] = this.take(1); length > 0; [length] = this.take(1)) pieces.push(this.take(length));
    return pieces;
  }

  private take(count: number): Buffer {
    this.position += count;
    if (this.position > this.bytes.length) throw invalidGif('the file is cut short');
    return this.bytes.subarray(this.position - count, this.position);
  }
}
