/** An unsigned number of `size` bytes. Beyond 2^53 it is rounded, and so still far too large for any use. */
export function readUnsigned(bytes: Uint8Array, start: number, size: number, littleEndian: boolean): number {
  let value = 0;
  for (let index = 0; index < size; index++) {
    value = value * 256 + bytes[start + (littleEndian ? size - 1 - index : index)];
  }
  return value;
}

export function packUnsigned(numbers: ArrayLike<number>, size: number, littleEndian: boolean): Uint8Array {
  const bytes = new Uint8Array(numbers.length * size);
  for (let start = 0; start < bytes.length; start += size) {
    for (let index = 0, rest = numbers[start / size]; index < size; index++, rest = Math.floor(rest / 256)) {
      bytes[start + (littleEndian ? index : size - 1 - index)] = rest % 256;
    }
  }
  return bytes;
}

/** Changes, in place, the byte order of numbers of `size` bytes. */
export function swapBytes(bytes: Uint8Array, size: number): Uint8Array {
  for (let start = 0; size > 1 && start < bytes.length; start += size) {
    for (let low = start, high = start + size - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
  return bytes;
}
