import type { MetadataBlock } from '../../image.js';
import type { PageSequence, PageStream } from '../../page.js';
import { type Range, warnOfDropped } from '../coverage.js';
import { type ReadOptions, type Warn, warnOfLossySource } from '../format.js';
import type { Input } from '../input.js';
import { listNames } from '../metadata.js';
import { describePage } from './describe.js';
import { dropTags, IMAGEJ_TAGS } from './descriptions.js';
import type { Directory } from './directory.js';
import { TiffFile } from './file.js';
import { formBlocks } from './form.js';
import { tagsToBlocks, UNKNOWN_NOTE } from './metadata.js';
import { UIC_TAGS } from './metamorph.js';
import { type Losses, makeMovable } from './movable.js';
import { locatePieces } from './pieces.js';
import { type Findings, RowReader } from './rows.js';
import { MAX_CLASSIC_BYTES } from './serialize.js';
import { surveyTiff } from './survey.js';
import { TAG, tagName } from './tags.js';

/** Each plane of a stack repeats the tags of the first, so that it has them when taken alone, if they are few. */
const MAX_REPEATED_BYTES = 2 ** 12;

/** A page for each directory and sub-directory, or for each plane of one that holds several. */
export async function readTiff(
  input: Input,
  { maxPixels, warn = () => undefined }: ReadOptions,
): Promise<PageSequence> {
  const bytes = await input.seekable();
  const { planes, coverage, writtenBytes } = surveyTiff(new TiffFile(bytes), maxPixels);
  const count = planes.reduce((sum, number) => sum + number);
  const gaps = coverage.gaps();
  coverage.warnOfGaps(warn);
  let unused = 0;
  const methods = new Set<string>();
  const findings: Findings = {
    onLossy: (method) => methods.size < methods.add(method).size && warnOfLossySource(method, warn),
    onUnused: (length) => (unused += length),
  };

  async function* pages(): AsyncGenerator<PageStream> {
    const file = new TiffFile(bytes);
    let index = 0;
    for (const stored of file.directories()) {
      const { directory: tags, level } = stored;
      const pieces = locatePieces(tags, bytes.size);
      const described = describePage(tags, pieces);
      const rows = new RowReader(bytes, tags, pieces, findings);
      const page = (slice: number, blocks: MetadataBlock[]): PageStream => {
        const info = { ...described, metadata: [...(described.metadata ?? []), ...blocks] };
        return { info, strips: rows.read(info, slice) };
      };
      const stacked = planes[index] > 1 ? planes[index] : 0;
      const fitsClassic = Number(index++ === 0 && count > 1 && writtenBytes < MAX_CLASSIC_BYTES);
      warnOfLosses(
        makeMovable(file, stored, (offset) => isWithin(gaps, offset)),
        warn,
      );
      yield page(0, [
        ...formBlocks(tags, pieces, described, { level, planes: stacked, fitsClassic }),
        ...tagsToBlocks(tags),
      ]);
      if (!stacked) continue;
      const repeated = [...formBlocks(tags, pieces, described, { level }), ...planeBlocks(tags)];
      for (let slice = 1; slice < stacked; slice++) yield page(slice, repeated);
    }
    warnOfDropped(unused, 'after the samples of compressed strips', warn);
  }
  return { count, pages: pages() };
}

/** The blocks for a later plane of a stack. */
function planeBlocks(tags: Directory): MetadataBlock[] {
  dropTags(tags, [TAG.ImageDescription, ...IMAGEJ_TAGS, ...UIC_TAGS]);
  const blocks = tagsToBlocks(tags);
  return blocks.reduce((sum, { data }) => sum + data.length, 0) <= MAX_REPEATED_BYTES ? blocks : [];
}

function warnOfLosses({ tags, bytes, unknownNote }: Losses, warn: Warn): void {
  const size = bytes > 0 ? ` (${bytes} bytes)` : '';
  if (tags.length > 0)
    warn(`not kept, being unreadable or unmovable: ${listNames(tags.map(tagName))}${size}`);
  if (unknownNote) warn(UNKNOWN_NOTE);
}

/** The ranges are in order. */
function isWithin(ranges: readonly Range[], offset: number): boolean {
  let [low, high] = [0, ranges.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ranges[middle].end <= offset) low = middle + 1;
    else high = middle;
  }
  return low < ranges.length && ranges[low].start <= offset;
}
