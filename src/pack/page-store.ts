// Pages arrive from top to bottom, but a recipe asks for samples in the order of its file. The store reads ahead as
// far as it must, lets each strip go once all of it has been taken, and sets aside on disk what it cannot hold.
import { bytesOf } from '../base/bytes.js';
import type { MetadataBlock } from '../image.js';
import { Spool } from '../io/seekable.js';
import { copyPixels, type Window, type Words, wordsOf } from '../io/tiff/words.js';
import {
  allocatePageSamples,
  channelCount,
  type PageInfo,
  type PageSamples,
  type PageSequence,
  type PageStream,
} from '../page.js';
import { type Block, fits, rowsWithin, windowInPage, windowInRows } from './block.js';
import { badRecipe } from './steps.js';

const MAX_HELD_BYTES = 2 ** 25;

interface Strip {
  top: number;
  bottom: number;
  /** How many words have not been taken. */
  left: number;
  /** The words, or their offset in the spool. */
  content?: Words | number;
}

interface StoredPage {
  info: PageInfo;
  strips: Strip[];
  /** How many rows belong to strips that have not been let go. */
  rowsLeft: number;
}

export class PageStore {
  private readonly pages: AsyncIterator<PageStream>;
  private readonly stored = new Map<number, StoredPage>();
  private readonly spool = new Spool();
  /** The page whose strips are arriving. */
  private newest?: { page: StoredPage; strips: AsyncIterator<PageSamples> };
  private begun = 0;
  private firstMetadata: MetadataBlock[] = [];
  private heldBytes = 0;

  constructor(
    { pages }: PageSequence,
    /** How many more bytes of samples there may be. */
    private allowance: number,
  ) {
    this.pages = pages[Symbol.asyncIterator]();
  }

  async metadata(index: number): Promise<Uint8Array> {
    if (this.begun === 0) await this.readOn();
    if (index >= this.firstMetadata.length) throw badRecipe(`there is no metadata block ${index}`);
    return this.firstMetadata[index].data;
  }

  /** The block's samples in one of its pages: `rows` rows from the `first` from the top, in the order of the file. */
  async take(block: Block, number: number, first: number, rows: number): Promise<Words> {
    while (this.begun <= number && (await this.readOn()));
    const page = this.stored.get(number);
    if (!page || !fits(block, page.info)) throw badRecipe(`a block does not fit page ${number}`);
    const [top, bottom] = [block.y + first * block.stepY, block.y + (first + rows - 1) * block.stepY + 1];
    while ((page.strips.at(-1)?.bottom ?? 0) < bottom)
      if (!(await this.readOn())) throw badRecipe('rows are missing');
    const words = wordsOf(allocatePageSamples(page.info, rows * block.width * block.channels));
    for (let index = findStrip(page.strips, top); page.strips[index]?.top < bottom; index++) {
      const strip = page.strips[index];
      const [start, end] = rowsWithin(block, Math.max(top, strip.top), Math.min(bottom, strip.bottom));
      if (start >= end) continue;
      const to = windowInRows(block, words, rows, start - first);
      const from = windowInPage(block, page.info, strip.top, start);
      if (strip.content === undefined) throw badRecipe('samples are taken twice');
      if (typeof strip.content === 'number')
        this.copySetAside(strip.content, from, to, block.width, end - start);
      else copyPixels({ ...from, words: strip.content }, to, block.width, end - start, to.pixelStep);
      strip.left -= (end - start) * block.width * to.pixelStep;
      if (strip.left <= 0) this.release(strip, page, number);
    }
    return words;
  }

  /** Reads what the recipe did not need, so that the whole file has been checked. */
  async finish(): Promise<void> {
    while (await this.readOn(false));
  }

  async close(): Promise<void> {
    this.spool.close();
    await this.newest?.strips.return?.();
    await this.pages.return?.();
  }

  /** Reads a strip or begins a page; false at the end. */
  private async readOn(keeps = true): Promise<boolean> {
    const strip = await this.newest?.strips.next();
    if (this.newest && strip && !strip.done) {
      this.allowance -= strip.value.byteLength;
      if (this.allowance < 0) throw badRecipe('the pages are far larger than the file');
      if (keeps) this.keep(strip.value, this.newest.page);
      return true;
    }
    const next = await this.pages.next();
    if (next.done) return false;
    const { metadata = [], ...info } = next.value.info;
    const page = { info, strips: [], rowsLeft: info.height };
    if (this.begun === 0) this.firstMetadata = metadata;
    if (keeps) this.stored.set(this.begun, page);
    this.begun++;
    this.newest = { page, strips: next.value.strips[Symbol.asyncIterator]() };
    return true;
  }

  private keep(samples: PageSamples, { info, strips }: StoredPage): void {
    const top = strips.at(-1)?.bottom ?? 0;
    const words = wordsOf(samples);
    const isHeld = this.heldBytes < MAX_HELD_BYTES;
    const bottom = top + samples.length / (info.width * channelCount(info));
    strips.push({ top, bottom, left: words.length, content: isHeld ? words : this.spool.size });
    if (isHeld) this.heldBytes += words.byteLength;
    else this.spool.append(bytesOf(words));
  }

  /** Reads only the block's part of each row, since a tile is narrow. */
  private copySetAside(
    offset: number,
    from: Omit<Window, 'words'>,
    to: Window,
    width: number,
    rows: number,
  ): void {
    const size = to.words.BYTES_PER_ELEMENT;
    const row = new (to.words.constructor as new (length: number) => Words)(
      (width - 1) * from.pixelStep + to.pixelStep,
    );
    for (let y = 0; y < rows; y++) {
      bytesOf(row).set(this.spool.readAt(offset + (from.start + y * from.rowStep) * size, row.byteLength));
      copyPixels(
        { ...from, words: row, start: 0 },
        { ...to, start: to.start + y * to.rowStep },
        width,
        1,
        to.pixelStep,
      );
    }
  }

  private release(strip: Strip, page: StoredPage, number: number): void {
    if (typeof strip.content === 'object') this.heldBytes -= strip.content.byteLength;
    strip.content = undefined;
    page.rowsLeft -= strip.bottom - strip.top;
    if (page.rowsLeft === 0) this.stored.delete(number);
  }
}

/** The index of the strip that has a row. */
function findStrip(strips: readonly Strip[], row: number): number {
  let [low, high] = [0, strips.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (strips[middle].bottom <= row) low = middle + 1;
    else high = middle;
  }
  return low;
}
