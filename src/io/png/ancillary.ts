import type { MetadataBlock } from '../../image.js';
import type { PageInfo } from '../../page.js';
import type { Warn } from '../format.js';
import { BLOCK, findBlock, listNames, warnOfUnwritten } from '../metadata.js';
import { cleanExif, exifResolution, tiffOnlyContent } from '../tiff/exif.js';
import { blockToChunk, OFFSETS_CHUNK, type PlacedChunk, SIGNATURE_CHUNKS } from './places.js';
import { chunkBlock, resolutionBlock } from './portable.js';

/** A page's metadata as chunks, but for what would be false of a new file. The rest is warned of. */
export function ancillaryChunks(info: PageInfo, animated: boolean, warn: Warn): PlacedChunk[] {
  const written: string[] = animated ? [BLOCK.animation, BLOCK.frame] : [];
  const metadata = (info.metadata ?? [])
    .filter(({ name }) => !written.includes(name))
    .map((block) => (block.name === BLOCK.exif ? exifBlock(block.data, info, warn) : block));
  const blocks = [...metadata, ...impliedResolution(info)].map(chunkBlock);
  warnOfUnwritten(
    'PNG',
    blocks.filter((block) => !blockToChunk(block)),
    warn,
  );
  const chunks = blocks.flatMap((block) => blockToChunk(block) ?? []);
  const signatures = chunks.map(({ type }) => type).filter((type) => SIGNATURE_CHUNKS.includes(type));
  if (signatures.length > 0)
    warn(`left out, since it signs the bytes of the original: ${listNames(signatures)}`);
  return chunks.filter(({ type }) => type !== OFFSETS_CHUNK && !signatures.includes(type));
}

/** A TIFF's tags travel as Exif data, where only iwt looks for some of them. */
function exifBlock(stored: Uint8Array, info: PageInfo, warn: Warn): MetadataBlock {
  const data = cleanExif(stored, info, 1, warn);
  const hidden = tiffOnlyContent(data);
  if (hidden.length > 0)
    warn(`other programs will not find this in a PNG: ${listNames(hidden)}; use --format tiff`);
  return { name: BLOCK.exif, data };
}

/** PNG readers look for the resolution in pHYs, not in the Exif data where a TIFF's travels. */
function impliedResolution(info: PageInfo): MetadataBlock[] {
  const exif = findBlock(info, BLOCK.exif);
  const resolution = exif && !findBlock(info, 'pHYs') && exifResolution(exif);
  return resolution ? [resolutionBlock(resolution)] : [];
}
