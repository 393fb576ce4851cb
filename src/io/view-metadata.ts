import type { DecodeOptions } from '../codec/options.js';
import type { MetadataBlock } from '../image.js';
import { channelCount, type PageInfo, type PageSequence } from '../page.js';
import { latin1 } from './bytes.js';
import type { Warn } from './format.js';
import { BLOCK, describeBlock, findBlock, listNames } from './metadata.js';
import { isWholeFrame, shrunkFrame } from './png/animation.js';
import { blockToChunk, isUnknownAndUnsafe } from './png/places.js';
import { portableBlocks } from './png/portable.js';
import { mapPages } from './sequences.js';
import { fitExif, type View } from './tiff/views.js';

type ViewOptions = Pick<DecodeOptions, 'page' | 'fit' | 'reduce' | 'region' | 'gray'>;

/** These describe all the pages together. */
const OF_SEQUENCE: readonly string[] = [BLOCK.shape, BLOCK.animation, BLOCK.frame];
/** These depend on the layout and the depth, which fitting can change. */
const OF_LAYOUT: readonly string[] = ['bKGD', 'sBIT', BLOCK.tupleType];

/** Leaves out, with a warning, the metadata that would be false of a grey, smaller or cropped view, or of one page. */
export function fitPages(sequence: PageSequence, options: ViewOptions, warn: Warn): PageSequence {
  let first: PageInfo | undefined;
  return mapPages(sequence, ({ info, strips }) => {
    first ??= info;
    return { info: fitMetadata(info, options, warn, first), strips };
  });
}

export function fitMetadata(info: PageInfo, options: ViewOptions, warn: Warn, first = info): PageInfo {
  const view: View = {
    cropped: Boolean(options.region),
    shrink: options.fit ? Number.NaN : 2 ** (options.reduce ?? 0),
    gray: Boolean(options.gray),
    alone: options.page !== undefined,
  };
  const frame = findBlock(info, BLOCK.frame);
  if (view.alone && frame && !isWholeFrame(frame))
    warn('this frame holds what changes from the frames before it, not the whole picture');
  const blocks = (info.metadata ?? []).filter(({ name }) => !(view.alone && OF_SEQUENCE.includes(name)));
  const lost: string[] = [];
  const metadata = portableBlocks(blocks).flatMap((portable, index) => {
    const block = blocks[index];
    let data: Uint8Array | undefined = block.data;
    if (portable.name === BLOCK.exif) data = fitExif(data, info, view, lost);
    else if (block.name === BLOCK.frame) data = fitFrame(data, info, first, view);
    else if (isFalseOf(view, portable, info)) data = undefined;
    if (!data) lost.push(describeBlock(block));
    return data ? { name: block.name, data } : [];
  });
  if (lost.length > 0) warn(`left out, since it does not fit this view: ${listNames(lost)}`);
  return { ...info, metadata };
}

/** Each page is cropped or fitted by itself, which suits only the frames that fill the canvas. */
function fitFrame(frame: Uint8Array, info: PageInfo, first: PageInfo, view: View): Uint8Array | undefined {
  if (!view.cropped && view.shrink >= 1) return shrunkFrame(frame, view.shrink);
  const isAtOrigin = frame.subarray(0, 8).every((byte) => byte === 0);
  return isAtOrigin && info.width === first.width && info.height === first.height ? frame : undefined;
}

function isFalseOf({ gray, cropped, shrink }: View, block: MetadataBlock, info: PageInfo): boolean {
  const { name } = block;
  const moved = cropped || shrink !== 1;
  const chunk = blockToChunk(block);
  if ((gray || moved) && (name === BLOCK.shape || (chunk && isUnknownAndUnsafe(chunk)))) return true;
  if (gray && isOfColor(block, info)) return true;
  if (Number.isNaN(shrink) && info.layout !== 'palette' && OF_LAYOUT.includes(name)) return true;
  return (moved && /^(hIST|oFFs|sTER)/.test(name)) || (shrink !== 1 && name.startsWith('sCAL'));
}

/** A grey source has some of the same chunks, which tell themselves apart by their length. */
function isOfColor({ name, data }: MetadataBlock, info: PageInfo): boolean {
  if (name === BLOCK.icc) return latin1(data, 16, 20) !== 'GRAY';
  if (name === 'sBIT') return data.length !== channelCount(info);
  if (name === 'bKGD' || name === 'tRNS') return data.length !== 2;
  return ['iCCP', 'PLTE', 'hIST', BLOCK.paletteAlpha, BLOCK.tupleType].includes(name);
}
