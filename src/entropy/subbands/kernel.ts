import { kernelModule } from '../../platform/assets.js';
import { createSharedMemory } from '../../platform/memory.js';

/** The exports of kernel/subbands/index.ts. Every handle is an address in `memory`. */
interface KernelExports {
  allocate(bytes: number): number;
  reserve(bytes: number): number;
  releaseFrom(address: number): void;

  createTaps(centers: number, values: number, residuals: number): number;
  tapTables(taps: number): number;
  createLeastSquares(size: number, interval: number, retention: number): number;
  createMeanModel(taps: number, fit: number, spacing: number): number;
  createTokenModel(): number;
  createLayer(previous: number, inputs: number, outputs: number): number;
  layerWeights(layer: number): number;
  publishWeights(layer: number): void;
  createNetwork(first: number, last: number, components: number, earlyRate: number, lateRate: number): number;
  createBand(taps: number, mean: number, tokens: number, network: number): number;

  placeBand(
    band: number,
    width: number,
    height: number,
    depth: number,
    strips: number,
    stripBytes: number,
    values: number,
    residuals: number,
  ): void;
  boundBand(band: number, least: number, greatest: number, reference: number): void;
  codeStrip(band: number, strip: number, decoding: boolean): void;

  startEncoder(output: number, capacity: number): void;
  finishEncoder(): number;
  startDecoder(input: number, length: number): void;
  finishDecoder(): boolean;
}

export interface Kernel extends KernelExports {
  memory: WebAssembly.Memory;
}

/** Rows in a strip: the kernel's LANES. */
export const STRIP_ROWS = 32;

/** A kernel with fresh memory, or a second view of another thread's. */
export function createKernel(memory = createSharedMemory()): Kernel {
  const { exports } = new WebAssembly.Instance(kernelModule('subbands'), { env: { memory } });
  return { ...(exports as unknown as KernelExports), memory };
}
