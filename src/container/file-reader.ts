import { ByteReader, concatBytes } from '../base/bytes.js';
import { IwtError } from '../errors.js';
import type { MetadataBlock } from '../image.js';
import type { ByteSource } from './byte-source.js';
import { type Contents, type RunSource, readCount } from './contents.js';
import { type Header, MAX_PAGES, pageCount, readHeader, tileCount } from './header.js';
import { MAX_METADATA_LIST_BYTES, readMetadata } from './metadata.js';
import {
  CRC_BYTES,
  cutShort,
  isSkippable,
  readSignature,
  type Section,
  SIGNATURE,
  unframeSection,
} from './sections.js';
import { fillTile, readTileDirectory, type Tile } from './tile.js';

/** No section outside a tile is longer than the metadata can be. */
const MAX_SECTION_BYTES = MAX_METADATA_LIST_BYTES + 1;
const MAX_SKIPPED_SECTIONS = 1024;
/** Long reads are made in pieces, so that a false length cannot claim memory that the file does not fill. */
const PIECE_BYTES = 2 ** 24;

/** Walks a file from front to back and refuses it at the first fault. */
export class FileReader {
  /** Bytes read or passed over so far. */
  position = 0;
  private skipped = 0;

  constructor(private readonly source: ByteSource) {}

  /** The first thing to call. */
  async readVersion(): Promise<number> {
    return readSignature(await this.readUpTo(SIGNATURE.length));
  }

  /** Reads on from the signature to the first run, and hands over the pieces of any recipe on the way. */
  async open(onRecipe?: (piece: Uint8Array) => unknown): Promise<Contents> {
    let section = await this.requireSection(!onRecipe);
    for (; section.type === 'Q'; section = await this.requireSection()) await onRecipe?.(section.payload);
    if (section.type !== 'N') return { count: 1, runs: this.readRuns(1, section) };
    const count = readCount(section, 'N');
    return { count, runs: this.readRuns(count) };
  }

  /** Up to `count` bytes; fewer only at the end of the file. */
  async readUpTo(count: number): Promise<Uint8Array> {
    const pieces: Uint8Array[] = [];
    for (let left = count; left > 0; left -= PIECE_BYTES) {
      const piece = await this.source.read(Math.min(left, PIECE_BYTES));
      pieces.push(piece);
      this.position += piece.length;
      if (piece.length < PIECE_BYTES) break;
    }
    return pieces.length === 1 ? pieces[0] : concatBytes(pieces);
  }

  private async *readRuns(count: number | undefined, first?: Section): AsyncGenerator<RunSource> {
    for (let page = 0; page !== count; ) {
      const section = (page === 0 && first) || (await this.requireSection());
      if (count === undefined && section.type === 'E') {
        if (readCount(section, 'E') === page) break;
        throw new IwtError('damaged', `pages are missing after the first ${page}`);
      }
      const header = readHeader(section);
      if (header.firstPage !== page) {
        throw new IwtError('damaged', `page ${header.firstPage} stands where page ${page} belongs`);
      }
      page += pageCount(header);
      if (page > (count ?? MAX_PAGES))
        throw new IwtError('damaged', 'there are more pages than the file says');
      yield* this.readRun(header);
    }
    await this.expectEndOfFile();
  }

  /** Gives the run, and then passes over the tiles that were not asked for. */
  private async *readRun(header: Header): AsyncGenerator<RunSource> {
    const reader = this;
    let afterHeader: Promise<Section> | undefined;
    function readAfterHeader(): Promise<Section> {
      afterHeader ??= reader.requireSection();
      return afterHeader;
    }
    let index = 0;
    async function metadata(): Promise<MetadataBlock[][]> {
      const section = await readAfterHeader();
      return section.type === 'M' ? readMetadata(section, pageCount(header)) : [];
    }
    async function* tiles(wanted: (index: number) => boolean): AsyncGenerator<Tile> {
      const first = await readAfterHeader();
      while (index < tileCount(header)) {
        const section = index === 0 && first.type !== 'M' ? first : await reader.requireSection();
        const directory = readTileDirectory(section, header);
        if (directory.index !== index) {
          throw new IwtError('damaged', `tile ${directory.index} stands where tile ${index} belongs`);
        }
        if (wanted(index++)) yield fillTile(directory, await reader.read(directory.length));
        else await reader.skip(directory.length);
      }
    }
    yield { header, metadata, tiles, missing: [] };
    await tiles(() => false).next();
  }

  private async expectEndOfFile(): Promise<void> {
    const end = this.position;
    const surplus = await this.nextSection().catch((error: unknown) => {
      if (error instanceof IwtError && error.code === 'damaged') return true;
      throw error;
    });
    if (surplus) throw new IwtError('damaged', `the image ends at byte ${end}, but the file goes on`);
  }

  private async requireSection(skipsRecipe = false): Promise<Section> {
    const section = await this.nextSection(skipsRecipe);
    if (!section) throw cutShort();
    return section;
  }

  /** The next section that is not skippable; nothing at the end of the file. */
  private async nextSection(skipsRecipe = false): Promise<Section | undefined> {
    for (;;) {
      // A type, a length and a CRC take at least six bytes.
      const start = await this.readUpTo(2 + CRC_BYTES);
      if (start.length === 0) return undefined;
      if (start.length < 2 + CRC_BYTES) throw cutShort();
      const reader = new ByteReader(start.subarray(1));
      const length = reader.varint('the length of a section', 0, MAX_SECTION_BYTES);
      const rest = length + CRC_BYTES - reader.remaining;
      if (skipsRecipe && String.fromCharCode(start[0]) === 'Q') {
        await this.skip(rest);
        continue;
      }
      const section = unframeSection(concatBytes([start, await this.read(rest)]));
      if (!isSkippable(section.type)) return section;
      if (++this.skipped > MAX_SKIPPED_SECTIONS) {
        throw new IwtError('too-large', `there are more than ${MAX_SKIPPED_SECTIONS} sections to pass over`);
      }
    }
  }

  private async read(count: number): Promise<Uint8Array> {
    const bytes = await this.readUpTo(count);
    if (bytes.length < count) throw cutShort();
    return bytes;
  }

  private async skip(count: number): Promise<void> {
    if ((await this.source.skip(count)) < count) throw cutShort();
    this.position += count;
  }
}
