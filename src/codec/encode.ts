// Pages to a file: gather them into runs, cut those into tiles, code each, write them in order.
import { concatBytes } from '../base/bytes.js';
import { writeCount, writeEnd, writeRecipeSection } from '../container/contents.js';
import {
  checksumSeed,
  type Header,
  pageCount,
  tileSamples,
  usesSheets,
  writeHeader,
} from '../container/header.js';
import { writeMetadata } from '../container/metadata.js';
import { SIGNATURE } from '../container/sections.js';
import { writeTile } from '../container/tile.js';
import { IwtError } from '../errors.js';
import { type ImageStream, samplesPerRow, streamImage } from '../image.js';
import { type Page, type PageSequence, type PageStream, sequenceOf } from '../page.js';
import { isObject, takeOptions, takePage } from './arguments.js';
import type { BrickTask } from './bricks/encoder.js';
import { checkInfo, checkStrips } from './check-image.js';
import { checkPageCount, SampleBudget } from './limits.js';
import { checkRunOptions, type EncodeOptions } from './options.js';
import { makePlan, type Plan } from './plan.js';
import type { PageRaster } from './raster.js';
import { gatherRuns, type Run } from './runs.js';
import { type RunnerOptions, TileRunner } from './threads/runner.js';
import type { EncodeTask } from './tile-encoder.js';
import { chooseTiles, cutFrames, cutStrips, planTiles } from './tiling.js';

type Options = EncodeOptions & RunnerOptions;

export interface FileContent extends PageSequence {
  /** What rebuilds a packed file, in pieces of at most 16 MiB. With it there need be no page. */
  recipe?: AsyncIterable<Uint8Array>;
}

/** Readers like to know the number of pages beforehand, so this much of a file waits for it. */
const WAITING_BYTES = 2 ** 25;

class RunEncoder {
  /** So far. */
  pages = 0;
  private samples = 0;
  private readonly runner: TileRunner;
  /** What stands before the first tile of each run that is under way. */
  private readonly heads: Uint8Array[][] = [];

  constructor(
    private readonly content: PageSequence,
    private readonly options: Options,
  ) {
    this.runner = new TileRunner(options);
  }

  async *pieces(): AsyncGenerator<Uint8Array> {
    for await (const tile of this.runner.run(this.tasks())) {
      if (tile.index === 0) yield* this.heads.splice(0, 1)[0];
      yield* writeTile(tile);
    }
  }

  private async *checkedPages(): AsyncGenerator<PageStream> {
    const budget = new SampleBudget(this.options.maxPixels);
    let seen = 0;
    for await (const { info, strips } of this.content.pages) {
      checkPageCount(++seen);
      checkInfo(info);
      budget.spend(info);
      yield { info, strips: checkStrips(info, strips) };
    }
  }

  private async *tasks(): AsyncGenerator<EncodeTask | BrickTask> {
    for await (const run of gatherRuns({ ...this.content, pages: this.checkedPages() })) {
      const { palette, layout } = run.info;
      const plan = makePlan(run.info, this.options);
      const { header, tiles } = await this.cut(run, plan);
      this.pages += pageCount(header);
      this.heads.push([writeHeader(header), ...writeMetadata(run.metadata)]);
      const common = { plan, palette, seed: checksumSeed(header) };
      const ofBrick = usesSheets(header) && { frames: header.frames, isColor: /^(rgb|cmyk)/.test(layout) };
      let index = 0;
      for await (const raster of tiles)
        yield { ...common, ...ofBrick, index: index++, raster } as EncodeTask | BrickTask;
    }
  }

  private async cut(
    { info, samples, overviews }: Run,
    plan: Plan,
  ): Promise<{ header: Header; tiles: Iterable<PageRaster> | AsyncIterable<PageRaster> }> {
    const frames = Array.isArray(samples) ? samples.length : 1;
    const header = planTiles(
      { info, firstPage: this.pages, frames, overviews },
      plan.effort,
      this.options.tile,
    );
    this.prepare(header, plan);
    if (Array.isArray(samples)) return { header, tiles: cutFrames(header, samples) };
    if (usesSheets(header)) return { header, tiles: cutStrips(header, samples) };
    const chosen = await chooseTiles(
      { info, strips: samples } as ImageStream,
      header,
      plan,
      this.options.tile,
    );
    return { header: chosen.header, tiles: cutStrips(chosen.header, chosen.strips) };
  }

  /** The pages to come are taken to be like these. */
  private prepare(header: Header, { effort }: Plan): void {
    const perPage = samplesPerRow(header.info) * header.info.height;
    const end = this.pages + pageCount(header);
    this.samples += perPage * header.frames;
    this.runner.prepare(
      this.samples + perPage * ((this.content.count ?? end) - end),
      effort,
      tileSamples(header),
    );
  }
}

/** The file, piece by piece. */
export async function* encodeSequence(
  content: FileContent,
  options: Options = {},
): AsyncGenerator<Uint8Array> {
  const { count, recipe } = content;
  checkRunOptions(options);
  checkPageCount(count ?? 0);
  // Nothing is written for an image that is refused at once.
  const start: Uint8Array[] = [SIGNATURE];
  for await (const piece of recipe ?? []) yield* [...start.splice(0), writeRecipeSection(piece)];
  const encoder = new RunEncoder(content, options);
  let waiting: Uint8Array[] | undefined = [];
  let room = count === undefined ? WAITING_BYTES : 0;
  for await (const piece of encoder.pieces()) {
    room -= piece.length;
    if (waiting && room < 0) {
      yield* [...start, ...writeCount(count), ...waiting];
      waiting = undefined;
    }
    if (waiting) waiting.push(piece);
    else yield piece;
  }
  const { pages } = encoder;
  if (pages !== (count ?? pages))
    throw new IwtError('invalid-image', `there are ${pages} pages, not ${count}`);
  if (pages === 0 && !recipe) throw new IwtError('invalid-image', 'there is no page to encode');
  if (waiting) yield* [...start, ...writeCount(pages), ...waiting];
  else if (count === undefined) yield writeEnd(pages);
}

export function asSequence(pages: Page | Iterable<Page> | AsyncIterable<Page>): PageSequence {
  const streamOf = (page: Page): PageStream => streamImage(takePage(page));
  if (!(isObject(pages) && (Symbol.iterator in pages || Symbol.asyncIterator in pages)))
    return sequenceOf(streamOf(pages as Page));
  const list = Array.isArray(pages) ? pages.map(streamOf) : undefined;
  async function* each(): AsyncGenerator<PageStream> {
    if (list) yield* list;
    else for await (const page of pages as AsyncIterable<Page>) yield streamOf(page);
  }
  return { count: list?.length, pages: each() };
}

/** Compresses an image, or any number of pages, to the bytes of a .iwt file. */
export async function encode(
  pages: Page | Iterable<Page> | AsyncIterable<Page>,
  options?: EncodeOptions,
): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  for await (const piece of encodeSequence(asSequence(pages), takeOptions(options))) pieces.push(piece);
  return concatBytes(pieces);
}
