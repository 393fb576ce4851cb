import { decode, getBlobInfo, load } from 'lerc';
import { bytesOf } from '../../../base/bytes.js';
import { IwtError } from '../../../errors.js';
import type { Directory } from '../directory.js';
import type { PieceShape } from '../pieces.js';
import { TAG } from '../tags.js';
import { expandDeflate } from './deflate.js';
import type { Expanded } from './expanded.js';
import { expandZstd } from './zstd.js';

const WRAPPING = { deflate: 1, zstd: 2 } as const;
const FIRST_FLOAT_TYPE = 6;

/** libtiff moves NaNs, and an alpha channel of only 0 and 255, into LERC's mask of valid pixels. */
export async function expandLerc(
  input: Uint8Array,
  capacity: number,
  shape: PieceShape,
  tags: Directory,
): Promise<Expanded> {
  const blob = unwrap(input, 2 * capacity + 2 ** 12, tags.numbers(TAG.LercParameters)[1]);
  await load().catch((cause) => {
    const advice = 'under ulimit -v, set NODE_OPTIONS=--disable-wasm-trap-handler';
    throw new IwtError('unsupported', `the LERC decoder needs WebAssembly; ${advice}`, { cause });
  });
  const { width, height, depthCount, bandCount, dataType, maxZerror } = getBlobInfo(blob);
  const isFloat = dataType >= FIRST_FLOAT_TYPE;
  const masksAlpha = shape.bits === 8 && depthCount === shape.channels - 1;
  const isInterleaved = bandCount === 1 && (depthCount === shape.channels || masksAlpha);
  const isInBands = bandCount === shape.channels && depthCount === 1;
  const fits = width === shape.width && height >= shape.height && height * shape.rowBytes <= capacity;
  if (!fits || !(isInterleaved || isInBands)) throw new Error('its size is not that of the tags');
  const { pixels, mask, bandMasks } = decode(blob, { returnInterleaved: true });
  if (8 * pixels[0].BYTES_PER_ELEMENT !== shape.bits) throw new Error('its type is not that of the tags');
  const samples = new (pixels[0].constructor as Uint8ArrayConstructor)(width * height * shape.channels);
  for (const [band, values] of pixels.entries()) {
    const valid = bandMasks?.[band] ?? mask;
    for (let pixel = 0; pixel < width * height; pixel++) {
      const [start, isValid] = [pixel * shape.channels + band, !valid || valid[pixel]];
      for (let index = 0; index < depthCount; index++) {
        samples[start + index] = isValid ? values[pixel * depthCount + index] : isFloat ? Number.NaN : 0;
      }
      if (masksAlpha) samples[start + depthCount] = isValid ? 255 : 0;
    }
  }
  return { bytes: bytesOf(samples), ...(maxZerror > (isFloat ? 0 : 0.5) && { lossy: 'this LERC in TIFF' }) };
}

function unwrap(input: Uint8Array, capacity: number, wrapping?: number): Uint8Array {
  if (wrapping === WRAPPING.deflate) return expandDeflate(input, capacity).bytes;
  return wrapping === WRAPPING.zstd ? expandZstd(input, capacity).bytes : input;
}
