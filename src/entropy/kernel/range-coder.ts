// The arithmetic coder behind every model: a 64-bit range coder that moves whole bytes.

/** Precision of the probability that `encodeBit` and `decodeBit` take. */
export const BIT_PRECISION: u32 = 16;

const WINDOW_BYTES: usize = 8;

@unmanaged
export class Coder {
  /** At least 2^56 between symbols, so totals of up to 2^30 lose nothing that shows. */
  range: u64;
  /** Encoder: the low end of the interval. Decoder: the code value less that low end. */
  window: u64;
  start: usize;
  cursor: usize;
  /** The cursor stops here; a sound stream never gets this far. STREAM_PADDING bytes must follow. */
  limit: usize;
}

/** The byte before `output` must be writable: it takes the first symbols' carry, which is always 0. */
export function startEncoder(coder: Coder, output: usize, capacity: usize): void {
  coder.range = u64.MAX_VALUE;
  coder.window = 0;
  coder.start = output;
  coder.cursor = output;
  coder.limit = output + capacity;
  store<u8>(output - 1, 0);
}

export function startDecoder(coder: Coder, input: usize, length: usize): void {
  coder.range = u64.MAX_VALUE;
  coder.window = bswap<u64>(load<u64>(input));
  coder.cursor = input + WINDOW_BYTES;
  coder.limit = coder.cursor + length;
}

/** True once the encoder is out of room, or the decoder has read past its stream. @inline */
export function overran(coder: Coder): bool {
  return coder.cursor >= coder.limit;
}

function rippleCarry(coder: Coder): void {
  let at = coder.cursor - 2;
  while (at > coder.start && load<u8>(at) === 0xff) store<u8>(at--, 0);
  store<u8>(at, load<u8>(at) + 1);
}

/** Returns the new low end. @inline */
function raiseLow(coder: Coder, amount: u64): u64 {
  const low = coder.window + amount;
  const last = coder.cursor - 1;
  const carried = u32(load<u8>(last)) + u32(low < amount);
  store<u8>(last, carried);
  if (carried > 0xff) rippleCarry(coder);
  return low;
}

/** Narrows the encoder's interval, and writes the bytes that are then settled. @inline */
function shiftOut(coder: Coder, offset: u64, range: u64): void {
  const low = raiseLow(coder, offset);
  const shift = clz(range) & 56;
  const cursor = coder.cursor;
  store<u32>(cursor, bswap<u32>(u32(low >> 32)));
  coder.cursor = min(cursor + usize(shift >> 3), coder.limit);
  coder.window = low << shift;
  coder.range = range << shift;
}

/** Narrows the decoder's interval, and reads as many bytes. @inline */
function shiftIn(coder: Coder, offset: u64, range: u64): void {
  const shift = clz(range) & 56;
  const cursor = coder.cursor;
  coder.window = ((coder.window - offset) << shift) | (u64(bswap<u32>(load<u32>(cursor))) >> (32 - shift));
  coder.cursor = min(cursor + usize(shift >> 3), coder.limit);
  coder.range = range << shift;
}

/** Codes the slice [below, below + frequency) of 2^totalBits; totalBits <= 30, frequency > 0. @inline */
export function encodeSlice(coder: Coder, below: u32, frequency: u32, totalBits: u32): void {
  const unit = coder.range >> u64(totalBits);
  shiftOut(coder, unit * u64(below), unit * u64(frequency));
}

/** Where the next symbol lies in 2^totalBits. `decodeSlice` must follow, with the slice around it. @inline */
export function decodeTarget(coder: Coder, totalBits: u32): u32 {
  return u32(min(coder.window / (coder.range >> u64(totalBits)), (u64(1) << u64(totalBits)) - 1));
}

/** @inline */
export function decodeSlice(coder: Coder, below: u32, frequency: u32, totalBits: u32): void {
  const unit = coder.range >> u64(totalBits);
  shiftIn(coder, unit * u64(below), unit * u64(frequency));
}

/** Codes `count` equiprobable bits, at most 30. @inline */
export function encodeRawBits(coder: Coder, value: u32, count: u32): void {
  encodeSlice(coder, value, 1, count);
}

/** @inline */
export function decodeRawBits(coder: Coder, count: u32): u32 {
  const value = decodeTarget(coder, count);
  decodeSlice(coder, value, 1, count);
  return value;
}

/** `chanceOfOne` lies strictly between 0 and 2^BIT_PRECISION. @inline */
export function encodeBit(coder: Coder, bit: bool, chanceOfOne: u32): void {
  const range = coder.range;
  const split = (range >> u64(BIT_PRECISION)) * u64(chanceOfOne);
  shiftOut(coder, select<u64>(0, split, bit), select<u64>(split, range - split, bit));
}

/** @inline */
export function decodeBit(coder: Coder, chanceOfOne: u32): bool {
  const range = coder.range;
  const split = (range >> u64(BIT_PRECISION)) * u64(chanceOfOne);
  const bit = coder.window < split;
  shiftIn(coder, select<u64>(0, split, bit), select<u64>(split, range - split, bit));
  return bit;
}

/** Ends the stream and returns its length, or -1 if it did not fit. */
export function finishEncoder(coder: Coder): i32 {
  if (overran(coder)) return -1;
  // The range spans a whole top byte, so one byte and the padding's zeros land inside the interval.
  store<u8>(coder.cursor, u32(raiseLow(coder, (u64(1) << 56) - 1) >> 56));
  return i32(coder.cursor + 1 - coder.start);
}

/** True if the decoder used exactly the bytes that the encoder wrote. */
export function finishDecoder(coder: Coder): bool {
  return coder.cursor + 1 === coder.limit;
}
