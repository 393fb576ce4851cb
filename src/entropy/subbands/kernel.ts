// The subband kernel, as WebAssembly or, where the processor allows, as native code. The bytes are the same.
import { IwtError } from '../../errors.js';
import { kernelModule } from '../../platform/assets.js';
import { host } from '../../platform/index.js';
import { createSharedMemory } from '../../platform/memory.js';

/** The exports of kernel/subbands/index.ts and native/kernel.c. Every handle is an address in `memory`. */
interface KernelExports {
  allocate(bytes: number): number;
  reserve(bytes: number): number;
  releaseFrom(address: number): void;

  createTaps(centers: number, values: number, residuals: number): number;
  tapTables(taps: number): number;
  createTapLists(lists: number, taps: number): number;
  listTables(lists: number): number;
  createLeastSquares(size: number, interval: number, retention: number): number;
  createMeanModel(taps: number, fit: number, spacing: number): number;
  createTokenModel(): number;
  createLayer(previous: number, inputs: number, outputs: number): number;
  importWeights(layer: number, floats: number): void;
  exportWeights(layer: number, floats: number): void;
  createTable(bits: number): number;
  createMemory(table: number, contexts: number, leastSaving: number): number;
  createSurroundings(pools: number): number;
  createNetwork(
    first: number,
    last: number,
    surroundings: number,
    memory: number,
    components: number,
    gain: number,
    earlyRate: number,
    lateRate: number,
    deepSpacing: number,
  ): number;
  createBand(phase: number, taps: number, mean: number, tokens: number, network: number): number;

  boundSamples(bounds: number, first: number, step: number, count: number, sampleBytes: number): void;
  createLevel(
    width: number,
    height: number,
    depth: number,
    interpolating: number,
    ringStrips: number,
    stripBytes: number,
    sampleBytes: number,
    columnStep: number,
    rowStep: number,
  ): number;
  createChannel(
    level: number,
    samples: number,
    reference: number,
    least: number,
    greatest: number,
    planes: number,
    planeBytes: number,
  ): number;
  placeBand(band: number, channel: number, stream: number): void;
  loadLowBand(channel: number, strip: number): void;
  codeStrip(band: number, strip: number): void;

  createStream(coders: number, decoding: number): number;
  startCoder(stream: number, index: number, part: number, bytes: number): void;
  finishCoder(stream: number, index: number): number;
}

export interface Kernel extends KernelExports {
  memory: WebAssembly.Memory;
}

/** native/addon.c describes these. */
export interface Addon {
  instructionSets: string[];
  instantiate(instructionSet: string, bytes: Uint8Array, grow: (needed: number) => number): KernelExports;
}

const PAGE_BYTES = 65536;

const loadAddon = (): Addon | undefined => host.loadAddon('subbands') as Addon | undefined;

/** The kernels that can run here, the fastest first. */
export function availableKernels(): string[] {
  return [...(loadAddon()?.instructionSets ?? []), 'wasm'];
}

/** The one that IWT_KERNEL names, or else the fastest. */
export function chosenKernel(): string {
  const available = availableKernels();
  const wanted = globalThis.process?.env.IWT_KERNEL || available[0];
  if (available.includes(wanted)) return wanted;
  throw new IwtError(
    'invalid-option',
    `IWT_KERNEL is ${JSON.stringify(wanted)}, but this installation can run only ${available.join(', ')}`,
  );
}

export function createNativeKernel(addon: Addon, instructionSet: string, memory: WebAssembly.Memory): Kernel {
  const exports = addon.instantiate(instructionSet, new Uint8Array(memory.buffer), (needed) => {
    memory.grow(Math.max(0, Math.ceil((needed - memory.buffer.byteLength) / PAGE_BYTES)));
    return memory.buffer.byteLength;
  });
  return { ...exports, memory };
}

/** A kernel with fresh memory, or a second view of another thread's. */
export function createKernel(memory = createSharedMemory(), name = chosenKernel()): Kernel {
  const addon = name !== 'wasm' && loadAddon();
  if (addon) return createNativeKernel(addon, name, memory);
  const { exports } = new WebAssembly.Instance(kernelModule('subbands'), { env: { memory } });
  return { ...(exports as unknown as KernelExports), memory };
}
