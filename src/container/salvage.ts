// Finds what is left of a damaged file, by searching for sections that still pass their CRC.
import { IwtError } from '../errors.js';
import type { MetadataBlock } from '../image.js';
import { areAlike } from '../page.js';
import { type Contents, type RunSource, readCount } from './contents.js';
import { type Header, pageCount, readHeader, tileCount } from './header.js';
import { readMetadata } from './metadata.js';
import { type Section, unframeSection } from './sections.js';
import { fillTile, MAX_DIRECTORY_BYTES, readTileDirectory, type Tile, type TileDirectory } from './tile.js';

type Report = (loss: string) => void;

interface FoundRun {
  header: Header;
  metadata?: MetadataBlock[][];
  /** The first byte of the damage that follows the header, if there is any before the first tile. */
  brokenType?: string;
  /** Each with all the bytes up to the next. */
  tiles: Map<number, { directory: TileDirectory; bytes: Uint8Array }>;
}

/** In all the gaps of a file. */
const MAX_BLANK_PAGES = 65536;

export function unlessDamaged<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof IwtError && error.code === 'damaged') return undefined;
    throw error;
  }
}

/** The sound sections, and the type that each broken one claims. After that, only a header or a tile is sought. */
function* findSections(bytes: Uint8Array): Generator<(Section & { end: number }) | { brokenType: string }> {
  for (let at = 0, lost = false; at < bytes.length; ) {
    const type = String.fromCharCode(bytes[at]);
    const candidate: number | undefined = lost ? at + MAX_DIRECTORY_BYTES : undefined;
    const section: ReturnType<typeof unframeSection> | undefined =
      lost && type !== 'H' && type !== 'T'
        ? undefined
        : unlessDamaged(() => unframeSection(bytes.subarray(at, candidate)));
    at += section?.length ?? 1;
    if (section) yield { ...section, end: at };
    else if (!lost) yield { brokenType: type };
    lost = !section;
  }
}

function findRuns(bytes: Uint8Array): { runs: FoundRun[]; count?: number } {
  const runs: FoundRun[] = [];
  let count: number | undefined = 1;
  let cutLastTile: ((end: number) => void) | undefined;
  for (const section of findSections(bytes)) {
    const run = runs.at(-1);
    if ('brokenType' in section) {
      if (!run) count = count === 1 ? undefined : count;
      else if (run.tiles.size === 0) run.brokenType ??= section.brokenType;
    } else if (section.type === 'E' || (section.type === 'N' && !run)) {
      count = unlessDamaged(() => readCount(section, section.type as 'E' | 'N'));
    } else if (section.type === 'H') {
      const header = unlessDamaged(() => readHeader(section));
      if (header && header.firstPage >= (run ? endOf(run) : 0)) runs.push({ header, tiles: new Map() });
    } else if (section.type === 'M' && run && !run.metadata && run.tiles.size === 0) {
      run.metadata = unlessDamaged(() => readMetadata(section, pageCount(run.header)));
      if (!run.metadata) run.brokenType ??= 'M';
    } else if (section.type === 'T' && run) {
      const directory = unlessDamaged(() => readTileDirectory(section, run.header));
      if (!directory || run.tiles.has(directory.index)) continue;
      const tile = { directory, bytes: bytes.subarray(section.end) };
      run.tiles.set(directory.index, tile);
      cutLastTile?.(section.end);
      cutLastTile = (end) => {
        tile.bytes = bytes.subarray(section.end, end);
      };
    }
  }
  return { runs, count };
}

const endOf = ({ header }: FoundRun): number => header.firstPage + pageCount(header);

export function namePages(first: number, end: number): string {
  return end - first === 1 ? `page ${first}` : `pages ${first} to ${end - 1}`;
}

function openRun(
  { header, metadata, brokenType, tiles }: FoundRun,
  whose: string,
  report: Report,
): RunSource {
  const found = [...tiles].sort(([a], [b]) => a - b);
  const ends = [...found.map(([index]) => index), tileCount(header)];
  return {
    header,
    async metadata() {
      if (!metadata && brokenType && tiles.has(0)) report(`the metadata${whose} is lost`);
      else if (!metadata && brokenType && brokenType !== 'T') report(`any metadata${whose} is lost`);
      return metadata ?? [];
    },
    *tiles(wanted): Generator<Tile> {
      for (const [index, { directory, bytes }] of found) if (wanted(index)) yield fillTile(directory, bytes);
    },
    missing: ends
      .map((end, place) => ({ first: (ends[place - 1] ?? -1) + 1, last: end - 1 }))
      .filter(({ first, last }) => first <= last),
  };
}

/** Pages that are lost between like ones come back blank, so that those after them keep their numbers. */
function fillGap(
  before: FoundRun | undefined,
  { header: after }: FoundRun,
  most: number,
  report: Report,
): FoundRun[] {
  const [first, end] = [before ? endOf(before) : 0, after.firstPage];
  if (first === end) return [];
  const fills = end - first <= most && (before ? areAlike(before.header.info, after.info) : after.frames > 1);
  report(
    `${namePages(first, end)}: the header is lost, so ${fills ? 'all is left blank' : 'nothing is left'}`,
  );
  return Array.from({ length: fills ? end - first : 0 }, (_, index) => ({
    header: { ...after, firstPage: first + index, frames: 1, overviews: [] },
    tiles: new Map(),
  }));
}

/** `bytes` are all that follows the signature. A loss outside the tiles is reported. */
export function salvage(bytes: Uint8Array, report: Report): Contents {
  const { runs, count } = findRuns(bytes);
  if (runs.length === 0) throw new IwtError('damaged', 'no header is left, so nothing can be salvaged');
  if (runs.every(({ tiles }) => tiles.size === 0))
    throw new IwtError('damaged', 'no tile is left to salvage');
  let blanksLeft = MAX_BLANK_PAGES;
  const sources = runs.flatMap((run, index) => {
    const blanks = fillGap(runs[index - 1], run, blanksLeft, report).map((blank) => ({
      ...openRun(blank, '', report),
      missing: [],
    }));
    blanksLeft -= blanks.length;
    const whose = count === 1 ? '' : ` of ${namePages(run.header.firstPage, endOf(run))}`;
    return [...blanks, openRun(run, whose, report)];
  });
  const end = endOf(runs[runs.length - 1]);
  if (count === undefined) report(`any pages after page ${end - 1} are lost`);
  else if (count > end) report(`${namePages(end, count)}: nothing is left`);
  return { count: sources.reduce((sum, { header }) => sum + pageCount(header), 0), runs: sources };
}
