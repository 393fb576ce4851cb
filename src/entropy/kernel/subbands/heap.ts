// A bump allocator. Only the thread that sets a tile up allocates; the others just code.

const PAGE_BITS: usize = 16;
const ALIGNMENT: usize = 64;

let top: usize = __heap_base;

/** Memory that starts on a cache line, so that threads never share one. */
export function reserve(bytes: usize): usize {
  const start = (top + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
  top = start + bytes;
  const missingPages = i32(top >> PAGE_BITS) + 1 - memory.size();
  if (missingPages > 0 && memory.grow(missingPages) < 0) unreachable();
  return start;
}

/** The same, zeroed. */
export function allocate(bytes: usize): usize {
  const start = reserve(bytes);
  memory.fill(start, 0, bytes);
  return start;
}

/** Frees `address` and everything allocated after it; 0 frees all. */
export function releaseFrom(address: usize): void {
  top = max(address, __heap_base);
}

/** @inline */
export function create<T>(): T {
  return changetype<T>(allocate(offsetof<T>()));
}
