import { IwtError } from '../../errors.js';
import type { ImageInfo, MetadataBlock } from '../../image.js';
import { asBuffer } from '../bytes.js';
import { warnOfDropped } from '../coverage.js';
import type { Warn } from '../format.js';
import type { Input } from '../input.js';
import { BLOCK } from '../metadata.js';
import { parseAnimationControl, parseFrameControl } from './animation.js';
import { type Chunk, EMPTY_CHUNK_BYTES, invalidPng, readChunk } from './chunks.js';
import { blockToChunk, chunkToBlock, OFFSETS_CHUNK, type Place, SIGNATURE_CHUNKS } from './places.js';

/** The image itself, or a later frame of an animation. */
export interface Picture {
  width: number;
  height: number;
  /** Its `frame` block; none for an image that is no part of an animation. */
  block?: MetadataBlock;
  compressed: Uint8Array[];
}

/** The chunks between a PNG's header and its end. */
export class Body {
  palette?: Uint8Array;
  readonly metadata: MetadataBlock[] = [];
  readonly pictures: Picture[];
  private place: Place = 'first';
  /** What acTL announced. Without it, the other chunks of an animation are ancillary ones like any. */
  private frames?: number;
  private sequenceNumber = 0;

  constructor(
    private readonly header: ImageInfo,
    private readonly warn?: Warn,
  ) {
    this.pictures = [{ width: header.width, height: header.height, compressed: [] }];
  }

  async read(input: Input): Promise<this> {
    let chunk = await this.next(input);
    for (; chunk && chunk.type !== 'IEND'; chunk = await this.next(input)) this.add(chunk);
    const frames = this.pictures.filter(({ block }) => block).length;
    if (!chunk && frames < (this.frames ?? 0)) throw invalidPng('the file is cut short');
    if (!chunk) this.warn?.('the end of the PNG (IEND) is missing, so metadata may be too');
    warnOfDropped(chunk?.data.length ?? 0, 'in chunk IEND', this.warn);
    if (frames !== (this.frames ?? 0))
      this.warn?.(`the animation announces ${this.frames ?? 0} frames and has ${frames}`);
    if (this.header.layout === 'palette' && !this.palette) throw invalidPng('the palette (PLTE) is missing');
    return this;
  }

  /** The next chunk that is sound, or nothing if the file stops after the pixels. */
  private async next(input: Input): Promise<Chunk | undefined> {
    while (
      this.place !== 'after-pixels' ||
      (await input.peek(EMPTY_CHUNK_BYTES)).length === EMPTY_CHUNK_BYTES
    ) {
      const chunk = await readChunk(input);
      if (chunk.isSound) return chunk;
      this.warn?.(`chunk ${chunk.type} fails its CRC, so its ${chunk.data.length} bytes are not kept`);
    }
    return undefined;
  }

  private add(chunk: Chunk): void {
    const { type, data } = chunk;
    if (type === 'IDAT') {
      this.pictures[0].compressed.push(data);
      this.place = 'after-pixels';
    } else if (type === 'PLTE') {
      this.addPalette(data);
    } else if (type === 'tRNS' && this.header.layout === 'palette') {
      this.metadata.push({ name: BLOCK.paletteAlpha, data });
    } else if (type === 'acTL' && this.place !== 'after-pixels' && this.frames === undefined) {
      const { frames, block } = parseAnimationControl(data);
      this.frames = frames;
      this.metadata.push(block);
    } else if (type === 'fcTL' && (this.frames !== undefined || this.place !== 'after-pixels')) {
      this.addFrame(this.inSequence(data));
    } else if (type === 'fdAT' && this.frames !== undefined) {
      if (this.pictures.length === 1) throw invalidPng('frame data (fdAT) comes before its frame control');
      this.pictures[this.pictures.length - 1].compressed.push(this.inSequence(data).subarray(4));
    } else if (/^[A-Z]/.test(type)) {
      throw new IwtError('unsupported', `the PNG depends on an unexpected critical chunk, ${type}`);
    } else if (type !== OFFSETS_CHUNK) {
      this.addAncillary(chunk);
    }
  }

  private addAncillary({ type, data }: Chunk): void {
    const block = chunkToBlock({ type, data, place: this.place });
    if (blockToChunk(block)) this.metadata.push(block);
    else
      this.warn?.(`chunk ${type} is not kept (${data.length} bytes): no valid PNG has a chunk of that name`);
    if (SIGNATURE_CHUNKS.includes(type))
      this.warn?.(`the signature in chunk ${type} holds for this very file only`);
  }

  private addPalette(data: Uint8Array): void {
    const { layout, maxValue } = this.header;
    if (this.place !== 'first') throw invalidPng('the palette (PLTE) is repeated or follows the image data');
    if (data.length % 3 !== 0 || data.length < 3 || data.length > 3 * 256)
      throw invalidPng(`a palette (PLTE) of ${data.length} bytes does not suit the image`);
    this.place = 'after-palette';
    if (layout === 'palette') this.palette = data.slice(0, 3 * (maxValue + 1));
    else this.metadata.push(chunkToBlock({ type: 'PLTE', data, place: this.place }));
    warnOfDropped(data.length - (this.palette ?? data).length, 'of palette beyond the bit depth', this.warn);
  }

  private addFrame(data: Uint8Array): void {
    const picture = { ...parseFrameControl(data, this.header), compressed: [] };
    const [image] = this.pictures;
    if (this.place === 'after-pixels') this.pictures.push(picture);
    else if (!image.block && picture.width === image.width && picture.height === image.height)
      this.pictures[0] = picture;
    else throw invalidPng('the first frame is not the whole image');
  }

  private inSequence(data: Uint8Array): Uint8Array {
    if (data.length >= 4 && asBuffer(data).readUInt32BE(0) === this.sequenceNumber++) return data;
    throw invalidPng('a part of the animation is missing or out of order');
  }
}
