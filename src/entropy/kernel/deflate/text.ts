// The text, which is what the stream inflates to, in a sliding buffer, and an index of its repeats.
// Positions are offsets from `TEXT`.

export const MAX_LENGTH = 258;
export const MAX_DISTANCE = 32768;

const TEXT_BYTES = 1 << 20;
/** Vectors reach a little over both ends. */
export const TEXT = heap.alloc(TEXT_BYTES + 48) + 16;

/** Tables by position are rings of this size. The text slides by its multiples. */
export const RING = 65536;

const HASH_BITS = 15;
const MULTIPLIER = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;

/** The link of a position that has none within reach and within its stream. */
const NO_LINK = MAX_DISTANCE + 1;

/** Links each position to the last one before it whose first `gram` bytes have the same hash. */
export class Chains {
  gram: i32 = 3;
  /** The newest position for each hash. */
  private readonly heads: StaticArray<i32> = new StaticArray<i32>(1 << HASH_BITS).fill(-1);
  private readonly links: StaticArray<u16> = new StaticArray<u16>(RING);

  /** How far back the next position in the chain lies. @inline */
  link(position: i32): i32 {
    return this.links[position & (RING - 1)];
  }

  /** Of the last five and the first nine positions in a range, the last with the longest link. */
  rarest(first: i32, last: i32): i32 {
    let found = last;
    let farthest = 0;
    for (let position = last; position >= first; position--) {
      if (position === last - 5) position = min(position, first + 8);
      const link = this.link(position);
      found = select(position, found, link > farthest);
      farthest = max(link, farthest);
    }
    return found;
  }

  add(start: i32, end: i32): void {
    const heads = this.heads;
    const links = this.links;
    const unused = u64(64 - 8 * this.gram);
    for (let position = start; position < end; position++) {
      const hash = i32(((load<u64>(TEXT + position) << unused) * MULTIPLIER) >> (64 - HASH_BITS));
      const head = heads[hash];
      links[position & (RING - 1)] = u16(select(NO_LINK, min(position - head, NO_LINK), head < textStart));
      heads[hash] = position;
    }
  }

  slide(shift: i32): void {
    for (let hash = 0; hash < 1 << HASH_BITS; hash++) this.heads[hash] = max(this.heads[hash] - shift, -1);
  }
}

/** In use only if matches of three bytes are sought. */
export const triples = new Chains();
export const grams = new Chains();

/** The stream's first position, or one that is out of reach; the next to be coded; the end of those supplied. */
export let textStart = 0;
export let here = 0;
export let textEnd = 0;
let indexed = 0;
let indexesTriples = false;

/** A stream follows the one before in the buffer, so that the index need not be cleared. */
export function startText(shortest: i32): void {
  textStart = here = indexed = textEnd;
  indexesTriples = shortest === 3;
  grams.gram = max(shortest, 4);
}

/** @inline */
export function advance(count: i32): void {
  here += count;
}

export function textAhead(): i32 {
  return textEnd - here;
}

/** Makes room for `count` more bytes, and returns the address to write them to. */
export function extendText(count: i32): usize {
  if (textEnd + count > TEXT_BYTES) {
    const shift = (here - MAX_DISTANCE) & -RING;
    memory.copy(TEXT, TEXT + shift, textEnd - shift);
    textStart = max(textStart - shift, 0);
    here -= shift;
    textEnd -= shift;
    indexed -= shift;
    triples.slide(shift);
    grams.slide(shift);
  }
  textEnd += count;
  // Hashes at the very end take in bytes beyond it.
  store<u32>(TEXT + textEnd, 0);
  return TEXT + textEnd - count;
}

/** Indexes all that a match at the next two positions can cover. @inline */
export function indexAhead(): void {
  if (indexed <= here + MAX_LENGTH) indexMore();
}

export function indexMore(): void {
  const start = indexed;
  indexed = min(here + 4096, textEnd);
  if (indexesTriples) triples.add(start, indexed);
  grams.add(start, indexed);
}

/** For how many bytes, up to `longest`, the text at `position` repeats that `distance` before it. @inline */
export function matchLength(position: i32, distance: i32, longest: i32): i32 {
  let length = 0;
  for (let equal = 16; equal === 16 && length < longest; length += equal) {
    const at = TEXT + position + length;
    equal = ctz(~i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(at - distance))));
  }
  return min(length, longest);
}

/** The same for the bytes before `position`, against those that lie `distance` after them. */
export function matchBehind(position: i32, distance: i32, longest: i32): i32 {
  let length = 0;
  for (let equal = 16; equal === 16 && length < longest; length += equal) {
    const at = TEXT + position - length - 16;
    equal = clz(~(i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(at + distance))) << 16));
  }
  return min(length, longest);
}
