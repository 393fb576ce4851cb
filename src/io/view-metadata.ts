import type { DecodeOptions } from '../codec/options.js';
import { CHANNEL_COUNTS, type ImageInfo, type MetadataBlock } from '../image.js';
import type { PageSequence } from '../page.js';
import { latin1 } from './bytes.js';
import type { Warn } from './format.js';
import { BLOCK, describeBlock, listNames } from './metadata.js';
import { portableBlock } from './png/portable.js';
import { mapPages } from './sequences.js';
import { parseExif } from './tiff/file.js';
import { TAG, tagName } from './tiff/tags.js';

/** GeoTIFF's ties between pixels and the ground. */
const POSITION_TAGS = [TAG.ModelPixelScale, TAG.ModelTiepoint, TAG.ModelTransformation, TAG.RPCCoefficients];

export function fitPages(sequence: PageSequence, view: DecodeOptions, warn: Warn): PageSequence {
  return mapPages(sequence, ({ info, strips }) => ({ info: fitMetadata(info, view, warn), strips }));
}

/** Leaves out, with a warning, the metadata that would be false of a grey, reduced or cropped view. */
export function fitMetadata(info: ImageInfo, view: DecodeOptions, warn: Warn): ImageInfo {
  const moved = Boolean(view.reduce || view.region);
  const lost: string[] = [];
  const metadata = (info.metadata ?? []).flatMap((block) => {
    const fits = !(view.gray && isOfColor(block, info)) && !(moved && isOfGeometry(block, view));
    if (fits) return moved ? withoutPosition(block, lost) : block;
    lost.push(describeBlock(block));
    return [];
  });
  if (lost.length > 0) warn(`left out, since it does not fit this view: ${listNames(lost)}`);
  return { ...info, metadata };
}

/** A grey source has some of the same chunks, which tell themselves apart by their length. */
function isOfColor(block: MetadataBlock, { layout }: ImageInfo): boolean {
  const { name, data } = portableBlock(block);
  if (name === BLOCK.icc) return latin1(data, 16, 20) !== 'GRAY';
  if (name === 'sBIT') return data.length !== CHANNEL_COUNTS[layout];
  if (name === 'bKGD' || name === 'tRNS') return data.length !== 2;
  if (name === BLOCK.tupleType) return true;
  return name === 'PLTE' || name === 'hIST' || name === BLOCK.paletteAlpha;
}

function isOfGeometry({ name }: MetadataBlock, { reduce }: DecodeOptions): boolean {
  return /^(hIST|oFFs|sTER)/.test(name) || (Boolean(reduce) && name.startsWith('sCAL'));
}

function withoutPosition(block: MetadataBlock, lost: string[]): MetadataBlock {
  const directory = portableBlock(block).name === BLOCK.exif ? parseExif(block.data)?.directory : undefined;
  const removed = POSITION_TAGS.filter((tag) => directory?.fields.delete(tag));
  lost.push(...removed.map(tagName));
  return directory && removed.length > 0 ? { name: block.name, data: directory.toBytes() } : block;
}
