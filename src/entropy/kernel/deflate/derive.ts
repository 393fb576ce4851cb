// The lengths that zlib and its descendants give a Huffman code. Ties decide between equally good codes, so the
// heap's every move is part of the format.
import { Code, MAX_SYMBOLS, MAX_WORD_BITS } from './code';

const MAX_NODES = 2 * MAX_SYMBOLS;

/** A node's weight times 256, plus its height. */
const KEYS = new StaticArray<i32>(MAX_NODES);
const PARENTS = new StaticArray<i32>(MAX_NODES);
const DEPTHS = new StaticArray<i32>(MAX_NODES);
/** The nodes in the order in which they leave the heap. */
const JOINED = new StaticArray<i32>(MAX_NODES);
/** From index 1. */
const HEAP = new StaticArray<i32>(MAX_SYMBOLS + 1);
const LEAVES_AT = new StaticArray<i32>(MAX_WORD_BITS + 1);

function sink(start: i32, size: i32): void {
  const node = HEAP[start];
  let place = start;
  for (let child = 2 * place; child <= size; child = 2 * place) {
    if (child < size && KEYS[HEAP[child + 1]] <= KEYS[HEAP[child]]) child++;
    if (KEYS[node] <= KEYS[HEAP[child]]) break;
    HEAP[place] = HEAP[child];
    place = child;
  }
  HEAP[place] = node;
}

/** Heaps the symbols that occur, making up two if there are fewer, and returns how many there are. */
function fillHeap(code: Code): i32 {
  let size = 0;
  let last = -1;
  for (let symbol = 0; symbol < code.symbols; symbol++) {
    KEYS[symbol] = 256 * max(code.counts[symbol], 1);
    if (code.counts[symbol] === 0) continue;
    HEAP[++size] = symbol;
    last = symbol;
  }
  while (size < 2) HEAP[++size] = last < 2 ? ++last : 0;
  for (let place = size >> 1; place >= 1; place--) sink(place, size);
  return size;
}

/** Joins the two lightest nodes until only the root is left, and returns the length of `JOINED`. */
function growTree(leaves: i32): i32 {
  let joined = 0;
  for (let size = leaves - 1, node = MAX_SYMBOLS; size >= 1; size--, node++) {
    const first = HEAP[1];
    HEAP[1] = HEAP[size + 1];
    sink(1, size);
    const second = HEAP[1];
    KEYS[node] =
      (KEYS[first] & ~255) + (KEYS[second] & ~255) + max(KEYS[first] & 255, KEYS[second] & 255) + 1;
    PARENTS[first] = node;
    PARENTS[second] = node;
    JOINED[joined++] = first;
    JOINED[joined++] = second;
    HEAP[1] = node;
    sink(1, size);
  }
  return joined;
}

/** Sets the code's lengths, none over `limit`, from its counts. */
export function deriveLengths(code: Code, limit: i32): void {
  const joined = growTree(fillHeap(code));
  code.lengths.fill(0);
  LEAVES_AT.fill(0);
  DEPTHS[HEAP[1]] = 0;
  let tooDeep = 0;
  for (let index = joined - 1; index >= 0; index--) {
    const node = JOINED[index];
    tooDeep += i32(DEPTHS[PARENTS[node]] === limit);
    DEPTHS[node] = min(DEPTHS[PARENTS[node]] + 1, limit);
    if (node >= MAX_SYMBOLS) continue;
    code.lengths[node] = u8(DEPTHS[node]);
    LEAVES_AT[DEPTHS[node]]++;
  }
  if (tooDeep > 0) makeRoom(code, limit, tooDeep, joined);
}

/** Pairs leaves of the deepest level with shallower ones, then deals the lengths out again, rarest first. */
function makeRoom(code: Code, limit: i32, tooDeep: i32, joined: i32): void {
  for (let left = tooDeep; left > 0; left -= 2) {
    let depth = limit - 1;
    while (LEAVES_AT[depth] === 0) depth--;
    LEAVES_AT[depth]--;
    LEAVES_AT[depth + 1] += 2;
    LEAVES_AT[limit]--;
  }
  for (let index = 0, depth = limit; index < joined; index++) {
    if (JOINED[index] >= MAX_SYMBOLS) continue;
    while (LEAVES_AT[depth] === 0) depth--;
    LEAVES_AT[depth]--;
    code.lengths[JOINED[index]] = u8(depth);
  }
}
