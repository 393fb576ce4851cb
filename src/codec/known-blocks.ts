// The few metadata blocks that say how samples look. Only the views that show or blend samples read them.
import { CHANNEL_COUNTS, type MetadataBlock } from '../image.js';
import type { PageInfo } from '../page.js';

/** A PNG chunk's name may end in marks for its place in the file. */
export function isNamed(block: MetadataBlock, name: string): boolean {
  return block.name.replace(/\++$/, '') === name;
}

export function blockOf({ metadata }: PageInfo, name: string): Uint8Array | undefined {
  return metadata?.find((block) => isNamed(block, name))?.data;
}

/** A PNG's `tRNS` names one grey or colour as transparent, in 16 bits for each channel. */
export function transparentKey(info: PageInfo): number[] | undefined {
  const block = blockOf(info, 'tRNS');
  const length = CHANNEL_COUNTS[info.layout];
  if ((info.layout !== 'gray' && info.layout !== 'rgb') || block?.length !== 2 * length) return undefined;
  return Array.from({ length }, (_, channel) => 256 * block[2 * channel] + block[2 * channel + 1]);
}
