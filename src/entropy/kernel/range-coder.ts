// The arithmetic coder behind every model: a 64-bit range coder that moves whole bytes.
// Its state is module-level, so each instance, and so each thread, codes one stream at a time.

/** Readable (decoder: zeroed) bytes that must follow a stream, since the coder moves words. */
export const STREAM_PADDING: usize = 16;

/** Precision of the probability that `encodeBit` and `decodeBit` take. */
export const BIT_PRECISION: u32 = 16;

const WINDOW_BYTES: usize = 8;

/** At least 2^56 between symbols, so totals of up to 2^30 lose nothing that shows. */
let range: u64 = 0;
/** Encoder: the low end of the interval. Decoder: the code value less that low end. */
let window: u64 = 0;
let unit: u64 = 0;
let start: usize = 0;
let cursor: usize = 0;
/** The cursor stops here; a sound stream never gets this far. */
let limit: usize = 0;

/** The byte before `output` must be writable and zero: it takes the first symbols' carry, which is always 0. */
export function startEncoder(output: usize, capacity: usize): void {
  range = u64.MAX_VALUE;
  window = 0;
  start = output;
  cursor = output;
  limit = output + capacity;
}

export function startDecoder(input: usize, length: usize): void {
  range = u64.MAX_VALUE;
  window = bswap<u64>(load<u64>(input));
  cursor = input + WINDOW_BYTES;
  limit = cursor + length;
}

/** True once the encoder is out of room, or the decoder has read past its stream. @inline */
export function overran(): bool {
  return cursor >= limit;
}

function rippleCarry(): void {
  let at = cursor - 2;
  while (at > start && load<u8>(at) === 0xff) store<u8>(at--, 0);
  store<u8>(at, load<u8>(at) + 1);
}

/** @inline */
function raiseLow(amount: u64): void {
  window += amount;
  const carried = u32(load<u8>(cursor - 1)) + u32(window < amount);
  store<u8>(cursor - 1, carried);
  if (carried > 0xff) rippleCarry();
}

/** @inline */
function shiftOut(): void {
  const shift = clz(range) & 56;
  store<u32>(cursor, bswap<u32>(u32(window >> 32)));
  cursor = min(cursor + usize(shift >> 3), limit);
  window <<= shift;
  range <<= shift;
}

/** @inline */
function shiftIn(): void {
  const shift = clz(range) & 56;
  window = (window << shift) | (u64(bswap<u32>(load<u32>(cursor))) >> (32 - shift));
  cursor = min(cursor + usize(shift >> 3), limit);
  range <<= shift;
}

/** Codes the slice [below, below + frequency) of 2^totalBits; totalBits <= 30, frequency > 0. @inline */
export function encodeSlice(below: u32, frequency: u32, totalBits: u32): void {
  const step = range >> u64(totalBits);
  raiseLow(step * u64(below));
  range = step * u64(frequency);
  shiftOut();
}

/** Where the next symbol lies in 2^totalBits. `decodeSlice` must follow, with the slice around it. @inline */
export function decodeTarget(totalBits: u32): u32 {
  unit = range >> u64(totalBits);
  return u32(min(window / unit, (u64(1) << u64(totalBits)) - 1));
}

/** @inline */
export function decodeSlice(below: u32, frequency: u32): void {
  window -= unit * u64(below);
  range = unit * u64(frequency);
  shiftIn();
}

/** Codes `count` equiprobable bits, at most 30. @inline */
export function encodeRawBits(value: u32, count: u32): void {
  encodeSlice(value, 1, count);
}

/** @inline */
export function decodeRawBits(count: u32): u32 {
  const value = decodeTarget(count);
  decodeSlice(value, 1);
  return value;
}

/** `chanceOfOne` lies strictly between 0 and 2^BIT_PRECISION. @inline */
export function encodeBit(bit: bool, chanceOfOne: u32): void {
  const split = (range >> u64(BIT_PRECISION)) * u64(chanceOfOne);
  raiseLow(select<u64>(0, split, bit));
  range = select<u64>(split, range - split, bit);
  shiftOut();
}

/** @inline */
export function decodeBit(chanceOfOne: u32): bool {
  const split = (range >> u64(BIT_PRECISION)) * u64(chanceOfOne);
  const bit = window < split;
  window -= select<u64>(0, split, bit);
  range = select<u64>(split, range - split, bit);
  shiftIn();
  return bit;
}

/** Ends the stream and returns its length, or -1 if it did not fit. */
export function finishEncoder(): i32 {
  if (overran()) return -1;
  // The range spans a whole top byte, so one byte and the padding's zeros land inside the interval.
  raiseLow((u64(1) << 56) - 1);
  store<u8>(cursor, u32(window >> 56));
  return i32(cursor + 1 - start);
}

/** True if the decoder used exactly the bytes that the encoder wrote. */
export function finishDecoder(): bool {
  return cursor + 1 === limit;
}
