// The bits of the Deflate stream, low bit first. The encoder reads them and the decoder writes them.

/** More than a segment and the batch that is read ahead of it can take. */
export const DEFLATED_BYTES = 3 << 19;
export const DEFLATED = heap.alloc(DEFLATED_BYTES + 16);

/** In bits from `DEFLATED`. */
let cursor = 0;

/** The next 25 bits, or more. @inline */
export function peekBits(): u32 {
  return load<u32>(DEFLATED + (cursor >> 3)) >> u32(cursor & 7);
}

/** @inline */
export function skipBits(count: i32): void {
  cursor = min(cursor + count, 8 * DEFLATED_BYTES);
}

/** @inline */
export function readBits(count: i32): i32 {
  const value = peekBits() & ((1 << count) - 1);
  skipBits(count);
  return value;
}

/** Up to 25 bits. @inline */
export function writeBits(value: i32, count: i32): void {
  const at = DEFLATED + (cursor >> 3);
  const used = cursor & 7;
  store<u32>(at, (i32(load<u8>(at)) & ((1 << used) - 1)) | (value << used));
  skipBits(count);
}

export function bitsToByteEnd(): i32 {
  return -cursor & 7;
}

/** How many bytes have been read or written whole. */
export function deflatedBytes(): i32 {
  return cursor >> 3;
}

/** Moves the bytes from the cursor up to `end` to the front. */
export function dropDeflated(end: i32): void {
  memory.copy(DEFLATED, DEFLATED + deflatedBytes(), end - deflatedBytes());
  cursor &= 7;
}

export function startBits(): void {
  cursor = 0;
}
