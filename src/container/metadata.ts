import { ByteReader, ByteWriter } from '../base/bytes.js';
import { IwtError } from '../errors.js';
import { MAX_METADATA_BLOCKS, MAX_METADATA_BYTES, type MetadataBlock } from '../image.js';
import { expectSection, frameSection, type Section } from './sections.js';
import { squeeze, unsqueeze } from './squeezed.js';

export const METADATA_NAME = /^[ -~]{1,32}$/;

/** No more than this goes to a block's name and length. */
const BLOCK_OVERHEAD = 40;
/** The blocks with their names and lengths. */
export const MAX_METADATA_LIST_BYTES = MAX_METADATA_BYTES + BLOCK_OVERHEAD * MAX_METADATA_BLOCKS;
/** An empty name ends a page's blocks. */
const NEXT_PAGE = 0;
/** Bounds the objects that one section can give. */
export const MAX_RUN_METADATA_BLOCKS = 65536;

/** At least what the blocks take in the list. */
export function metadataBytes(blocks: MetadataBlock[]): number {
  return blocks.reduce((sum, { data }) => sum + data.length + BLOCK_OVERHEAD, 1);
}

/** The blocks of each page of a run; no section if there are none. */
export function writeMetadata(pages: MetadataBlock[][]): Uint8Array[] {
  const used = pages.slice(0, pages.findLastIndex((blocks) => blocks.length > 0) + 1);
  const list = new ByteWriter();
  for (const [index, blocks] of used.entries()) {
    if (index > 0) list.varint(NEXT_PAGE);
    for (const { name, data } of blocks) list.block(new TextEncoder().encode(name)).block(data);
  }
  return used.length > 0 ? [frameSection('M', squeeze(list.finish()))] : [];
}

/** The blocks of each page, as far as the list goes. */
export function readMetadata(section: Section, pageCount: number): MetadataBlock[][] {
  const list = new ByteReader(
    unsqueeze(expectSection(section, 'M'), 'the metadata', MAX_METADATA_LIST_BYTES),
  );
  const pages: MetadataBlock[][] = [[]];
  for (let total = 0; list.remaining > 0; ) {
    const length = list.varint('the length of a metadata name', pages.length < pageCount ? NEXT_PAGE : 1, 32);
    if (length === NEXT_PAGE) {
      pages.push([]);
      continue;
    }
    const blocks = pages[pages.length - 1];
    if (blocks.length === MAX_METADATA_BLOCKS || ++total > MAX_RUN_METADATA_BLOCKS) {
      throw new IwtError('too-large', `there are more than ${MAX_METADATA_BLOCKS} metadata blocks`);
    }
    const name = String.fromCharCode(...list.bytes('a metadata name', length));
    if (!METADATA_NAME.test(name)) throw new IwtError('damaged', 'a metadata name is not printable');
    blocks.push({ name, data: new Uint8Array(list.block('a metadata block')) });
  }
  return pages;
}
