import { promisify } from 'node:util';
import { constants, deflateRaw, deflateRawSync, type ZlibOptions } from 'node:zlib';

const ZLIB_HEADER = Uint8Array.of(0x78, 0x9c);
const EMPTY_FINAL_BLOCK = Uint8Array.of(0x03, 0x00);
const STRIPS_IN_FLIGHT = 3;

const SEARCH: ZlibOptions = { level: 4 };
const RUNS_ONLY: ZlibOptions = { strategy: constants.Z_RLE };
const TRIAL_BYTES = 2 ** 16;
/** Searching for matches doubles the time, and on photographs it gains less than this. */
const WORTHWHILE_GAIN = 1.06;

const ADLER_MODULUS = 65521;
/** So many bytes keep both sums below 2^31. */
const ADLER_RUN = 3800;

/**
 * One zlib stream, a piece for each strip. The strips are deflated apart, each ending on a byte boundary,
 * so that several can be under way at once.
 */
export async function* deflateStrips(strips: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const pending: Promise<Uint8Array>[] = [];
  let prefix = [ZLIB_HEADER];
  let checksum = 1;
  for await (const strip of strips) {
    pending.push(deflateStrip(strip));
    checksum = adler32(strip, checksum);
    if (pending.length <= STRIPS_IN_FLIGHT) continue;
    yield Buffer.concat([...prefix, await (pending.shift() as Promise<Uint8Array>)]);
    prefix = [];
  }
  const trailer = Buffer.alloc(4);
  trailer.writeInt32BE(checksum);
  yield Buffer.concat([...prefix, ...(await Promise.all(pending)), EMPTY_FINAL_BLOCK, trailer]);
}

function deflateStrip(strip: Uint8Array): Promise<Uint8Array> {
  const chunkSize = Math.max(strip.length, constants.Z_MIN_CHUNK);
  return promisify(deflateRaw)(strip, {
    ...chooseMethod(strip),
    chunkSize,
    finishFlush: constants.Z_SYNC_FLUSH,
  });
}

function chooseMethod(strip: Uint8Array): ZlibOptions {
  if (strip.length < 4 * TRIAL_BYTES) return SEARCH;
  const trial = strip.subarray(strip.length / 2, strip.length / 2 + TRIAL_BYTES);
  const runs = deflateRawSync(trial, RUNS_ONLY).length;
  // A flat trial says little about the rest, and flat strips are quick to search.
  const isFlat = runs < TRIAL_BYTES / 4;
  return isFlat || runs > WORTHWHILE_GAIN * deflateRawSync(trial, SEARCH).length ? SEARCH : RUNS_ONLY;
}

function adler32(bytes: Uint8Array, previous: number): number {
  let low = previous & 0xffff;
  let high = previous >>> 16;
  for (let index = 0; index < bytes.length; low %= ADLER_MODULUS, high %= ADLER_MODULUS) {
    for (const end = Math.min(bytes.length, index + ADLER_RUN); index < end; index++) {
      low = (low + bytes[index]) | 0;
      high = (high + low) | 0;
    }
  }
  return (high << 16) | low;
}
