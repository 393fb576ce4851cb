import { promisify } from 'node:util';
import { constants, deflateRaw, deflateRawSync, type ZlibOptions } from 'node:zlib';
import { literalBlock, sampleBytes } from './literals.js';

const ZLIB_HEADER = Uint8Array.of(0x78, 0x9c);
const EMPTY_FINAL_BLOCK = Uint8Array.of(0x03, 0x00);
export const STRIPS_IN_FLIGHT = 3;

const SEARCH: ZlibOptions = { level: 4, finishFlush: constants.Z_SYNC_FLUSH };
const RUNS_ONLY: ZlibOptions = { ...SEARCH, strategy: constants.Z_RLE };
/** Below this, zlib is done before the engine has compiled `literalBlock`. */
const LARGE_STREAM_BYTES = 2 ** 22;
/** Each has a code of its own. */
const BLOCK_BYTES = 2 ** 18;
const TRIAL_BYTES = 2 ** 14;
/** Searching for matches takes several times as long, and on photographs it gains less than this. */
const WORTHWHILE_GAIN = 1.06;

const ADLER_MODULUS = 65521;
/** So many bytes keep both sums below 2^31. */
const ADLER_RUN = 3799;

/**
 * One zlib stream, a few pieces for each strip. The strips are deflated apart, each ending on a byte boundary,
 * so that several can be under way at once. A strip's memory is free again `STRIPS_IN_FLIGHT` strips later.
 * `length` is that of all strips.
 */
export async function* deflateStrips(
  strips: AsyncIterable<Uint8Array>,
  length: number,
): AsyncGenerator<Uint8Array[]> {
  const pending: Promise<Uint8Array[]>[] = [];
  let prefix = [ZLIB_HEADER];
  let checksum = 1;
  for await (const strip of strips) {
    pending.push(deflateStrip(strip, length >= LARGE_STREAM_BYTES));
    checksum = adler32(strip, checksum);
    if (pending.length <= STRIPS_IN_FLIGHT) continue;
    yield [...prefix, ...(await (pending.shift() ?? []))];
    prefix = [];
  }
  const trailer = Buffer.alloc(4);
  trailer.writeInt32BE(checksum);
  yield [...prefix, ...(await Promise.all(pending)).flat(), EMPTY_FINAL_BLOCK, trailer];
}

async function deflateStrip(strip: Uint8Array, isLarge: boolean): Promise<Uint8Array[]> {
  const method = chooseMethod(strip);
  if (method === RUNS_ONLY && isLarge) return ownBlocks(strip);
  const chunkSize = Math.max(strip.length, constants.Z_MIN_CHUNK);
  return [await promisify(deflateRaw)(strip, { ...method, chunkSize })];
}

function chooseMethod(strip: Uint8Array): ZlibOptions {
  if (strip.length < 4 * TRIAL_BYTES) return SEARCH;
  const trial = strip.subarray(strip.length / 2, strip.length / 2 + TRIAL_BYTES);
  const runs = deflateRawSync(trial, RUNS_ONLY).length;
  // A flat trial says little about the rest, and flat strips are quick to search.
  const isFlat = runs < TRIAL_BYTES / 4;
  return isFlat || runs > WORTHWHILE_GAIN * deflateRawSync(trial, SEARCH).length ? SEARCH : RUNS_ONLY;
}

function ownBlocks(strip: Uint8Array): Uint8Array[] {
  const count = Math.ceil(strip.length / BLOCK_BYTES);
  return Array.from({ length: count }, (_, index) => {
    const bytes = strip.subarray((index * strip.length) / count, ((index + 1) * strip.length) / count);
    const counts = sampleBytes(bytes);
    // As literals, flat areas would cost a bit for each byte.
    const isFlat = 2 * counts[0] > counts.reduce((sum, each) => sum + each);
    return isFlat ? deflateRawSync(bytes, RUNS_ONLY) : literalBlock(bytes, counts);
  });
}

function adler32(bytes: Uint8Array, previous: number): number {
  let checksum = previous;
  for (let at = 0; at < bytes.length; at += ADLER_RUN)
    checksum = adlerRun(bytes.subarray(at, at + ADLER_RUN), checksum);
  return checksum;
}

function adlerRun(bytes: Uint8Array, previous: number): number {
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let low = previous & 0xffff;
  let high = previous >>> 16;
  let at = 0;
  // Of the bytes a, b, c, d, `low` gains a + b + c + d and `high` 4 low + 4a + 3b + 2c + d. The products
  // collect those sums in their upper halves.
  for (const last = bytes.length - 4; at <= last; at += 4) {
    const word = words.getInt32(at, true);
    const ac = word & 0xff00ff;
    const bd = (word >> 8) & 0xff00ff;
    high = (high + (low << 2) + ((Math.imul(ac, 0x40002) + Math.imul(bd, 0x30001)) >>> 16)) | 0;
    low = (low + (Math.imul(ac + bd, 0x10001) >>> 16)) | 0;
  }
  for (; at < bytes.length; at++) {
    low += bytes[at];
    high += low;
  }
  return ((high % ADLER_MODULUS) << 16) | (low % ADLER_MODULUS);
}
