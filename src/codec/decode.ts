// A file to pages: find the tiles that each view needs, decode them, join them into strips.
import type { ByteSource } from '../container/byte-source.js';
import type { Contents } from '../container/contents.js';
import { FileReader } from '../container/file-reader.js';
import { pageInfo } from '../container/header.js';
import type { Picks } from '../container/picks.js';
import { salvage } from '../container/salvage.js';
import { IwtError } from '../errors.js';
import { collectImage, type Image } from '../image.js';
import { isImageStream, type Page, type PageSamples, type PageSequence, type PageStream } from '../page.js';
import { paced } from '../platform/pace.js';
import { type FileInput, takeFile, takeOptions } from './arguments.js';
import { fitPage } from './fit.js';
import { toGray } from './gray.js';
import { checkRowLength, joinTiles, type PlacedTile } from './join.js';
import type { DecodeOptions } from './options.js';
import { everyNth, frameOf, type PageRaster, pick, rasterOf } from './raster.js';
import type { RunnerOptions } from './threads/runner.js';
import { TileFeed, type WantedRun } from './tile-feed.js';
import { checkDecodeOptions, type View } from './view.js';

interface Options extends DecodeOptions, RunnerOptions {
  /** Is given the pieces of a packed file's recipe before the pages are. With it a file need have no page. */
  onRecipe?: (piece: Uint8Array) => unknown;
}

type Strips = AsyncGenerator<PageSamples>;

/** Gives the strips of each wanted page of a run. A lone frame streams; all else is decoded when it is first needed. */
function stripsOfRun(
  run: WantedRun,
  tiles: AsyncIterable<PlacedTile>,
): (index: number, view: View) => Strips {
  const { info, frames, overviews } = run.source.header;
  if (run.pages.some(({ index }) => index >= frames)) {
    let whole: Promise<Page> | undefined;
    return async function* (index, view) {
      whole ??= collectImage({ info, strips: joinTiles(tiles, run.view, info) });
      yield pickView(rasterOf(info, (await whole).samples), view, overviews[index - frames]).samples;
    };
  }
  if (frames === 1) return (_, view) => joinTiles(tiles, view, info);
  const held: PlacedTile[] = [];
  return async function* (index, view) {
    for await (const tile of tiles) held.push(tile);
    yield* joinTiles(
      held.map((tile) => ({ ...tile, raster: frameOf(tile.raster, index, frames) })),
      view,
      info,
    );
  };
}

/** A view of the page, or of an overview of it. */
function pickView(page: PageRaster, view: View, overview?: Picks): PageRaster {
  const step = 2 ** view.reduce;
  const places = (start: number, length: number, inPage?: number[]): number[] =>
    everyNth(start * step, (start + length) * step, step).map((place) => inPage?.[place] ?? place);
  return pick(page, {
    columns: places(view.x, view.width, overview?.columns),
    rows: places(view.y, view.height, overview?.rows),
  });
}

async function* pagesOf(
  feed: TileFeed,
  first: WantedRun | undefined,
  options: Options,
): AsyncGenerator<PageStream> {
  try {
    for (let run = first; run; run = await feed.nextRun()) {
      const stripsOf = stripsOfRun(run, feed.tilesOf(run));
      for (const { index, view } of run.pages) {
        const info = { ...pageInfo(run.source.header, index), width: view.width, height: view.height };
        if (run.metadata[index]?.length) info.metadata = run.metadata[index];
        checkRowLength(info);
        const page = { info, strips: stripsOf(index, view) };
        const shown = options.gray ? toGray(page) : page;
        yield options.fit ? fitPage(shown, view, options.fit) : shown;
      }
      await feed.passOver(run);
    }
  } finally {
    await feed.close();
  }
}

async function openContents(source: ByteSource, { onDamage, onRecipe }: Options): Promise<Contents> {
  const reader = new FileReader(source);
  await reader.readVersion();
  return onDamage
    ? salvage(await reader.readUpTo(Number.POSITIVE_INFINITY), onDamage)
    : reader.open(onRecipe);
}

/** Reads the first wanted header at once, and the rest as pages and strips are asked for; they throw if it is damaged. */
export async function decodeSequence(source: ByteSource, options: Options = {}): Promise<PageSequence> {
  checkDecodeOptions(options);
  return sequenceIn(await openContents(source, options), options);
}

async function sequenceIn(contents: Contents, options: Options): Promise<PageSequence> {
  const feed = new TileFeed(contents, options);
  const first = await feed.nextRun();
  if (!first && !options.onRecipe) {
    throw new IwtError('unsupported', 'this packed file holds no image; unpack it instead');
  }
  return { count: options.page === undefined ? contents.count : 1, pages: pagesOf(feed, first, options) };
}

function collect({ info, strips }: PageStream, { signal }: DecodeOptions): Promise<Page> {
  return collectImage({ info, strips: paced(strips, signal) });
}

/** Whole pages, from contents that have been opened. */
export async function* restorePages(contents: Contents, options: DecodeOptions): AsyncGenerator<Page> {
  for await (const page of (await sequenceIn(contents, options)).pages) yield await collect(page, options);
}

/** Restores the pages in a .iwt file, or the views of them that the options ask for, one at a time. */
export async function* decodePages(file: FileInput, given?: DecodeOptions): AsyncGenerator<Page> {
  const options = takeOptions(given);
  checkDecodeOptions(options);
  yield* restorePages(await openContents(takeFile(file), options), options);
}

/** Restores the image in a .iwt file, or the view of it that the options ask for. */
export async function decode(file: FileInput, given?: DecodeOptions): Promise<Image> {
  const options = takeOptions(given);
  const { count, pages } = await decodeSequence(takeFile(file), options);
  const images: Image[] = [];
  for await (const page of pages) {
    if ((count ?? images.length + 1) > 1) {
      throw new IwtError(
        'unsupported',
        `the file has ${count ?? 'several'} pages; name one, or call decodePages`,
      );
    }
    if (!isImageStream(page)) {
      throw new IwtError('unsupported', 'an Image cannot hold such samples or channels; call decodePages');
    }
    images.push((await collect(page, options)) as Image);
  }
  return images[0];
}
