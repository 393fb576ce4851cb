// The range coder of a kernel that codes one stream at a time, bit by bit.
import * as range from './range-coder';

export { STREAM_PADDING } from '../subbands/layout';
export { BIT_PRECISION } from './range-coder';

const coder = changetype<range.Coder>(memory.data(offsetof<range.Coder>(), 8));

export function startEncoder(output: usize, capacity: usize): void {
  range.startEncoder(coder, output, capacity);
}

export function startDecoder(input: usize, length: usize): void {
  range.startDecoder(coder, input, length);
}

export function overran(): bool {
  return range.overran(coder);
}

/** @inline */
export function encodeRawBits(value: u32, count: u32): void {
  range.encodeRawBits(coder, value, count);
}

/** @inline */
export function decodeRawBits(count: u32): u32 {
  return range.decodeRawBits(coder, count);
}

/** @inline */
export function encodeBit(bit: bool, chanceOfOne: u32): void {
  range.encodeBit(coder, bit, chanceOfOne);
}

/** @inline */
export function decodeBit(chanceOfOne: u32): bool {
  return range.decodeBit(coder, chanceOfOne);
}

export function finishEncoder(): i32 {
  return range.finishEncoder(coder);
}

export function finishDecoder(): bool {
  return range.finishDecoder(coder);
}
