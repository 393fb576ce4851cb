// A band's coded bytes. Its rows take turns with several range coders, so that lanes can decode side by side.
import { Coder, finishDecoder, finishEncoder, startDecoder, startEncoder } from '../range-coder';
import { allocate, create } from './heap';

/** Room for a `Coder`. */
const CODER_BITS: i32 = 5;

@unmanaged
export class Stream {
  decoding: bool;
  /** A power of two, at most LANES. */
  coderCount: i32;
  coders: usize;
}

export function createStream(coderCount: i32, decoding: bool): Stream {
  const stream = create<Stream>();
  stream.decoding = decoding;
  stream.coderCount = coderCount;
  stream.coders = allocate(coderCount << CODER_BITS);
  return stream;
}

/** The coder of a row of the band. @inline */
export function coderOf(stream: Stream, row: i32): Coder {
  return changetype<Coder>(stream.coders + ((row & (stream.coderCount - 1)) << CODER_BITS));
}

/** `bytes` is the length of the coder's part in the decoder, and the room for it in the encoder. */
export function startCoder(stream: Stream, index: i32, part: usize, bytes: usize): void {
  if (stream.decoding) startDecoder(coderOf(stream, index), part, bytes);
  else startEncoder(coderOf(stream, index), part, bytes);
}

/** The length of an encoder's part, or 0 for a decoder; -1 if the part outgrew its room or is damaged. */
export function finishCoder(stream: Stream, index: i32): i32 {
  if (stream.decoding) return finishDecoder(coderOf(stream, index)) ? 0 : -1;
  return finishEncoder(coderOf(stream, index));
}
