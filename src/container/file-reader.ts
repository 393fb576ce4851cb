import { ByteReader, concatBytes } from '../base/bytes.js';
import { IwtError } from '../errors.js';
import type { MetadataBlock } from '../image.js';
import type { ByteSource } from './byte-source.js';
import { type Header, readHeader, tileCount } from './header.js';
import { MAX_METADATA_LIST_BYTES, readMetadata } from './metadata.js';
import {
  CRC_BYTES,
  checkSignature,
  cutShort,
  isSkippable,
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

/** What the decoder needs of a file, whether it is sound or salvaged. */
export interface TileSource {
  header: Header;
  metadata: MetadataBlock[];
  /** The wanted tiles, in order. */
  tiles(wanted: (index: number) => boolean): AsyncIterable<Tile> | Iterable<Tile>;
}

/** Walks a file from front to back and refuses it at the first fault. */
export class FileReader {
  /** Bytes read or passed over so far. */
  position = 0;
  private skipped = 0;

  constructor(private readonly source: ByteSource) {}

  async readHeader(): Promise<Header> {
    checkSignature(await this.source.read(SIGNATURE.length));
    this.position = SIGNATURE.length;
    return readHeader(await this.requireSection());
  }

  /** Reads on from the header to the first tile. */
  async open(header: Header): Promise<TileSource> {
    let section = await this.requireSection();
    const metadata = section.type === 'M' ? readMetadata(section) : [];
    if (section.type === 'M') section = await this.requireSection();
    return { header, metadata, tiles: (wanted) => this.readTiles(header, section, wanted) };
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

  private async *readTiles(
    header: Header,
    first: Section,
    wanted: (index: number) => boolean,
  ): AsyncGenerator<Tile> {
    for (let index = 0; index < tileCount(header); index++) {
      const directory = readTileDirectory(index === 0 ? first : await this.requireSection(), header);
      if (directory.index !== index) {
        throw new IwtError('damaged', `tile ${directory.index} stands where tile ${index} belongs`);
      }
      if (wanted(index)) yield fillTile(directory, await this.read(directory.length));
      else await this.skip(directory.length);
    }
    const end = this.position;
    const surplus = await this.nextSection().catch((error: unknown) => {
      if (error instanceof IwtError && error.code === 'damaged') return true;
      throw error;
    });
    if (surplus) throw new IwtError('damaged', `the image ends at byte ${end}, but the file goes on`);
  }

  private async requireSection(): Promise<Section> {
    const section = await this.nextSection();
    if (!section) throw cutShort();
    return section;
  }

  /** The next section that is not skippable; nothing at the end of the file. */
  private async nextSection(): Promise<Section | undefined> {
    for (;;) {
      // A type, a length and a CRC take at least six bytes.
      const start = await this.readUpTo(2 + CRC_BYTES);
      if (start.length === 0) return undefined;
      if (start.length < 2 + CRC_BYTES) throw cutShort();
      const reader = new ByteReader(start.subarray(1));
      const length = reader.varint('the length of a section', 0, MAX_SECTION_BYTES);
      const section = unframeSection(
        concatBytes([start, await this.read(length + CRC_BYTES - reader.remaining)]),
      );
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
