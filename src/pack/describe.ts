// Findings to a recipe: a step for each place, and the bytes between the places as they are.
import { ByteWriter } from '../base/bytes.js';
import type { Effort } from '../codec/options.js';
import { partOf, piecesOf, type Seekable } from '../io/seekable.js';
import { breathe } from '../platform/pace.js';
import { type Block, FIRST_ORIGIN, type Origin, paddingOf, writeBlock } from './block.js';
import { DeflateCoder } from './deflate/coder.js';
import { guessHabits } from './deflate/guess.js';
import { HABIT_NAMES, type Habits } from './deflate/habits.js';
import type { Place, Stretch } from './findings.js';
import { type Entry, STEPS } from './recipe.js';
import { type Peeled, STEP, varints } from './steps.js';

type LayerPlace = Place & { layer: Peeled; inside: Stretch };

/** A Deflate stream as a file holds it. */
interface Deflated {
  outer: Seekable;
  layer: Peeled;
}

export async function* describe(file: Stretch, effort: Effort): AsyncGenerator<Entry> {
  const describer = new Describer(effort);
  try {
    describer.survey(file, 0);
    yield* describer.list(file, 0);
  } finally {
    describer.close();
  }
}

function step(kind: number, fields: Uint8Array = new Uint8Array(0)): Entry {
  return [STEPS, new ByteWriter().byte(kind).block(fields).finish()];
}

/** Throughout, `depth` counts the Deflate streams that enclose a stretch. */
class Describer {
  private origin: Origin = FIRST_ORIGIN;
  /** One writer made all the streams at a depth, and the longest shows its habits best. */
  private readonly longest: Deflated[] = [];
  private readonly coders: { coder: DeflateCoder; habits: Habits }[] = [];

  constructor(private readonly effort: Effort) {}

  survey({ bytes, places }: Stretch, depth: number): void {
    for (const place of places) {
      if (!('layer' in place)) continue;
      const { layer, inside, offset, length } = place;
      const isDeflate = layer.step === STEP.deflate;
      if (isDeflate && length > (this.longest[depth]?.outer.size ?? 0)) {
        this.longest[depth] = { outer: partOf(bytes, offset, length), layer };
      }
      this.survey(inside, depth + Number(isDeflate));
    }
  }

  async *list({ bytes, places }: Stretch, depth: number): AsyncGenerator<Entry> {
    let position = 0;
    for (const place of places.toSorted((a, b) => a.offset - b.offset)) {
      // Tiles may share their bytes.
      if (place.offset < position) continue;
      if (place.offset > position) yield* kept(partOf(bytes, position, place.offset - position));
      const own = partOf(bytes, place.offset, place.length);
      if ('block' in place) yield* this.samples(place.block, own);
      else if ('layer' in place) yield* this.layer(place, own, depth);
      else yield step(STEP.metadata, varints(place.metadata));
      position = place.offset + place.length;
    }
    if (position < bytes.size) yield* kept(partOf(bytes, position));
    yield step(STEP.end);
  }

  close(): void {
    for (const { coder } of this.coders) coder.close();
  }

  private *samples(block: Block, stored: Seekable): Generator<Entry> {
    yield step(STEP.samples, writeBlock(block, this.origin));
    this.origin = block;
    const { start, length, firstMask } = paddingOf(block);
    if (length === 0) return;
    for (const rows of piecesOf(stored, block.rowBytes * Math.ceil(2 ** 20 / block.rowBytes))) {
      const padding = new Uint8Array((rows.length / block.rowBytes) * length);
      for (let from = start, to = 0; to < padding.length; from += block.rowBytes, to += length) {
        padding.set(rows.subarray(from, from + length), to);
        padding[to] &= firstMask;
      }
      yield [STEPS, padding];
    }
  }

  private async *layer({ layer, inside }: LayerPlace, outer: Seekable, depth: number): AsyncGenerator<Entry> {
    const isDeflate = layer.step === STEP.deflate;
    if (isDeflate) yield* this.deflate({ outer, layer }, depth);
    else yield step(layer.step, layer.fields);
    yield* this.list(inside, depth + Number(isDeflate));
  }

  private async *deflate({ outer, layer }: Deflated, depth: number): AsyncGenerator<Entry> {
    this.coders[depth] ??= await this.startCoder(this.longest[depth]);
    const { coder, habits } = this.coders[depth];
    yield step(STEP.deflate, varints(...HABIT_NAMES.map((name) => habits[name])));
    for await (const { segment } of coder.describe(outer, layer.inner, habits)) {
      yield [1 + depth, new ByteWriter().block(segment).finish()];
      await breathe();
    }
  }

  private async startCoder({ outer, layer }: Deflated): Promise<{ coder: DeflateCoder; habits: Habits }> {
    const habits = await guessHabits(outer, layer.inner, layer.levels ?? [], this.effort);
    return { habits, coder: new DeflateCoder() };
  }
}

function* kept(bytes: Seekable): Generator<Entry> {
  yield step(STEP.kept, varints(bytes.size));
  for (const piece of piecesOf(bytes)) yield [STEPS, piece];
}
