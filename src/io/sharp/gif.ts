import { IwtError } from '../../errors.js';
import type { Image, ImageInfo, MetadataBlock, Samples } from '../../image.js';
import { latin1 } from '../bytes.js';
import type { ReadOptions } from '../format.js';
import { BLOCK, listNames } from '../metadata.js';
import { decodePixels, inspect } from './pixels.js';

const EXTENSION = 0x21;
const FRAME = 0x2c;
const TRAILER = 0x3b;
const GRAPHIC_CONTROL = 0xf9;
const COMMENT = 0xfe;
const HAS_TRANSPARENCY = 1;

/** The parts of a GIF that matter here. The buffers are views of the file. */
interface Structure {
  colors?: Buffer;
  control?: Buffer;
  fillsCanvas: boolean;
  metadata: MetadataBlock[];
  lost: string[];
}

/** sharp gives colours, not indices, so it is shown a file whose colour number n is the grey n. */
export async function readGif(bytes: Buffer, { maxPixels, warn }: ReadOptions): Promise<Image> {
  const { colors, control, fillsCanvas, metadata, lost } = new GifParser(bytes).parse();
  const expanded = { ...(await inspect(bytes, maxPixels)), metadata };
  if (!colors || !fillsCanvas) lost.push('the palette, as the frame does not fill the canvas');
  if (lost.length > 0) warn?.(`not kept: ${listNames(lost)}`);
  if (!colors || !fillsCanvas) return { ...expanded, samples: await decodePixels(bytes, expanded) };

  const palette = Uint8Array.from(colors);
  const entries = palette.length / 3;
  for (let index = 0; index < colors.length; index++) colors[index] = index / 3;
  if (control && control[0] & HAS_TRANSPARENCY) {
    const data = new Uint8Array(control[3] + 1).fill(255, 0, -1);
    if (data.length <= entries) metadata.push({ name: BLOCK.paletteAlpha, data });
    control[0] &= ~HAS_TRANSPARENCY;
  }
  const info: ImageInfo = { ...expanded, layout: 'palette', maxValue: entries - 1, palette };
  return { ...info, samples: await decodeIndices(bytes) };
}

async function decodeIndices(bytes: Buffer): Promise<Samples> {
  const grays = await inspect(bytes, Number.POSITIVE_INFINITY);
  const channels = grays.layout === 'rgba' ? 4 : 3;
  const pixels = await decodePixels(bytes, grays);
  return new Uint8Array(pixels.length / channels).map((_, index) => pixels[index * channels]);
}

class GifParser {
  private position = 6;
  private frames = 0;
  private readonly found: Structure = { fillsCanvas: false, metadata: [], lost: [] };

  constructor(private readonly bytes: Buffer) {}

  parse(): Structure {
    const screen = this.take(7);
    this.readColors(screen[4]);
    for (let [kind] = this.take(1); kind !== TRAILER; [kind] = this.take(1)) {
      if (kind === FRAME) this.readFrame(screen);
      else if (kind === EXTENSION) this.readExtension();
      else throw new IwtError('invalid-image', `broken GIF: no block starts at byte ${this.position - 1}`);
    }
    const trailing = this.bytes.length - this.position;
    if (trailing > 0) this.found.lost.push(`${trailing} bytes after the image`);
    return this.found;
  }

  private readFrame(screen: Buffer): void {
    if (++this.frames > 1)
      throw new IwtError('unsupported', 'this is an animation; iwt holds one still image');
    const frame = this.take(9);
    this.found.fillsCanvas = frame.readUInt32LE(0) === 0 && frame.readUInt32LE(4) === screen.readUInt32LE(0);
    this.readColors(frame[8]);
    this.take(1);
    this.readPieces();
  }

  private readExtension(): void {
    const [label] = this.take(1);
    const pieces = this.readPieces();
    const name = pieces.length > 0 ? latin1(pieces[0], 0, 11) : '';
    if (label === COMMENT) {
      this.found.metadata.push({ name: BLOCK.comment, data: Buffer.concat(pieces) });
    } else if (label === GRAPHIC_CONTROL) {
      if (this.frames === 0 && name.length === 4) this.found.control = pieces[0];
    } else if (name === 'ICCRGBG1012') {
      this.found.metadata.push({ name: BLOCK.icc, data: Buffer.concat(pieces.slice(1)) });
    } else if (name === 'XMP DataXMP') {
      this.readXmp(pieces[0]);
    } else if (name !== 'NETSCAPE2.0') {
      this.found.lost.push(`extension "${name}"`); // Netscape's loop count means nothing for one frame.
    }
  }

  /** XMP is not cut into pieces; 258 bytes behind it lead a reader of pieces to the end. */
  private readXmp(name: Buffer): void {
    const start = name.byteOffset - this.bytes.byteOffset + name.length;
    const data = this.bytes.subarray(start, Math.max(start, this.position - 258));
    this.found.metadata.push({ name: BLOCK.xmp, data });
  }

  private readColors(flags: number): void {
    if (flags & 0x80) this.found.colors = this.take(3 * 2 ** ((flags & 7) + 1));
  }

  private readPieces(): Buffer[] {
    const pieces: Buffer[] = [];
    for (let [length] = this.take(1); length > 0; [length] = this.take(1)) pieces.push(this.take(length));
    return pieces;
  }

  private take(count: number): Buffer {
    this.position += count;
    if (this.position > this.bytes.length)
      throw new IwtError('invalid-image', 'broken GIF: the file is cut short');
    return this.bytes.subarray(this.position - count, this.position);
  }
}
