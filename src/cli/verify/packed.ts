import type { RunOptions } from '../../codec/options.js';
import { IwtError } from '../../errors.js';
import { type Input, withInput } from '../../io/input.js';
import { checkUnpacking, unpackFile } from '../../pack/unpack.js';
import { equalBytes } from '../../platform/index.js';
import { describeError, displayName } from '../report.js';

/** Unpacks to nowhere, which checks the SHA-256, and compares with any original byte for byte. */
export async function verifyPacked(
  input: Input,
  original: string | undefined,
  { threads, onProgress }: RunOptions,
): Promise<void> {
  const unpacking = await unpackFile(await input.seekable(), { threads, onProgress, mayBlock: true });
  if (original === undefined) {
    await checkUnpacking(unpacking);
    return;
  }
  const at = await withInput(original, (theirs) => firstDifference(unpacking.pieces, theirs)).catch(
    (error) => {
      const isTheirs = error instanceof IwtError && error.code === 'io';
      throw isTheirs
        ? new IwtError('io', `cannot compare with ${displayName(original)}: ${describeError(error)}`)
        : error;
    },
  );
  if (at !== undefined) throw new IwtError('damaged', `differs from ${displayName(original)} at byte ${at}`);
}

async function firstDifference(
  pieces: AsyncIterable<Uint8Array>,
  original: Input,
): Promise<number | undefined> {
  for await (const piece of pieces) {
    const start = original.position;
    const theirs = await original.read(piece.length);
    if (!equalBytes(piece, theirs)) return start + piece.findIndex((byte, index) => byte !== theirs[index]);
  }
  if ((await original.peek(1)).length > 0) return original.position;
  original.checkUnchanged();
  return undefined;
}
