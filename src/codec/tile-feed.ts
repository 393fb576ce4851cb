// Keeps the threads fed with the tiles of run after run, and hands the results back run by run.
import type { Contents, RunSource } from '../container/contents.js';
import {
  checksumSeed,
  type Header,
  pageCount,
  pageInfo,
  tileArea,
  tileSamples,
  usesSheets,
} from '../container/header.js';
import { namePages } from '../container/salvage.js';
import { IwtError } from '../errors.js';
import type { MetadataBlock, Rectangle } from '../image.js';
import { channelCount, type PageInfo } from '../page.js';
import { forecast } from './forecast.js';
import type { PlacedTile } from './join.js';
import { SampleBudget } from './limits.js';
import type { DecodeOptions } from './options.js';
import { type RunnerOptions, TileRunner } from './threads/runner.js';
import type { DecodedTile, DecodeTask } from './tile-decoder.js';
import { cornerTiles, findView, reduceArea, shows, spanOfTiles, type View } from './view.js';

export interface WantedRun {
  source: RunSource;
  metadata: MetadataBlock[][];
  /** Each wanted page's place in the run, and what is wanted of it. */
  pages: { index: number; view: View }[];
  /** What is decoded of the tiles. */
  view: View;
}

export class TileFeed {
  private readonly runner: TileRunner;
  private readonly budget: SampleBudget;
  private readonly runs: AsyncGenerator<WantedRun>;
  /** Those that have been reached but not handed out. */
  private readonly reached: WantedRun[] = [];
  /** The run of each tile that has been started but not taken. */
  private readonly owners: WantedRun[] = [];
  private results?: AsyncGenerator<DecodedTile>;
  private next?: Promise<IteratorResult<DecodedTile>>;
  private firstInfo?: PageInfo;
  private samples = 0;

  constructor(
    private readonly contents: Contents,
    private readonly options: DecodeOptions & RunnerOptions,
  ) {
    this.runner = new TileRunner(options);
    this.budget = new SampleBudget(options.maxPixels);
    this.runs = this.wantedRuns();
  }

  /** The first call reads no further than the first wanted header. Call `passOver` before each further one. */
  async nextRun(): Promise<WantedRun | undefined> {
    if (this.results) return this.reached.shift();
    const { value: first } = await this.runs.next();
    if (first) this.results = this.runner.run(this.tasks(first));
    return first;
  }

  async *tilesOf(run: WantedRun): AsyncGenerator<PlacedTile> {
    const { header, missing } = run.source;
    const gaps = missing.toReversed();
    const reportGaps = (before: number): void => {
      while (gaps.length > 0 && gaps[gaps.length - 1].first < before) this.reportGap(run, gaps.splice(-1)[0]);
    };
    for (let tile = await this.peek(); tile && this.owners[0] === run; tile = await this.peek()) {
      this.take();
      const area = tileArea(header, tile.index);
      reportGaps(tile.index);
      for (const loss of tile.losses) this.report(header, `tile ${tile.index}`, area, loss);
      yield { ...reduceArea(area, run.view.reduce), raster: tile.raster };
    }
    reportGaps(Number.POSITIVE_INFINITY);
  }

  /** Drops the tiles of the run that were not taken. */
  async passOver(run: WantedRun): Promise<void> {
    while ((await this.peek()) && this.owners[0] === run) this.take();
  }

  /** Gives up the tiles that are under way. */
  async close(): Promise<void> {
    await this.results?.return(undefined);
  }

  private async peek(): Promise<DecodedTile | undefined> {
    this.next ??= this.results?.next();
    return (await this.next)?.value;
  }

  private take(): void {
    this.next = undefined;
    this.owners.shift();
  }

  private async *wantedRuns(): AsyncGenerator<WantedRun> {
    const { page } = this.options;
    const { count, runs } = this.contents;
    let end = 0;
    for await (const source of runs) {
      const { header } = source;
      end = header.firstPage + pageCount(header);
      if (page === undefined) yield this.want(source, [...Array(pageCount(header)).keys()]);
      else if (page < header.firstPage) throw new IwtError('damaged', `page ${page} is lost`);
      else if (page < end) return yield this.want(source, [page - header.firstPage]);
    }
    if (page === undefined || count === 0) return;
    throw new IwtError('invalid-option', `there is no page ${page}; the last is page ${end - 1}`);
  }

  private async want(source: RunSource, indices: number[]): Promise<WantedRun> {
    const { info, frames } = source.header;
    this.budget.spend(info, frames);
    const pages = indices.map((index) => {
      const own = pageInfo(source.header, index);
      this.firstInfo ??= own;
      return { index, view: findView(own, this.firstInfo, this.options) };
    });
    // Overviews are picked from all over their page.
    const view = indices.some((index) => index >= frames) ? findView(info, info, {}) : pages[0].view;
    return { source, metadata: await source.metadata(), pages, view };
  }

  private async *tasks(first: WantedRun): AsyncGenerator<DecodeTask> {
    yield* this.tasksOf(first);
    for await (const run of this.runs) {
      this.reached.push(run);
      yield* this.tasksOf(run);
    }
  }

  private async *tasksOf(run: WantedRun): AsyncGenerator<DecodeTask> {
    const { source, view } = run;
    const { header } = source;
    const { maxValue, float, palette } = header.info;
    const kind = { channels: channelCount(header.info), frames: header.frames, maxValue, float, palette };
    const common = {
      ...kind,
      isBrick: usesSheets(header),
      seed: checksumSeed(header),
      reduce: view.reduce,
      salvage: !!this.options.onDamage,
    };
    const [first, last] = cornerTiles(header, view);
    const samples = this.expectSamples(header, view);
    for await (const tile of source.tiles((index) => shows(view, tileArea(header, index)))) {
      if (tile.index === first || !this.runner.usesPool) {
        const { effort, levelsLeftOut } = forecast(tile, header, view.reduce);
        this.runner.prepare(samples, effort, tileSamples(header), levelsLeftOut);
      }
      this.owners.push(run);
      yield { ...common, tile, area: tileArea(header, tile.index) };
      if (tile.index === last) return;
    }
  }

  /** In all the runs, if those to come are like this one. */
  private expectSamples(header: Header, view: View): number {
    const { width, height } = spanOfTiles(header, ...cornerTiles(header, view));
    const perPage = width * height * channelCount(header.info);
    const end = header.firstPage + pageCount(header);
    const pagesToCome = this.options.page === undefined ? Math.max(0, (this.contents.count ?? end) - end) : 0;
    this.samples += perPage * header.frames;
    return this.samples + perPage * pagesToCome;
  }

  private reportGap(
    { source: { header }, view }: WantedRun,
    { first, last }: RunSource['missing'][number],
  ): void {
    const span = spanOfTiles(header, first, last);
    const area = span.height > header.tileHeight ? { ...span, x: 0, width: header.info.width } : span;
    const [name, verb] =
      first === last ? [`tile ${first}`, 'it is'] : [`tiles ${first} to ${last}`, 'they are'];
    if (shows(view, area)) this.report(header, name, area, `the data is missing, so ${verb} left blank`);
  }

  private report(header: Header, tiles: string, { x, y, width, height }: Rectangle, loss: string): void {
    const { firstPage } = header;
    const isAlone = this.contents.count === 1 && firstPage === 0;
    const pages = isAlone ? '' : `${namePages(firstPage, firstPage + pageCount(header))}, `;
    this.options.onDamage?.(`${pages}${tiles} (${width}x${height} at ${x},${y}): ${loss}`);
  }
}
