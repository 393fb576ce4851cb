// Deflate blocks of literals only. In the filtered rows of a photograph matches gain next to nothing, and
// this takes a quarter of the time that zlib does when it is told not to look for any.
import { BitWriter } from '../../base/bits.js';

const END_OF_BLOCK = 256;
const SYMBOLS = 257;
const MAX_CODE_BITS = 15;
const MAX_OVERHEAD_BYTES = 160;
/** A loop that has often run to its end is compiled once; one that is caught midway, again and again. */
const RUN_BYTES = 2 ** 10;

/** The order in which a block's header lists the code for code lengths has 16, 17 and 18 first. */
const REPEAT_SYMBOLS = 3;
const PLAIN_LENGTH_SYMBOLS = 16;

/** How often each symbol occurs in a sample of the bytes, plus 1. The stride is prime, to fall on every channel. */
export function sampleBytes(bytes: Uint8Array): Int32Array {
  const counts = new Int32Array(SYMBOLS).fill(1);
  for (let at = 0, end = bytes.length; at < end; at += 5) counts[bytes[at]]++;
  return counts;
}

/** The length of each symbol's Huffman code. Rare symbols count for more and more until none is too long. */
function codeLengths(counts: Int32Array, floor = 1): Uint8Array {
  // The leaves, and behind them the inner nodes, are each in order of weight.
  const leaves = counts.map((count, symbol) => Math.max(count, floor) * SYMBOLS + symbol).sort();
  const weights = new Int32Array(2 * SYMBOLS - 1).fill(2 ** 30);
  weights.set(leaves.map((key) => key / SYMBOLS));
  const parents = new Int32Array(weights.length);
  for (let node = SYMBOLS, leaf = 0, inner = SYMBOLS; node < weights.length; node++) {
    const first = leaf < SYMBOLS && weights[leaf] <= weights[inner] ? leaf++ : inner++;
    const second = leaf < SYMBOLS && weights[leaf] <= weights[inner] ? leaf++ : inner++;
    weights[node] = weights[first] + weights[second];
    parents[first] = parents[second] = node;
  }
  const depths = new Uint8Array(weights.length);
  for (let node = weights.length - 2; node >= 0; node--) depths[node] = depths[parents[node]] + 1;
  if (depths[0] > MAX_CODE_BITS) return codeLengths(counts, 4 * floor);
  const lengths = new Uint8Array(SYMBOLS);
  for (let leaf = 0; leaf < SYMBOLS; leaf++) lengths[leaves[leaf] % SYMBOLS] = depths[leaf];
  return lengths;
}

/** A block that is not the last, and an empty stored one that ends it on a byte boundary. */
export function literalBlock(bytes: Uint8Array, counts: Int32Array): Uint8Array {
  const lengths = codeLengths(counts);
  const writer = new BitWriter(MAX_CODE_BITS * bytes.length + 8 * MAX_OVERHEAD_BYTES);
  // Dynamic codes: 257 for literals, 2 for distances as strict readers want, and all 19 for their lengths.
  writer.write(0b100, 3);
  writer.write((1 << 5) | (15 << 10), 14);
  // Each length is simply written in four bits.
  for (let index = 0; index < REPEAT_SYMBOLS + PLAIN_LENGTH_SYMBOLS; index++)
    writer.write(index < REPEAT_SYMBOLS ? 0 : 4, 3);
  for (const length of [...lengths, 1, 1]) writer.write(reversed(length, 4), 4);
  const codes = canonicalCodes(lengths);
  for (let at = 0; at < bytes.length; at += RUN_BYTES)
    writer.writeCodes(bytes.subarray(at, at + RUN_BYTES), codes);
  writer.write(codes[END_OF_BLOCK] >> 4, lengths[END_OF_BLOCK]);
  // The stored block: its type, padding, and a length of 0 with its complement.
  writer.write(0, 3);
  writer.finish();
  writer.write(0xffff0000, 32);
  return writer.finish();
}

/** Each symbol's code as it is written, above its length in the low four bits. */
function canonicalCodes(lengths: Uint8Array): Int32Array {
  const codes = new Int32Array(SYMBOLS);
  for (let length = 1, code = 0; length <= MAX_CODE_BITS; length++, code *= 2) {
    for (let symbol = lengths.indexOf(length); symbol >= 0; symbol = lengths.indexOf(length, symbol + 1))
      codes[symbol] = (reversed(code++, length) << 4) | length;
  }
  return codes;
}

function reversed(code: number, length: number): number {
  let result = 0;
  for (let bit = 0; bit < length; bit++) result = (result << 1) | ((code >> bit) & 1);
  return result;
}
