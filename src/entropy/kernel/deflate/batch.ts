// A batch of a block's tokens, and their way from and to Huffman words.
import { readBits, writeBits } from './bitstream';
import { distances, literals } from './code';

/** A batch of this size does not end its block. */
export const FULL_BATCH = 65536;
const END_OF_BLOCK = 256;
const LONGEST_SYMBOL = 285;

/** A literal is its byte. A match is its length, plus this if it is 258 spelled as 227 + 31, plus its distance << 10. */
export const IRREGULAR = 512;
export const TOKENS = new StaticArray<i32>(FULL_BATCH);

/** @inline */
export function matchToken(length: i32, distance: i32): i32 {
  return length | (distance << 10);
}

/** @inline */
export function lengthOf(token: i32): i32 {
  return token & (IRREGULAR - 1);
}

/** 0 for a literal. @inline */
export function distanceOf(token: i32): i32 {
  return token >> 10;
}

// Lengths less 3 and distances less 1 are both cut into slots, 2^detail to an octave, with extra bits for the rest.

/** @inline */
function slotOf(value: i32, detail: i32): i32 {
  const extra = max(31 - clz(value) - detail, 0);
  return (extra << detail) + (value >> extra);
}

/** @inline */
function extraBitsOf(slot: i32, detail: i32): i32 {
  return max((slot >> detail) - 1, 0);
}

/** @inline */
function readInSlot(slot: i32, detail: i32): i32 {
  const extra = extraBitsOf(slot, detail);
  return ((slot - (extra << detail)) << extra) + readBits(extra);
}

/** @inline */
function writeInSlot(value: i32, slot: i32, detail: i32): void {
  const extra = extraBitsOf(slot, detail);
  writeBits(value & ((1 << extra) - 1), extra);
}

/** @inline */
export function distanceSymbol(distance: i32): i32 {
  return slotOf(distance - 1, 1);
}

/** @inline */
export function lengthSymbol(token: i32): i32 {
  return (token & (2 * IRREGULAR - 1)) === 258 ? LONGEST_SYMBOL : 257 + slotOf(lengthOf(token) - 3, 2);
}

/** What a match costs in the block's codes. A symbol without a word counts as 16 bits. */
export function bitsOf(token: i32): i32 {
  const symbol = lengthSymbol(token);
  const slot = distanceSymbol(distanceOf(token));
  const extra = (symbol === LONGEST_SYMBOL ? 0 : extraBitsOf(symbol - 257, 2)) + extraBitsOf(slot, 1);
  return wordBits(literals.lengths[symbol]) + wordBits(distances.lengths[slot]) + extra;
}

/** @inline */
export function wordBits(length: i32): i32 {
  return length > 0 ? length : 16;
}

/** Reads tokens until the block ends or the batch is full, and returns their number. */
export function readBatch(): i32 {
  for (let count = 0; count < FULL_BATCH; count++) {
    const symbol = literals.read();
    if (symbol === END_OF_BLOCK) return count;
    TOKENS[count] = symbol < END_OF_BLOCK ? symbol : readMatch(symbol);
  }
  return FULL_BATCH;
}

function readMatch(symbol: i32): i32 {
  const length = symbol === LONGEST_SYMBOL ? 258 : 3 + readInSlot(symbol - 257, 2);
  const token = matchToken(length, 1 + readInSlot(distances.read(), 1));
  return length === 258 && symbol !== LONGEST_SYMBOL ? token | IRREGULAR : token;
}

export function writeBatch(count: i32): void {
  for (let index = 0; index < count; index++) {
    const token = TOKENS[index];
    if (distanceOf(token) === 0) literals.write(token);
    else writeMatch(token);
  }
  if (count < FULL_BATCH) literals.write(END_OF_BLOCK);
}

function writeMatch(token: i32): void {
  const symbol = lengthSymbol(token);
  literals.write(symbol);
  if (symbol !== LONGEST_SYMBOL) writeInSlot(lengthOf(token) - 3, symbol - 257, 2);
  const slot = distanceSymbol(distanceOf(token));
  distances.write(slot);
  writeInSlot(distanceOf(token) - 1, slot, 1);
}

/** Counts the symbols of a block that is one batch. */
export function countSymbols(count: i32): void {
  literals.counts.fill(0);
  distances.counts.fill(0);
  literals.counts[END_OF_BLOCK] = 1;
  for (let index = 0; index < count; index++) {
    const token = TOKENS[index];
    if (distanceOf(token) === 0) literals.counts[token]++;
    else {
      literals.counts[lengthSymbol(token)]++;
      distances.counts[distanceSymbol(distanceOf(token))]++;
    }
  }
}
