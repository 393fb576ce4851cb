/** The same memory with Buffer's methods for numbers and text. */
export function asBuffer({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

/** One character for each byte, so that nothing is lost or refused. */
export function latin1(bytes: Uint8Array, start?: number, end?: number): string {
  return asBuffer(bytes).toString('latin1', start, end);
}

export function fromLatin1(text: string): Buffer {
  return Buffer.from(text, 'latin1');
}
