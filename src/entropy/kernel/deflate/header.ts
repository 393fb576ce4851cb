// The header of a block with Huffman codes of its own, kept as its writer spelled it.
import { codeField, codeNumber, Question } from './answers';
import { readBits, writeBits } from './bitstream';
import { Code, distances, literals, MAX_SYMBOLS, MAX_WORD_BITS } from './code';
import { deriveLengths } from './derive';

/** Items 0 to 15 are a length. These three repeat the last length, or a zero. */
const REPEAT = 16;
const FEW_ZEROS = 17;
const MANY_ZEROS = 18;
const ITEM_ORDER: StaticArray<u8> = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const ITEM_KINDS = 19;
const MAX_ITEMS = MAX_SYMBOLS + 32;

const itemCode = new Code(ITEM_KINDS);
/** The lengths of both codes in a row, with room for a last repeat that runs over. */
const LENGTHS = new StaticArray<u8>(MAX_ITEMS + 138);

function extraBits(kind: i32): i32 {
  return kind < REPEAT ? 0 : kind === MANY_ZEROS ? 7 : kind - 14;
}

/** How many lengths an item stands for if its extra bits are 0. */
function leastSpan(kind: i32): i32 {
  return kind < REPEAT ? 1 : kind === MANY_ZEROS ? 11 : 3;
}

/** The last symbol that has a word, plus one. */
function usedSymbols(code: Code): i32 {
  let count = code.symbols;
  while (code.lengths[count - 1] === 0) count--;
  return count;
}

export class Header {
  private literalCount: i32 = 0;
  private distanceCount: i32 = 0;
  private kindCount: i32 = 0;
  /** In `ITEM_ORDER`. */
  private readonly kindLengths: StaticArray<u8> = new StaticArray<u8>(ITEM_KINDS);
  private itemCount: i32 = 0;
  private readonly kinds: StaticArray<u8> = new StaticArray<u8>(MAX_ITEMS);
  private readonly extras: StaticArray<u8> = new StaticArray<u8>(MAX_ITEMS);

  read(): void {
    this.literalCount = 257 + readBits(5);
    this.distanceCount = 1 + readBits(5);
    this.kindCount = 4 + readBits(4);
    for (let index = 0; index < this.kindCount; index++) this.kindLengths[index] = u8(readBits(3));
    this.setItemCode();
    itemCode.prepareToRead();
    this.itemCount = 0;
    for (let filled = 0; filled < this.literalCount + this.distanceCount; ) {
      const kind = itemCode.read();
      filled += this.add(kind, readBits(extraBits(kind)));
    }
  }

  write(): void {
    writeBits(this.literalCount - 257, 5);
    writeBits(this.distanceCount - 1, 5);
    writeBits(this.kindCount - 4, 4);
    for (let index = 0; index < this.kindCount; index++) writeBits(this.kindLengths[index], 3);
    this.setItemCode();
    itemCode.assignWords();
    for (let index = 0; index < this.itemCount; index++) {
      itemCode.write(this.kinds[index]);
      writeBits(this.extras[index], extraBits(this.kinds[index]));
    }
  }

  /** Gives the block's two codes the lengths that the header lists. */
  apply(): void {
    for (let index = 0, filled = 0; index < this.itemCount; index++) {
      const kind = i32(this.kinds[index]);
      const length = kind < REPEAT ? kind : kind === REPEAT && filled > 0 ? LENGTHS[filled - 1] : 0;
      for (let left = leastSpan(kind) + this.extras[index]; left > 0; left--) LENGTHS[filled++] = u8(length);
    }
    literals.lengths.fill(0);
    distances.lengths.fill(0);
    for (let symbol = 0; symbol < this.literalCount; symbol++) literals.lengths[symbol] = LENGTHS[symbol];
    for (let symbol = 0; symbol < this.distanceCount; symbol++) {
      distances.lengths[symbol] = LENGTHS[this.literalCount + symbol];
    }
  }

