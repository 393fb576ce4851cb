const MOST_PAGES = 65536;
const LEAST_PAGES = 2048;

/**
 * Memory for a kernel that threads run side by side. Views of it stay valid when it grows. A browser gives
 * such memory to any page; only sending it to another thread takes cross-origin isolation.
 */
export function createSharedMemory(maximum = MOST_PAGES): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: 1, maximum, shared: true });
  } catch (error) {
    // The addresses are claimed at once, and a small device has fewer.
    if (error instanceof RangeError && maximum > LEAST_PAGES) return createSharedMemory(maximum / 2);
    throw error;
  }
}
