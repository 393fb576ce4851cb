import type { DecodeOptions } from '../codec/options.js';
import { CHANNEL_COUNTS, type ImageInfo, type MetadataBlock } from '../image.js';
import type { PageSequence } from '../page.js';
import { latin1 } from './bytes.js';
import type { Warn } from './format.js';
import { BLOCK, describeBlock, listNames } from './metadata.js';
import { portableBlock } from './png/portable.js';
import { mapPages } from './sequences.js';
import { fitExif } from './tiff/views.js';

export function fitPages(sequence: PageSequence, view: DecodeOptions, warn: Warn): PageSequence {
  return mapPages(sequence, ({ info, strips }) => ({ info: fitMetadata(info, view, warn), strips }));
}

/** Leaves out, with a warning, the metadata that would be false of a grey, reduced or cropped view. */
export function fitMetadata(info: ImageInfo, view: DecodeOptions, warn: Warn): ImageInfo {
  const moved = Boolean(view.reduce || view.region);
  const change = {
    cropped: Boolean(view.region),
    shrink: 2 ** (view.reduce ?? 0),
    gray: Boolean(view.gray),
    alone: false,
  };
  const lost: string[] = [];
  const metadata = (info.metadata ?? []).flatMap((block) => {
    const fits = !(view.gray && isOfColor(block, info)) && !(moved && isOfGeometry(block, view));
    if (fits) return isExif(block) ? { ...block, data: fitExif(block.data, info, change, lost) } : block;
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

function isExif({ name }: MetadataBlock): boolean {
  return name === BLOCK.exif || name.startsWith('eXIf');
}
