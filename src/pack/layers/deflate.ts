// Taking Deflate off is zlib's work, as every inflater gives the same. Putting it back is that of deflate/kernel.ts.
import { Readable } from 'node:stream';
import { createInflateRaw, type InflateRaw, inflateRawSync } from 'node:zlib';
import { piecesOf, type Seekable } from '../../io/seekable.js';
import type { Findings, Stretch } from '../findings.js';
import { misfit, type Peel, STEP } from '../steps.js';

/** Up to these sizes a stream is inflated in one call, which saves the trips to zlib's thread. */
const SMALL = { deflated: 2 ** 16, text: 2 ** 22 };
const ZLIB_HEADER_BYTES = 2;
/** The levels for which zlib puts each hint into its header. */
const HINTED_LEVELS = [[1], [4, 5, 2, 3], [6], [9, 7, 8]];
export const ANY_LEVEL = [6, 9, 1, 7, 4, 5, 2, 3, 8];

export function peelDeflate(levels: readonly number[]): Peel {
  return async (outer, scratch) => {
    const small = inflateSmall(outer);
    const engine = small?.engine ?? createInflateRaw({ chunkSize: 2 ** 20 });
    const inner = await scratch.collect(small ? [small.buffer] : inflateLarge(outer, engine));
    return { step: STEP.deflate, fields: new Uint8Array(0), used: engine.bytesWritten, inner, levels };
  };
}

/** The header and the Adler-32 around the stream are kept as they are. */
export function openZlib(
  findings: Findings,
  outer: Stretch,
  offset: number,
  length: number,
): Promise<Stretch> {
  const [method, flags] = outer.bytes.readAt(offset, ZLIB_HEADER_BYTES);
  if ((method & 15) !== 8) throw misfit('there is no zlib header');
  const peel = peelDeflate(HINTED_LEVELS[flags >> 6]);
  return findings.open(outer, peel, offset + ZLIB_HEADER_BYTES, length - ZLIB_HEADER_BYTES);
}

function inflateSmall(outer: Seekable): { buffer: Uint8Array; engine: InflateRaw } | undefined {
  if (outer.size > SMALL.deflated) return undefined;
  try {
    const options = { info: true, maxOutputLength: SMALL.text };
    return inflateRawSync(outer.readAt(0, outer.size), options) as unknown as ReturnType<typeof inflateSmall>;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function inflateLarge(outer: Seekable, engine: InflateRaw): AsyncIterable<Uint8Array> {
  const source = Readable.from(piecesOf(outer), { highWaterMark: 1 });
  return source.on('error', (error) => engine.destroy(error)).pipe(engine);
}
