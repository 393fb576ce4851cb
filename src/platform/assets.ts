// Kernels and trained weights, each loaded when it is first needed.
import { host } from './index.js';

type Asset = WebAssembly.Module | Int16Array;

const loaded = new Map<string, Asset>();

class MissingAsset extends Error {
  constructor(readonly asset: string) {
    super(`${asset} is not loaded`);
  }
}

/** The engine knows a kernel by its bytes, so threads that each compile it still share its optimised code. */
function keep(name: string, bytes: Uint8Array): Asset {
  const { buffer } = new Uint8Array(bytes);
  const kept = name.endsWith('.wasm') ? new WebAssembly.Module(buffer) : new Int16Array(buffer);
  loaded.set(name, kept);
  return kept;
}

function asset(name: string): Asset {
  const known = loaded.get(name);
  if (known) return known;
  const bytes = host.readAsset(name);
  if (!bytes) throw new MissingAsset(name);
  return keep(name, bytes);
}

/** The kernel that the build compiles to `dist/NAME.wasm`. */
export function kernelModule(name: string): WebAssembly.Module {
  return asset(`${name}.wasm`) as WebAssembly.Module;
}

/** A file in `src/entropy/weights`. */
export function weightsFile(name: string): Int16Array {
  return asset(name) as Int16Array;
}

/**
 * Runs `work`, and anew each time that it stops at an asset which the host cannot read without waiting.
 * So the coders need not wait, and nothing but they has to know which assets a tile takes.
 */
export async function withAssets<Result>(
  work: () => Promise<Result>,
  fetchAsset: (name: string) => Promise<Uint8Array>,
): Promise<Result> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof MissingAsset)) throw error;
      keep(error.asset, await fetchAsset(error.asset));
    }
  }
}
