// PNG's image data, cut into chunks: IDAT, or an animation's fdAT with their sequence numbers.
import { ByteWriter, concatBytes } from '../../base/bytes.js';
import { asBuffer, fromLatin1, latin1 } from '../../io/bytes.js';
import { partOf, piecesOf } from '../../io/seekable.js';
import { crc32 } from '../../platform/index.js';
import { badRecipe, misfit, type Peel, STEP, type Wrap } from '../steps.js';

const CRC_BYTES = 4;
const PIECE_BYTES = 2 ** 20;
const MAX_UINT32 = 2 ** 32 - 1;

function uint32(value: number): Uint8Array {
  return asBuffer(Uint32Array.of(value)).swap32();
}

/** The length, the type and any sequence number. `numbering` is 0 for IDAT, or else 1 + the first chunk's number. */
function headOf(length: number, numbering: number, index: number): Uint8Array {
  if (numbering === 0) return concatBytes([uint32(length), fromLatin1('IDAT')]);
  return concatBytes([uint32(length + 4), fromLatin1('fdAT'), uint32(numbering - 1 + index)]);
}

/** Takes the chunks of one image that follow each other. */
export const peelChunks: Peel = async (outer, scratch) => {
  const first = asBuffer(outer.readAt(0, 12));
  const numbering = latin1(first, 4, 8) === 'IDAT' ? 0 : 1 + first.readUInt32BE(8);
  const fields = new ByteWriter().varint(numbering);
  let used = 0;
  function* contents(): Generator<Uint8Array> {
    for (let index = 0; used + 12 <= outer.size; index++) {
      const length = asBuffer(outer.readAt(used, 4)).readUInt32BE(0) - (numbering > 0 ? 4 : 0);
      const head = headOf(length, numbering, index);
      if (length < 0 || !asBuffer(head).equals(outer.readAt(used, head.length))) return;
      let checksum = crc32(head.subarray(4));
      for (const piece of piecesOf(partOf(outer, used + head.length, length))) {
        checksum = crc32(piece, checksum);
        yield piece;
      }
      used += head.length + length + CRC_BYTES;
      if (!asBuffer(uint32(checksum)).equals(outer.readAt(used - CRC_BYTES, CRC_BYTES)))
        throw misfit('a chunk fails its CRC');
      fields.varint(length);
    }
  }
  const inner = await scratch.collect(contents());
  return { step: STEP.chunks, fields: fields.finish(), used, inner };
};

export const wrapChunks: Wrap = async function* (fields, inner) {
  const numbering = fields.varint('a sequence number', 0, 1 + MAX_UINT32);
  for (let index = 0; fields.remaining > 0; index++) {
    const length = fields.varint('the length of a chunk', 0, MAX_UINT32);
    const head = headOf(length, numbering, index);
    yield head;
    let checksum = crc32(head.subarray(4));
    for (let left = length; left > 0; ) {
      const piece = await inner.read(Math.min(left, PIECE_BYTES));
      if (piece.length === 0) throw badRecipe('a chunk is cut short');
      checksum = crc32(piece, checksum);
      left -= piece.length;
      yield piece;
    }
    yield uint32(checksum);
  }
};
