import { IwtError } from '../errors.js';
import { withInput } from './input.js';

const MAX_TEXT_BYTES = 2 ** 20;

/** Reads a small text file, or standard input for `-`, in UTF-8 or UTF-16 with or without a byte-order mark. */
export async function readTextFile(path: string): Promise<string> {
  const bytes = await withInput(path, (input) => input.read(MAX_TEXT_BYTES + 1));
  if (bytes.length > MAX_TEXT_BYTES)
    throw new IwtError('too-large', `it is over ${MAX_TEXT_BYTES} bytes long`);
  const [first, second] = bytes;
  const isBigEndian = first === 0xfe || first === 0;
  const isLittleEndian = first === 0xff || second === 0;
  return new TextDecoder(isBigEndian ? 'utf-16be' : isLittleEndian ? 'utf-16le' : 'utf-8').decode(bytes);
}
