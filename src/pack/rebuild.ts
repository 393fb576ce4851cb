// A recipe and its pages to the file. This is all of unpacking that knows the steps; no locator takes part.
import { ByteReader } from '../base/bytes.js';
import { needsLaterRelease } from '../container/sections.js';
import { type Input, streamInput } from '../io/input.js';
import { stripHeights } from '../io/strips.js';
import type { PageSequence } from '../page.js';
import { breathe } from '../platform/pace.js';
import { type Block, FIRST_ORIGIN, type Origin, paddingOf, readBlock, toRows } from './block.js';
import { DeflateCoder } from './deflate/coder.js';
import { readHabits } from './deflate/habits.js';
import { wrapChunks } from './layers/chunks.js';
import { wrapFilters } from './layers/filters.js';
import { wrapLzw } from './layers/lzw.js';
import { wrapPackBits } from './layers/packbits.js';
import { wrapDifferences, wrapFloatDifferences, wrapReversedBits, wrapWidened } from './layers/rowwise.js';
import { allowanceFor, MAX_DEFLATE_NESTING, MAX_NESTING, MAX_ROW_BYTES } from './limits.js';
import { PageStore } from './page-store.js';
import { type Recipe, STEPS } from './recipe.js';
import { badRecipe, STEP, type Wrap } from './steps.js';

const PIECE_BYTES = 2 ** 20;
const MAX_VARINT_BYTES = 7;

const WRAPS: Readonly<Record<number, Wrap>> = {
  [STEP.lzw]: wrapLzw,
  [STEP.packBits]: wrapPackBits,
  [STEP.chunks]: wrapChunks,
  [STEP.filters]: wrapFilters,
  [STEP.differences]: wrapDifferences,
  [STEP.floatDifferences]: wrapFloatDifferences,
  [STEP.reversedBits]: wrapReversedBits,
  [STEP.widened]: wrapWidened,
};

/** How many layers enclose a list of steps, and how many of them are Deflate. */
interface Nesting {
  layers: number;
  deflates: number;
}

/** The bytes that the steps give, in pieces of a handy size. Whether they are the right ones is not checked here. */
export async function* rebuild(recipe: Recipe, pages: PageSequence): AsyncGenerator<Uint8Array> {
  const rebuilder = new Rebuilder(recipe, pages);
  try {
    const whole = streamInput(rebuilder.list({ layers: 0, deflates: 0 }));
    for (let piece = await whole.read(PIECE_BYTES); piece.length > 0; piece = await whole.read(PIECE_BYTES)) {
      yield piece;
    }
    await rebuilder.finish();
  } finally {
    await rebuilder.close();
  }
}

class Rebuilder {
  private readonly channels: Input[];
  private readonly store: PageStore;
  private readonly coders: DeflateCoder[] = [];
  private origin: Origin = FIRST_ORIGIN;
  /** How many more bytes the layers may hold. */
  private allowance: number;

  constructor({ source, channels }: Recipe, pages: PageSequence) {
    this.channels = channels;
    this.store = new PageStore(pages, allowanceFor(source.bytes));
    // Filters and the like hold nothing while packing, but their bytes pass through here.
    this.allowance = MAX_NESTING * allowanceFor(source.bytes);
  }

  async *list(nesting: Nesting): AsyncGenerator<Uint8Array> {
    for (;;) {
      const [kind] = await this.read(STEPS, 1);
      const fields = new ByteReader(await this.readBlock(STEPS, MAX_ROW_BYTES));
      for await (const piece of this.step(kind, fields, nesting)) {
        if (nesting.layers > 0) this.allowance -= piece.length;
        if (this.allowance < 0) throw badRecipe('its layers are far larger than the file');
        yield piece;
        await breathe();
      }
      if (fields.remaining > 0) throw badRecipe(`step ${kind} has fields to spare`);
      if (kind === STEP.end) return;
    }
  }

  async finish(): Promise<void> {
    for (const channel of this.channels)
      if ((await channel.peek(1)).length > 0) throw badRecipe('it goes on after its end');
    await this.store.finish();
  }

  async close(): Promise<void> {
    for (const coder of this.coders) coder.close();
    await this.store.close();
  }

  private async *step(kind: number, fields: ByteReader, nesting: Nesting): AsyncGenerator<Uint8Array> {
    if (kind === STEP.kept) {
      for (let left = fields.varint('the length of kept bytes'); left > 0; left -= PIECE_BYTES) {
        yield await this.read(STEPS, Math.min(left, PIECE_BYTES));
      }
    } else if (kind === STEP.samples) yield* this.samples(readBlock(fields, this.origin));
    else if (kind === STEP.metadata) yield await this.store.metadata(fields.varint('a metadata index'));
    else if (kind !== STEP.end) yield* this.layer(kind, fields, nesting);
  }

  private async *samples(block: Block): AsyncGenerator<Uint8Array> {
    this.origin = block;
    const { height, rowBytes } = block;
    const { start, length } = paddingOf(block);
    for (let page = block.page; page < block.page + block.pages; page++) {
      let done = 0;
      for (const count of stripHeights(height, rowBytes)) {
        const first = block.bottomUp ? height - done - count : done;
        const rows = toRows(block, await this.store.take(block, page, first, count));
        const padding = await this.read(STEPS, count * length);
        for (let from = 0, to = start; from < padding.length; to += start) {
          for (const end = from + length; from < end; ) rows[to++] |= padding[from++];
        }
        yield rows;
        done += count;
      }
    }
  }

  private async *layer(kind: number, fields: ByteReader, outside: Nesting): AsyncGenerator<Uint8Array> {
    const isDeflate = kind === STEP.deflate;
    if (!isDeflate && !(kind in WRAPS)) throw needsLaterRelease(`recipe step ${kind}`);
    const nesting = { layers: outside.layers + 1, deflates: outside.deflates + Number(isDeflate) };
    if (nesting.layers > MAX_NESTING || nesting.deflates > MAX_DEFLATE_NESTING)
      throw badRecipe('it nests too deep');
    const inner = streamInput(this.list(nesting));
    yield* isDeflate ? this.deflate(fields, inner, nesting.deflates) : WRAPS[kind](fields, inner);
    if ((await inner.peek(1)).length > 0) throw badRecipe(`step ${kind} has bytes to spare`);
  }

  private deflate(fields: ByteReader, text: Input, channel: number): AsyncGenerator<Uint8Array> {
    this.coders[channel - 1] ??= new DeflateCoder();
    return this.coders[channel - 1].rebuild(
      (most) => this.readBlock(channel, most),
      (count) => text.read(count),
      readHabits(fields),
    );
  }

  private async readBlock(channel: number, most: number): Promise<Uint8Array> {
    const start = await this.channels[channel].peek(MAX_VARINT_BYTES);
    const reader = new ByteReader(start);
    const length = reader.varint('a length in the recipe', 0, most);
    const skipped = start.length - reader.remaining;
    return (await this.read(channel, skipped + length)).subarray(skipped);
  }

  private async read(channel: number, count: number): Promise<Uint8Array> {
    const bytes = await this.channels[channel].read(count);
    if (bytes.length < count) throw badRecipe('it ends too soon');
    return bytes;
  }
}
