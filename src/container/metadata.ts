import { ByteReader, ByteWriter } from '../base/bytes.js';
import { IwtError } from '../errors.js';
import { MAX_METADATA_BLOCKS, MAX_METADATA_BYTES, type MetadataBlock } from '../image.js';
import { deflate, inflate } from '../platform/index.js';
import { expectSection, frameSection, type Section } from './sections.js';

export const METADATA_NAME = /^[ -~]{1,32}$/;

/** The blocks with their names and lengths. */
export const MAX_METADATA_LIST_BYTES = MAX_METADATA_BYTES + 40 * MAX_METADATA_BLOCKS;

const PLAIN = 0;
const DEFLATED = 1;

export function writeMetadata(blocks: MetadataBlock[]): Uint8Array {
  const list = new ByteWriter();
  for (const { name, data } of blocks) list.block(new TextEncoder().encode(name)).block(data);
  const plain = list.finish();
  const deflated = deflate(plain, 9);
  const pays = deflated.length < plain.length;
  return frameSection('M', new ByteWriter().byte(pays ? DEFLATED : PLAIN).bytes(pays ? deflated : plain));
}

export function readMetadata(section: Section): MetadataBlock[] {
  const reader = expectSection(section, 'M');
  const packing = reader.varint('the packing of the metadata', PLAIN, DEFLATED);
  const stored = reader.bytes('the metadata');
  const list = new ByteReader(packing === DEFLATED ? inflateList(stored) : stored);
  const blocks: MetadataBlock[] = [];
  while (list.remaining > 0) {
    if (blocks.length === MAX_METADATA_BLOCKS) {
      throw new IwtError('too-large', `there are more than ${MAX_METADATA_BLOCKS} metadata blocks`);
    }
    const name = String.fromCharCode(
      ...list.bytes('a metadata name', list.varint('the length of a metadata name', 1, 32)),
    );
    if (!METADATA_NAME.test(name)) throw new IwtError('damaged', 'a metadata name is not printable');
    blocks.push({ name, data: new Uint8Array(list.block('a metadata block')) });
  }
  return blocks;
}

function inflateList(stored: Uint8Array): Uint8Array {
  try {
    return inflate(stored, MAX_METADATA_LIST_BYTES);
  } catch (cause) {
    if (!(cause instanceof RangeError))
      throw new IwtError('damaged', 'the metadata does not inflate', { cause });
    throw new IwtError('too-large', `the metadata is over the limit of ${MAX_METADATA_BYTES} bytes`, {
      cause,
    });
  }
}
