import { encodeSequence } from '../codec/encode.js';
import type { RunOptions } from '../codec/options.js';
import { FileReader } from '../container/file-reader.js';
import { IwtError } from '../errors.js';
import { type Input, seekableInput, streamInput } from '../io/input.js';
import { parsePages } from '../io/read-image.js';
import type { Seekable } from '../io/seekable.js';
import { formatOf, SIGNATURE_BYTES } from '../io/signatures.js';
import { unpackFile } from './unpack.js';

/**
 * Given a packed file, something to decode. If its source was kept as it is, as a JPEG or a tiny PNG is, that is
 * the source's image coded on the spot, so that pages, regions and previews work alike for all.
 */
export async function imageOfPacked(packed: Input, { threads, maxPixels }: RunOptions): Promise<Input> {
  const file = await packed.seekable();
  if (await hasPages(file)) return packed;
  const source = streamInput((await unpackFile(file)).pieces);
  if (!formatOf(await source.peek(SIGNATURE_BYTES))) {
    throw new IwtError('unsupported', 'this packed file holds no image; use "iwt unpack"');
  }
  return streamInput(
    encodeSequence(await parsePages(source, { maxPixels }), { effort: 'fast', threads, maxPixels }),
  );
}

async function hasPages(file: Seekable): Promise<boolean> {
  const reader = new FileReader(seekableInput(file));
  await reader.readVersion();
  return (await reader.open()).count !== 0;
}
