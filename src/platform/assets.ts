// Kernels and trained weights, each loaded when it is first needed.
import { host } from './index.js';

/** A kernel is held compiled. */
export type Asset = WebAssembly.Module | Int16Array;

const loaded = new Map<string, Asset>();

function asset(name: string): Asset {
  const known = loaded.get(name);
  if (known) return known;
  const { buffer } = new Uint8Array(host.readAsset(name) as Uint8Array);
  const read = name.endsWith('.wasm') ? new WebAssembly.Module(buffer) : new Int16Array(buffer);
  loaded.set(name, read);
  return read;
}

/** The kernel that the build compiles to `dist/NAME.wasm`. */
export function kernelModule(name: string): WebAssembly.Module {
  return asset(`${name}.wasm`);
}

/** A file in `src/entropy/weights`. */
export function weightsFile(name: string): Int16Array {
  return asset(name) as Int16Array;
}

/** Takes over what another thread has loaded. Threads that share a kernel share its optimised code. */
export function adoptAsset(name: string, adopted: Asset): void {
  if (!loaded.has(name)) loaded.set(name, adopted);
}
