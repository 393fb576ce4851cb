// Finds what is left of a damaged file, by searching for sections that still pass their CRC.
import { IwtError } from '../errors.js';
import type { MetadataBlock } from '../image.js';
import type { TileSource } from './file-reader.js';
import { type Header, tileArea, tileCount } from './header.js';
import { readMetadata } from './metadata.js';
import { isSkippable, unframeSection } from './sections.js';
import { fillTile, MAX_DIRECTORY_BYTES, readTileDirectory, type Tile } from './tile.js';

const DIRECTORY_TYPE = 'T'.charCodeAt(0);

export function unlessDamaged<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof IwtError && error.code === 'damaged') return undefined;
    throw error;
  }
}

/** The metadata, and where the sound sections that are no tiles end. */
function readPreamble(bytes: Uint8Array): { metadata: MetadataBlock[]; end: number } {
  let metadata: MetadataBlock[] | undefined = [];
  for (let end = 0; ; ) {
    const section = unlessDamaged(() => unframeSection(bytes.subarray(end)));
    if (section?.type === 'M') metadata = unlessDamaged(() => readMetadata(section));
    if (!section || !metadata || !(section.type === 'M' || isSkippable(section.type)))
      return { metadata: metadata ?? [], end };
    end += section.length;
  }
}

/** `bytes` are all that follows the header. A loss outside the tiles is reported; a missing tile has no bytes. */
export function salvageTiles(header: Header, bytes: Uint8Array, report: (loss: string) => void): TileSource {
  const { metadata, end } = readPreamble(bytes);
  const found = new Map<number, Tile>();
  for (let at = bytes.indexOf(DIRECTORY_TYPE, end); at >= 0; at = bytes.indexOf(DIRECTORY_TYPE, at + 1)) {
    // Searching on inside a tile, not from its stated end, also finds the tiles after lost bytes.
    const tile = unlessDamaged(() => {
      const section = unframeSection(bytes.subarray(at, at + MAX_DIRECTORY_BYTES));
      return fillTile(readTileDirectory(section, header), bytes.subarray(at + section.length));
    });
    if (!tile || found.has(tile.index)) continue;
    if (tile.index === 0 && at > end) report('the metadata is lost');
    found.set(tile.index, tile);
  }
  if (found.size === 0) throw new IwtError('damaged', 'no tile is left to salvage');
  if (!found.has(0) && metadata.length === 0 && bytes[end] !== DIRECTORY_TYPE) report('any metadata is lost');
  function* tiles(wanted: (index: number) => boolean): Generator<Tile> {
    for (let index = 0; index < tileCount(header); index++) {
      if (!wanted(index)) continue;
      const area = { ...tileArea(header, index), x: 0, y: 0 };
      yield found.get(index) ?? { index, checksum: 0, patches: [{ area, bytes: new Uint8Array(0) }] };
    }
  }
  return { header, metadata, tiles };
}
