const MAX_PAGES = 65536;

/** Memory for a kernel that threads run side by side. Views of it stay valid when it grows. */
export function createSharedMemory(): WebAssembly.Memory {
  return new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
}
