// An open file. It is read as sound, and salvaged only where that fails.

import { listCodings } from '../codec/codings.js';
import { restorePages } from '../codec/decode.js';
import { forecast } from '../codec/forecast.js';
import type { DecodeOptions } from '../codec/options.js';
import { blobSource, memorySource } from '../container/byte-source.js';
import type { Contents, RunSource } from '../container/contents.js';
import { FileReader } from '../container/file-reader.js';
import { pageCount, pageInfo } from '../container/header.js';
import { salvage } from '../container/salvage.js';
import { PatchSections } from '../container/tile.js';
import { IwtError } from '../errors.js';
import type { MetadataBlock } from '../image.js';
import type { Page, PageInfo } from '../page.js';
import { paced } from '../platform/pace.js';

/** Pages that are decoded together: the frames of a run, or else one. */
export interface Batch {
  first: number;
  /** Of each page. */
  metadata: MetadataBlock[][];
  info: PageInfo;
  tileWidth: number;
  tileHeight: number;
  /** A coarse picture costs far less than the whole. */
  hasLevels: boolean;
}

/** A file up to this size is held in memory, and checked from end to end. */
const MOST_HELD_BYTES = 2 ** 28;

const endOf = ({ header }: RunSource): number => header.firstPage + pageCount(header);

async function countPages({ runs }: Contents): Promise<number> {
  let count = 0;
  for await (const run of runs) count = endOf(run);
  return count;
}

export class IwtFile {
  readonly size: number;
  readonly losses = new Set<string>();
  /** Filled by `survey`. */
  readonly codings = new Set<string>();
  version = 0;
  pageCount = 0;
  private readonly shortReads = new Map<number, Uint8Array>();
  private readonly closing = new AbortController();
  private salvaged?: Promise<Contents>;

  private constructor(
    readonly name: string,
    private readonly content: Blob | Uint8Array,
    private readonly onLoss: () => void,
  ) {
    this.size = content instanceof Blob ? content.size : content.length;
  }

  static async open(name: string, content: Blob | Uint8Array, onLoss: () => void): Promise<IwtFile> {
    const isHeld = content instanceof Blob && content.size <= MOST_HELD_BYTES;
    const file = new IwtFile(name, isHeld ? new Uint8Array(await content.arrayBuffer()) : content, onLoss);
    file.pageCount = await file.read(
      async (contents, isSalvage) => (!isSalvage && contents.count) || countPages(contents),
    );
    if (file.pageCount === 0)
      throw new IwtError('unsupported', 'this packed file has no pages; give it to iwt view or iwt unpack');
    await file.batchOf(0).catch((error) => {
      if (file.pageCount === 1) throw error;
    });
    return file;
  }

  batchOf(page: number): Promise<Batch> {
    return this.withRun(page, async ({ header, metadata, tiles }) => {
      const { firstPage, frames, tileWidth, tileHeight } = header;
      const [start, length] = frames > 1 ? [0, frames] : [page - firstPage, 1];
      const blocks = await metadata();
      const batch = {
        first: firstPage + start,
        metadata: Array.from({ length }, (_, index) => blocks[start + index] ?? []),
        info: pageInfo(header, start),
        tileWidth,
        tileHeight,
        hasLevels: false,
      };
      // An overview is picked from its whole page.
      if (start > 0) return { ...batch, tileWidth: batch.info.width, tileHeight: batch.info.height };
      for await (const tile of tiles(() => true))
        return { ...batch, hasLevels: forecast(tile, header, 1).levelsLeftOut > 0 };
      return batch;
    });
  }

  /** A view of each page of the batch. */
  decode({ first, metadata }: Batch, options: DecodeOptions): Promise<Page[]> {
    return this.withRun(first, async (run, isSalvage) => {
      const pages: Page[] = [];
      const all = {
        ...options,
        page: metadata.length === 1 ? first : undefined,
        maxPixels: Number.MAX_SAFE_INTEGER,
        onDamage: isSalvage ? (loss: string) => this.noteLoss(loss) : undefined,
      };
      for await (const page of restorePages({ count: endOf(run), runs: [run] }, all)) pages.push(page);
      return pages;
    });
  }

  /** Checks every section, and so finds damage that a coarse view would not touch. */
  async survey(): Promise<void> {
    if (this.content instanceof Blob) return;
    const { signal } = this.closing;
    try {
      for await (const { header, tiles } of paced((await this.openSound()).runs, signal)) {
        for await (const tile of paced(
          tiles(() => true),
          signal,
        )) {
          for (const { method, effort } of listCodings(tile, header))
            this.codings.add(effort ? `${method}, ${effort}` : method);
          for (const patch of tile.patches) {
            for (const sections = new PatchSections(patch.bytes); sections.hasNext; ) sections.next();
          }
        }
      }
    } catch (error) {
      if (error instanceof IwtError && error.code === 'damaged') this.noteLoss(error.message);
      else if (!signal.aborted) throw error;
    }
  }

  close(): void {
    this.closing.abort();
  }

  private noteLoss(loss: string): void {
    this.losses.add(loss);
    this.onLoss();
  }

  private async reader(): Promise<FileReader> {
    const { content, shortReads } = this;
    const reader = new FileReader(
      content instanceof Blob ? blobSource(content, shortReads) : memorySource(content),
    );
    this.version = await reader.readVersion();
    return reader;
  }

  private async openSound(): Promise<Contents> {
    return (await this.reader()).open();
  }

  private async read<Result>(
    use: (contents: Contents, isSalvage: boolean) => Promise<Result>,
  ): Promise<Result> {
    try {
      return await use(await this.openSound(), false);
    } catch (error) {
      if (!(error instanceof IwtError && error.code === 'damaged')) throw error;
      this.salvaged ??= this.reader().then(async (reader) =>
        salvage(await reader.readUpTo(Infinity), (loss) => this.noteLoss(loss)),
      );
      const result = await use(await this.salvaged, true);
      if (this.losses.size === 0) this.noteLoss(error.message);
      return result;
    }
  }

  private withRun<Result>(
    page: number,
    use: (run: RunSource, isSalvage: boolean) => Promise<Result>,
  ): Promise<Result> {
    return this.read(async ({ runs }, isSalvage) => {
      for await (const run of runs)
        if (page >= run.header.firstPage && page < endOf(run)) return use(run, isSalvage);
      throw new IwtError('damaged', `page ${page} is lost`);
    });
  }
}