  /** Becomes the header that zlib writes for the counts of the block's two codes, and sets their lengths. */
  derive(): void {
    this.itemCount = 0;
    this.literalCount = this.deriveItems(literals);
    this.distanceCount = this.deriveItems(distances);
    itemCode.counts.fill(0);
    for (let index = 0; index < this.itemCount; index++) itemCode.counts[this.kinds[index]]++;
    deriveLengths(itemCode, 7);
    this.kindCount = 4;
    for (let index = 0; index < ITEM_KINDS; index++) {
      this.kindLengths[index] = itemCode.lengths[ITEM_ORDER[index]];
      if (this.kindLengths[index] > 0) this.kindCount = max(this.kindCount, index + 1);
    }
  }

  equals(other: Header): bool {
    if (this.literalCount !== other.literalCount || this.distanceCount !== other.distanceCount) return false;
    if (this.kindCount !== other.kindCount || this.itemCount !== other.itemCount) return false;
    return (
      startAlike(this.kindLengths, other.kindLengths, this.kindCount) &&
      startAlike(this.kinds, other.kinds, this.itemCount) &&
      startAlike(this.extras, other.extras, this.itemCount)
    );
  }

  /** Passes the header through the range coder. `before` has the lengths that the last one so passed listed. */
  code(before: StaticArray<u8>): void {
    this.literalCount = 257 + codeField(Question.HeaderCount, 5, this.literalCount - 257, 0, 0, 0);
    this.distanceCount = 1 + codeField(Question.HeaderCount, 5, this.distanceCount - 1, 1, 1, 1);
    this.kindCount = 4 + codeField(Question.HeaderCount, 4, this.kindCount - 4, 2, 2, 2);
    for (let index = 0, last = 0; index < this.kindCount; index++) {
      last = codeField(Question.HeaderLength, 3, this.kindLengths[index], index, last);
      this.kindLengths[index] = u8(last);
    }
    this.itemCount = 0;
    for (let filled = 0, last = 0; filled < this.literalCount + this.distanceCount; ) {
      const slot = filled < this.literalCount ? filled : MAX_SYMBOLS + filled - this.literalCount;
      const truth = this.kinds[this.itemCount];
      last = min(codeField(Question.HeaderSymbol, 5, truth, before[slot], last, slot >> 3), MANY_ZEROS);
      const extra = last < REPEAT ? 0 : codeNumber(Question.HeaderRepeat, this.extras[this.itemCount], last);
      filled += this.add(last, extra & ((1 << extraBits(last)) - 1));
    }
    this.apply();
    for (let slot = 0; slot < MAX_ITEMS; slot++) {
      before[slot] = slot < MAX_SYMBOLS ? literals.lengths[slot] : distances.lengths[slot - MAX_SYMBOLS];
    }
  }

  /** Returns how many lengths the item stands for. */
  private add(kind: i32, extra: i32): i32 {
    this.kinds[this.itemCount] = u8(kind);
    this.extras[this.itemCount++] = u8(extra);
    return leastSpan(kind) + extra;
  }

  private setItemCode(): void {
    itemCode.lengths.fill(0);
    for (let index = 0; index < this.kindCount; index++) {
      itemCode.lengths[ITEM_ORDER[index]] = this.kindLengths[index];
    }
  }

  /** Derives a code, adds the items that list its lengths, and returns how many lengths those are. */
  private deriveItems(code: Code): i32 {
    deriveLengths(code, MAX_WORD_BITS);
    const count = usedSymbols(code);
    for (let start = 0; start < count; ) {
      const length = code.lengths[start];
      let end = start + 1;
      while (end < count && code.lengths[end] === length) end++;
      if (length > 0) start += this.add(length, 0);
      while (start < end) {
        const span = min(end - start, length > 0 ? 6 : 138);
        const kind = span < 3 ? i32(length) : length > 0 ? REPEAT : span < 11 ? FEW_ZEROS : MANY_ZEROS;
        start += this.add(kind, span < 3 ? 0 : span - leastSpan(kind));
      }
    }
    return count;
  }
}

function startAlike(first: StaticArray<u8>, second: StaticArray<u8>, count: i32): bool {
  return memory.compare(changetype<usize>(first), changetype<usize>(second), count) === 0;
}
