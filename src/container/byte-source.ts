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
