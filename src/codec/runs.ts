// Gathers pages into runs: like pages become frames that share their tiles, and overviews join their page.
import { MAX_RUN_BYTES, mostFrames } from '../container/header.js';
import { MAX_RUN_METADATA_BLOCKS, metadataBytes } from '../container/metadata.js';
import type { Picks } from '../container/picks.js';
import { collectImage, type MetadataBlock, samplesPerRow, streamImage } from '../image.js';
import {
  areAlike,
  type PageInfo,
  type PageSamples,
  type PageSequence,
  type PageStream,
  pageBytes,
} from '../page.js';
import { findPicks, mayBeOverview } from './overviews.js';
import { rasterOf } from './raster.js';
import { brickSamples } from './tiling.js';

export interface Run {
  info: PageInfo;
  /** Several whole frames, or the strips of the only one. */
  samples: PageSamples[] | AsyncIterable<PageSamples>;
  overviews: Picks[];
  /** Of each page. */
  metadata: MetadataBlock[][];
}

/** Large frames still come in runs of this many, so that they can predict each other. */
const FEW_FRAMES = 4;
const FRAME_BYTES = 2 ** 25;
const METADATA_BYTES = 2 ** 24;

/** A run that more pages may join. */
class OpenRun {
  private readonly overviews: Picks[] = [];
  private readonly metadata: MetadataBlock[][] = [];
  private readonly frames: PageSamples[];
  private room = { bytes: METADATA_BYTES, blocks: MAX_RUN_METADATA_BLOCKS };

  constructor(
    private readonly info: PageInfo,
    samples: PageSamples,
  ) {
    this.frames = [samples];
    this.addMetadata(info);
  }

  /** Takes the page in, or gives it back. */
  async offer(page: PageStream): Promise<PageStream | undefined> {
    const { info, frames, overviews } = this;
    const { metadata = [] } = page.info;
    if (metadataBytes(metadata) > this.room.bytes || metadata.length > this.room.blocks) return page;
    if (this.wantsFrame() && areAlike(page.info, info)) {
      frames.push((await collectImage(page)).samples);
    } else if (frames.length === 1 && mayBeOverview(page.info, info, overviews)) {
      const whole = await collectImage(page);
      const picks = findPicks(rasterOf(whole, whole.samples), rasterOf(info, frames[0]), overviews);
      if (!picks) return streamImage(whole);
      overviews.push(picks);
    } else return page;
    this.addMetadata(page.info);
    return undefined;
  }

  close(): Run {
    const { info, frames, overviews, metadata } = this;
    const samples = frames.length > 1 ? frames : streamImage({ ...info, samples: frames[0] }).strips;
    return { info, samples, overviews, metadata };
  }

  /** A longer run learns no better than one tile can, and makes each of its pages slower to reach. */
  private wantsFrame(): boolean {
    const { info } = this;
    const frames = this.frames.length + 1;
    return (
      this.overviews.length === 0 &&
      frames <= mostFrames(info) &&
      frames * pageBytes(info) <= FRAME_BYTES &&
      (frames <= FEW_FRAMES || frames * samplesPerRow(info) * info.height <= brickSamples(info, frames))
    );
  }

  private addMetadata({ metadata = [] }: PageInfo): void {
    this.metadata.push(metadata);
    this.room = {
      bytes: this.room.bytes - metadataBytes(metadata),
      blocks: this.room.blocks - metadata.length,
    };
  }
}

/** A page that is too large to hold, or that nothing can join, streams through. */
export async function* gatherRuns({ count, pages }: PageSequence): AsyncGenerator<Run> {
  let open: OpenRun | undefined;
  let seen = 0;
  for await (const offered of pages) {
    seen++;
    const page = open ? await open.offer(offered) : offered;
    if (!page) continue;
    if (open) yield open.close();
    const { info, strips } = page;
    const streams = seen === count || pageBytes(info) > MAX_RUN_BYTES;
    open = undefined;
    if (streams) yield { info, samples: strips, overviews: [], metadata: [info.metadata ?? []] };
    else open = new OpenRun(info, (await collectImage(page)).samples);
  }
  if (open) yield open.close();
}
