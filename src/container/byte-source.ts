import { IwtError } from '../errors.js';

/** The bytes of a .iwt file, read forwards only, so that a pipe serves as well as a file. */
export interface ByteSource {
  /** The next `count` bytes, in memory that is never reused; fewer only at the end. */
  read(count: number): Promise<Uint8Array>;
  /** Passes over the next `count` bytes and returns how many there were. */
  skip(count: number): Promise<number>;
}

export function memorySource(bytes: Uint8Array): ByteSource {
  let position = 0;
  const take = (count: number): Uint8Array => {
    const taken = bytes.subarray(position, position + count);
    position += taken.length;
    return taken;
  };
  return { read: async (count) => take(count), skip: async (count) => take(count).length };
}

/** Each read of a Blob is slow, so a short one takes this much: a tile's directory, as a rule. */
const SHORT_READ = 256;

/** `shortReads` keeps those by their position, which makes another walk through the same Blob quick. */
export function blobSource(blob: Blob, shortReads?: Map<number, Uint8Array>): ByteSource {
  let position = 0;
  let ahead: Uint8Array = new Uint8Array();
  const fetch = async (count: number): Promise<Uint8Array> => {
    try {
      return new Uint8Array(await blob.slice(position, position + count).arrayBuffer());
    } catch (cause) {
      throw new IwtError('io', 'cannot read it; it may have been changed or removed', { cause });
    }
  };
  const advance = (count: number): number => {
    const passed = Math.min(count, blob.size - position);
    position += passed;
    ahead = ahead.subarray(passed);
    return passed;
  };
  return {
    async read(count) {
      if (count > SHORT_READ) ahead = await fetch(count);
      else if (count > ahead.length) {
        ahead = shortReads?.get(position) ?? (await fetch(SHORT_READ));
        shortReads?.set(position, ahead);
      }
      const bytes = ahead;
      return bytes.subarray(0, advance(count));
    },
    skip: async (count) => advance(count),
  };
}
