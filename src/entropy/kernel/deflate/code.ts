// A Huffman code of Deflate, given by the length of each symbol's word.
import { peekBits, skipBits, writeBits } from './bitstream';

export const MAX_SYMBOLS = 288;
export const MAX_WORD_BITS = 15;

const FIRST_WORDS = new StaticArray<i32>(MAX_WORD_BITS + 2);

export class Code {
  readonly lengths: StaticArray<u8> = new StaticArray<u8>(MAX_SYMBOLS);
  /** How often each symbol occurs, for deriving the lengths. */
  readonly counts: StaticArray<i32> = new StaticArray<i32>(MAX_SYMBOLS);
  /** With their bits in the order of the stream. */
  private readonly words: StaticArray<u16> = new StaticArray<u16>(MAX_SYMBOLS);
  /** For each value of the next bits: 16 times the symbol, plus its length. */
  private readonly lookup: StaticArray<u16> = new StaticArray<u16>(1 << MAX_WORD_BITS);
  private lookupMask: u32 = 0;

  constructor(readonly symbols: i32) {}

  /** Gives the symbols their canonical words, and returns the greatest length. */
  assignWords(): i32 {
    FIRST_WORDS.fill(0);
    let longest = 0;
    for (let symbol = 0; symbol < this.symbols; symbol++) {
      const length = i32(this.lengths[symbol]);
      if (length > 0) FIRST_WORDS[length + 1] += 2;
      longest = max(longest, length);
    }
    for (let length = 2; length <= longest; length++) FIRST_WORDS[length] += 2 * FIRST_WORDS[length - 1];
    for (let symbol = 0; symbol < this.symbols; symbol++) {
      const length = i32(this.lengths[symbol]);
      this.words[symbol] = u16(reverseBits(FIRST_WORDS[length]++, length));
    }
    return longest;
  }

  prepareToRead(): void {
    const size = 1 << this.assignWords();
    this.lookupMask = size - 1;
    for (let symbol = 0; symbol < this.symbols; symbol++) {
      const length = i32(this.lengths[symbol]);
      if (length === 0) continue;
      for (let at = i32(this.words[symbol]); at < size; at += 1 << length) {
        this.lookup[at] = u16(16 * symbol + length);
      }
    }
  }

  /** @inline */
  read(): i32 {
    const entry = i32(this.lookup[peekBits() & this.lookupMask]);
    skipBits(entry & 15);
    return entry >> 4;
  }

  /** @inline */
  write(symbol: i32): void {
    writeBits(this.words[symbol], this.lengths[symbol]);
  }
}

function reverseBits(value: i32, count: i32): i32 {
  let reversed = 0;
  for (let bit = 0; bit < count; bit++) reversed = 2 * reversed + ((value >> bit) & 1);
  return reversed;
}

/** Literals, the end of a block, and the lengths of matches. */
export const literals = new Code(MAX_SYMBOLS);
export const distances = new Code(32);

export function useFixedCodes(): void {
  literals.lengths.fill(8).fill(9, 144, 256).fill(7, 256, 280);
  distances.lengths.fill(5);
}
