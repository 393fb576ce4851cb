import type { Expanded } from './expanded.js';

const NO_OPERATION = 128;

export function expandPackBits(input: Uint8Array, capacity: number): Expanded {
  const output = new Uint8Array(capacity);
  let [used, written] = [0, 0];
  while (used + 1 < input.length && written < capacity) {
    const control = input[used++];
    if (control < NO_OPERATION) {
      const end = Math.min(used + control + 1, input.length, used + capacity - written);
      while (used < end) output[written++] = input[used++];
    } else if (control > NO_OPERATION) {
      const end = Math.min(written + 257 - control, capacity);
      output.fill(input[used++], written, end);
      written = end;
    }
  }
  return { bytes: output.subarray(0, written), used };
}
