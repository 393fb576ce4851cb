// Runs the kernel in kernel/deflate a segment at a time. Calls and outcomes are plain data, so that it can run in a worker.
import { kernelModule } from '../../platform/assets.js';

/** What a segment's last step and the search beyond it may need: a stored block, or the index that is built ahead. */
const TEXT_MARGIN = 2 ** 16 + 2 ** 13;

export type DeflateCall =
  /** Begins a stream. A segment ends once its steps have done `work`. With `forgets`, the model starts afresh. */
  | { encodes: boolean; forgets: boolean; habits: number[]; work: number }
  /** Codes a segment. The encoder's input is more of the stream, and the decoder's is the segment. */
  | { text: Uint8Array; input: Uint8Array };

export interface DeflateOutcome {
  /** The encoder's is the segment, and the decoder's more of the stream. Absent if the input was not sound. */
  output?: Uint8Array;
  ended: boolean;
  /** The next call brings so much text, or all that is left, and likewise for the encoder's input. */
  textWanted: number;
  inputRoom: number;
  /** What the stream's tokens have shown so far. */
  seen: { tokens: number; shortest: number; farthest: number };
}

type Globals =
  | 'DEFLATED'
  | 'DEFLATED_BYTES'
  | 'SEGMENT'
  | 'SEGMENT_BYTES'
  | 'tokenCount'
  | 'shortestSeen'
  | 'farthestSeen';

interface Exports extends Record<Globals, WebAssembly.Global> {
  memory: WebAssembly.Memory;
  startModel(encodes: boolean): void;
  startStream(...habits: number[]): void;
  extendText(count: number): number;
  textAhead(): number;
  deflatedBytes(): number;
  dropDeflated(end: number): void;
  codeSegment(work: number, length: number): number;
  streamEnded(): boolean;
}

export class DeflateKernel {
  private readonly kernel = new WebAssembly.Instance(kernelModule('deflate')).exports as unknown as Exports;
  private readonly memory = new Uint8Array(this.kernel.memory.buffer);
  private encodes = false;
  private work = 0;
  /** Bytes of the stream that the encoder has been given and has not read. */
  private held = 0;

  run(call: DeflateCall): DeflateOutcome {
    const { kernel } = this;
    if ('habits' in call) {
      [this.encodes, this.work, this.held] = [call.encodes, call.work, 0];
      if (call.forgets) kernel.startModel(call.encodes);
      kernel.startStream(...call.habits);
      return this.outcome(new Uint8Array(0));
    }
    this.memory.set(call.text, kernel.extendText(call.text.length));
    const output = this.encodes ? this.encode(call.input) : this.decode(call.input);
    return this.outcome(kernel.streamEnded() && kernel.textAhead() > 0 ? undefined : output);
  }

  private encode(more: Uint8Array): Uint8Array | undefined {
    const { kernel, memory } = this;
    memory.set(more, kernel.DEFLATED.value + this.held);
    const filled = this.held + more.length;
    const length = kernel.codeSegment(this.work, 0);
    this.held = filled - kernel.deflatedBytes();
    if (length < 0 || this.held < 0) return undefined;
    kernel.dropDeflated(filled);
    return memory.slice(kernel.SEGMENT.value, kernel.SEGMENT.value + length);
  }

  private decode(segment: Uint8Array): Uint8Array | undefined {
    const { kernel, memory } = this;
    memory.set(segment, kernel.SEGMENT.value);
    if (kernel.codeSegment(this.work, segment.length) < 0) return undefined;
    const written = memory.slice(kernel.DEFLATED.value, kernel.DEFLATED.value + kernel.deflatedBytes());
    // The last byte may be only begun.
    kernel.dropDeflated(written.length + 1);
    return written;
  }

  private outcome(output?: Uint8Array): DeflateOutcome {
    const { kernel } = this;
    return {
      output,
      ended: Boolean(kernel.streamEnded()),
      textWanted: this.work + TEXT_MARGIN - kernel.textAhead(),
      inputRoom: this.encodes ? kernel.DEFLATED_BYTES.value - this.held : kernel.SEGMENT_BYTES.value,
      seen: {
        tokens: kernel.tokenCount.value,
        shortest: kernel.shortestSeen.value,
        farthest: kernel.farthestSeen.value,
      },
    };
  }
}
