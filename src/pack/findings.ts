// What locators find in a file: pages, and the places where their samples lie.
import { IwtError } from '../errors.js';
import { partOf, type Seekable, Spool } from '../io/seekable.js';
import type { Words } from '../io/tiff/words.js';
import { packedRowBytes } from '../packing.js';
import { arrayTypeOf, channelCount, MAX_CHANNELS, type PageInfo } from '../page.js';
import { type Block, fits, type Storage, sampleBitsInRow } from './block.js';
import { allowanceFor, MAX_ROW_BYTES } from './limits.js';
import { misfit, type Peel, type Peeled } from './steps.js';

/** Bounds the memory that the findings take. */
const MAX_PLACES = 2 ** 18;
const MAX_PAGES = 2 ** 20;

/** Finds samples in a stretch. It may throw; the pages that it has added by then stand. */
export type Locator = (stretch: Stretch, findings: Findings) => void | Promise<void>;

/** A part of a stretch that need not be kept: samples, a block of the first page's metadata, or a layer. */
export type Place = { offset: number; length: number } & (
  | { block: Block }
  | { metadata: number }
  | { layer: Peeled; inside: Stretch }
);

/** The bytes of the file, or those inside a layer. */
export class Stretch {
  readonly places: Place[] = [];

  constructor(
    readonly bytes: Seekable,
    private readonly origin?: { outer: Stretch; offset: number; layer: Peeled },
  ) {}

  /** A layer comes into the recipe with the first place inside it. */
  add(place: Place): void {
    if (this.places.push(place) > 1 || !this.origin) return;
    const { outer, offset, layer } = this.origin;
    outer.add({ offset, length: layer.used, layer, inside: this });
  }
}

/** Stored rows. Unless it says otherwise, they are whole pages with all channels and no padding. */
export interface Find extends Storage, Partial<Omit<Block, keyof Storage | 'page' | 'pages'>> {
  stretch: Stretch;
  offset: number;
}

/** Pages that are alike, and that each have their part of the same blocks. */
export interface Series {
  info: PageInfo;
  count: number;
  blocks: { bytes: Seekable; offset: number; block: Block }[];
  /** Gives the samples that no block covers, if they are not zeros. */
  blank?: (count: number) => Words;
}

export class Findings {
  readonly file: Stretch;
  readonly series: Series[] = [];
  pageCount = 0;
  private readonly scratch = new Spool();
  private readonly allowance: number;
  private sampleBytes = 0;
  private placeCount = 0;

  constructor(bytes: Seekable) {
    this.file = new Stretch(bytes);
    this.allowance = allowanceFor(bytes.size);
  }

  /** Takes a layer off the bytes at `offset`, which it may not need all of. */
  async open(outer: Stretch, peel: Peel, offset = 0, length?: number): Promise<Stretch> {
    this.countPlace();
    const collect: Spool['collect'] = (pieces) => this.scratch.collect(this.allowed(pieces));
    const layer = await peel(partOf(outer.bytes, offset, length), { collect });
    if (layer.fields.length > MAX_ROW_BYTES) throw misfit('a layer takes too long to describe');
    return new Stretch(layer.inner, { outer, offset, layer });
  }

  /** Adds all `count` pages or, if it throws, none. Within each find, the pages follow one another. */
  addPages(info: PageInfo, finds: readonly Find[], count = 1, blank?: Series['blank']): void {
    const counts = [info.width, info.height, channelCount(info), count];
    const bytes = counts.reduce((product, factor) => product * factor, arrayTypeOf(info).BYTES_PER_ELEMENT);
    if (!counts.every((value) => Number.isInteger(value) && value > 0)) throw misfit('a page is empty');
    const isAllowed = this.sampleBytes + bytes <= this.allowance && this.pageCount + count <= MAX_PAGES;
    if (!isAllowed || channelCount(info) > MAX_CHANNELS) throw misfit('there are too many samples');
    const places = finds.map((find) => this.placeOf(find, info, count));
    for (const [index, place] of places.entries()) finds[index].stretch.add(place);
    const blocks = places.map(({ offset, block }, index) => ({
      bytes: finds[index].stretch.bytes,
      offset,
      block,
    }));
    this.series.push({ info, count, blocks, blank });
    this.sampleBytes += bytes;
    this.pageCount += count;
  }

  /** The same for pages that each store one whole channel after another. */
  addPlanarPages(info: PageInfo, find: Find, count: number): void {
    const channels = channelCount(info);
    const planeBytes = info.height * packedRowBytes(info.width, find.bits);
    for (let page = 0; page < count; page++) {
      const planes = Array.from({ length: channels }, (_, channel) => {
        const offset = find.offset + (page * channels + channel) * planeBytes;
        return { ...find, offset, channel, channels: 1, inverted: find.inverted && channel === 0 };
      });
      this.addPages(info, planes);
    }
  }

  /** Says that `data`, if it is a block of the first page's metadata, also lies at `offset`. */
  addMetadata(stretch: Stretch, offset: number, data: Uint8Array): void {
    const metadata = this.series[0]?.info.metadata?.findIndex((block) => block.data === data) ?? -1;
    if (metadata >= 0 && data.length > 16) stretch.add({ offset, length: data.length, metadata });
  }

  close(): void {
    this.scratch.close();
  }

  private placeOf(
    { stretch, offset, ...stated }: Find,
    info: PageInfo,
    pages: number,
  ): Place & { block: Block } {
    this.countPlace();
    const whole = { x: 0, y: 0, stepX: 1, stepY: 1, channel: 0, channels: channelCount(info) };
    const shape = { ...whole, width: info.width, height: info.height, ...stated };
    const block = {
      rowBytes: packedRowBytes(sampleBitsInRow(shape), 1),
      ...shape,
      page: this.pageCount,
      pages,
    };
    const length = pages * block.height * block.rowBytes;
    const isPresent = Number.isInteger(offset) && offset >= 0 && offset + length <= stretch.bytes.size;
    if (!isPresent || !fits(block, info)) throw misfit('samples are missing');
    return { offset, length, block };
  }

  private countPlace(): void {
    if (++this.placeCount > MAX_PLACES) throw misfit('there are too many strips');
  }

  private async *allowed(
    pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  ): AsyncGenerator<Uint8Array> {
    for await (const piece of pieces) {
      if (this.scratch.size + piece.length > this.allowance) throw misfit('the file inflates too much');
      yield piece;
    }
  }
}

/** Whether an error only costs size: any but a failure to read or write, whatever a library made of a broken file. */
export function isHarmless(error: unknown): boolean {
  return !(error instanceof IwtError && (error.code === 'io' || error.code === 'invalid-option'));
}

/** Does what may fail for what a file holds. */
export async function attempt(action: () => void | Promise<void>): Promise<void> {
  try {
    await action();
  } catch (error) {
    if (!isHarmless(error)) throw error;
  }
}
