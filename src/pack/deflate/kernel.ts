// Runs the kernel in entropy/kernel/deflate over one stream after another.
import { IwtError } from '../../errors.js';
import type { Seekable } from '../../io/seekable.js';
import { kernelModule } from '../../platform/assets.js';
import { HABIT_NAMES, type Habits } from './habits.js';

/** A segment ends once its steps have covered so much text, each block counting as 512 bytes more. */
const SEGMENT_WORK = 2 ** 18;
/** What a last step and the search beyond it may need: a stored block, or the index that is built ahead. */
const TEXT_MARGIN = 2 ** 16 + 2 ** 13;

interface Kernel {
  memory: WebAssembly.Memory;
  DEFLATED: WebAssembly.Global;
  DEFLATED_BYTES: WebAssembly.Global;
  SEGMENT: WebAssembly.Global;
  SEGMENT_BYTES: WebAssembly.Global;
  tokenCount: WebAssembly.Global;
  shortestSeen: WebAssembly.Global;
  farthestSeen: WebAssembly.Global;
  startModel(encodes: boolean): void;
  startStream(...habits: number[]): void;
  extendText(count: number): number;
  textAhead(): number;
  deflatedBytes(): number;
  dropDeflated(end: number): void;
  codeSegment(work: number, length: number): number;
  streamEnded(): boolean;
}

/** A folder of small files would otherwise pay for fresh memory with each. */
const spareKernels: Kernel[] = [];

/** What is learnt from one stream serves those that follow, in either direction. */
export class DeflateCoder {
  private readonly kernel: Kernel;
  private readonly memory: Uint8Array;

  constructor(direction: 'describe' | 'rebuild') {
    this.kernel =
      spareKernels.pop() ?? (new WebAssembly.Instance(kernelModule('deflate')).exports as unknown as Kernel);
    this.memory = new Uint8Array(this.kernel.memory.buffer);
    this.kernel.startModel(direction === 'describe');
  }

  /** The segments that rebuild `deflated`, a sound stream that inflates to `text`. Each holds until the next. */
  *describe(deflated: Seekable, text: Seekable, habits: Habits, work = SEGMENT_WORK): Generator<Uint8Array> {
    const { kernel, memory } = this;
    kernel.startStream(...HABIT_NAMES.map((name) => habits[name]));
    for (let textRead = 0, deflatedRead = 0, held = 0; !kernel.streamEnded(); ) {
      textRead += this.supply(text.readAt(textRead, this.textWanted(work)));
      const more = deflated.readAt(deflatedRead, kernel.DEFLATED_BYTES.value - held);
      memory.set(more, kernel.DEFLATED.value + held);
      deflatedRead += more.length;
      const filled = held + more.length;
      const length = kernel.codeSegment(work, 0);
      held = filled - kernel.deflatedBytes();
      if (length < 0 || held < 0) throw new IwtError('damaged', 'a Deflate stream cannot be described');
      kernel.dropDeflated(filled);
      yield memory.subarray(kernel.SEGMENT.value, kernel.SEGMENT.value + length);
    }
  }

  /** The stream. `readText` gives fewer bytes than it is asked for only at the end. */
  async *rebuild(
    readSegment: (mostBytes: number) => Promise<Uint8Array>,
    readText: (count: number) => Promise<Uint8Array>,
    habits: Habits,
  ): AsyncGenerator<Uint8Array> {
    const { kernel, memory } = this;
    const damaged = (): IwtError => new IwtError('damaged', 'the recipe does not fit a Deflate stream');
    kernel.startStream(...HABIT_NAMES.map((name) => habits[name]));
    while (!kernel.streamEnded()) {
      this.supply(await readText(this.textWanted(SEGMENT_WORK)));
      const segment = await readSegment(kernel.SEGMENT_BYTES.value);
      memory.set(segment, kernel.SEGMENT.value);
      if (kernel.codeSegment(SEGMENT_WORK, segment.length) < 0) throw damaged();
      const written = kernel.deflatedBytes();
      yield memory.slice(kernel.DEFLATED.value, kernel.DEFLATED.value + written);
      kernel.dropDeflated(written + 1);
    }
    if (kernel.textAhead() > 0) throw damaged();
  }

  /** What the tokens of the stream in hand have shown so far. */
  get seen(): { tokens: number; shortest: number; farthest: number } {
    const { tokenCount, shortestSeen, farthestSeen } = this.kernel;
    return { tokens: tokenCount.value, shortest: shortestSeen.value, farthest: farthestSeen.value };
  }

  close(): void {
    spareKernels.push(this.kernel);
  }

  private textWanted(work: number): number {
    return work + TEXT_MARGIN - this.kernel.textAhead();
  }

  private supply(text: Uint8Array): number {
    this.memory.set(text, this.kernel.extendText(text.length));
    return text.length;
  }
}
