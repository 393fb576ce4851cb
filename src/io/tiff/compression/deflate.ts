import { constants, type Inflate, inflateSync } from 'node:zlib';
import { tooManySamples } from '../errors.js';
import type { Expanded } from './expanded.js';

export function expandDeflate(input: Uint8Array, capacity: number): Expanded {
  // Some writers leave out the end of the stream; whether all rows came is for the caller to see.
  const options = { info: true, maxOutputLength: capacity, finishFlush: constants.Z_SYNC_FLUSH };
  try {
    const { buffer, engine } = inflateSync(input, options) as unknown as { buffer: Buffer; engine: Inflate };
    return { bytes: buffer, used: engine.bytesWritten };
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE' ? tooManySamples() : error;
  }
}
