import { IwtError } from '../errors.js';
import { type Coverage, warnOfDropped } from './coverage.js';
import type { Warn } from './format.js';
import type { Input } from './input.js';
import type { Seekable } from './seekable.js';
import { formatOf, SIGNATURE_BYTES } from './signatures.js';

/** Accounts for the `size` bytes behind an image, which begin with `start`. Samples are never just warned of. */
export function checkTrailer(start: Uint8Array, size: number, warn?: Warn): void {
  if (formatOf(start)) throw furtherImage(size);
  warnOfDropped(size, 'after the image', warn);
}

/** The same for the rest of an input. */
export async function checkRest(input: Input, warn?: Warn): Promise<void> {
  checkTrailer(await input.peek(SIGNATURE_BYTES), await input.skipRest(), warn);
}

/** The same for what a reader by position has left. */
export function checkGaps(file: Seekable, coverage: Coverage, warn?: Warn): void {
  const last = coverage.gaps().at(-1);
  if (last?.end === file.size && formatOf(file.readAt(last.start, SIGNATURE_BYTES)))
    throw furtherImage(last.end - last.start);
  coverage.warnOfGaps(warn);
}

export function furtherImage(size: number): IwtError {
  return new IwtError(
    'unsupported',
    `the ${size} bytes after the image hold another one, which would be lost`,
  );
}
