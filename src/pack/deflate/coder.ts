// Describes Deflate streams given their text, and rebuilds them.
import { startDeflateWorker } from '../../codec/threads/deflate-worker.js';
import { type DeflateCall, DeflateKernel, type DeflateOutcome } from '../../entropy/deflate/kernel.js';
import type { Seekable } from '../../io/seekable.js';
import { host } from '../../platform/index.js';
import { badRecipe, misfit } from '../steps.js';
import { HABIT_NAMES, type Habits } from './habits.js';

/** A segment ends once its steps have covered so much text, each block counting as 512 bytes more. */
const SEGMENT_WORK = 2 ** 18;

type Kernel = (call: DeflateCall) => DeflateOutcome | Promise<DeflateOutcome>;

/** A folder of small files would otherwise pay for fresh memory with each. */
const spareKernels: Kernel[] = [];

function startKernel(): Kernel {
  if (host.isolatesWorkers) return startDeflateWorker();
  const kernel = new DeflateKernel();
  return (call) => kernel.run(call);
}

/** It goes one way only. What it learns from one stream serves those that follow. */
export class DeflateCoder {
  private readonly kernel = spareKernels.pop() ?? startKernel();
  private isFresh = true;

  /** The segments that rebuild `deflated`, which is a sound stream and inflates to `text`. */
  async *describe(
    deflated: Seekable,
    text: Seekable,
    habits: Habits,
    work = SEGMENT_WORK,
  ): AsyncGenerator<{ segment: Uint8Array; seen: DeflateOutcome['seen'] }> {
    let [textRead, deflatedRead] = [0, 0];
    for (let last = await this.begin(true, habits, work); !last.ended; ) {
      const call = {
        text: text.readAt(textRead, last.textWanted),
        input: deflated.readAt(deflatedRead, last.inputRoom),
      };
      textRead += call.text.length;
      deflatedRead += call.input.length;
      last = await this.kernel(call);
      if (!last.output) throw misfit('a Deflate stream cannot be described');
      yield { segment: last.output, seen: last.seen };
    }
  }

  /** The stream. `readText` gives fewer bytes than it is asked for only at the end. */
  async *rebuild(
    readSegment: (mostBytes: number) => Promise<Uint8Array>,
    readText: (count: number) => Promise<Uint8Array>,
    habits: Habits,
  ): AsyncGenerator<Uint8Array> {
    for (let last = await this.begin(false, habits, SEGMENT_WORK); !last.ended; ) {
      last = await this.kernel({
        text: await readText(last.textWanted),
        input: await readSegment(last.inputRoom),
      });
      if (!last.output) throw badRecipe('a Deflate stream does not fit its text');
      yield last.output;
    }
  }

  close(): void {
    spareKernels.push(this.kernel);
  }

  private async begin(encodes: boolean, habits: Habits, work: number): Promise<DeflateOutcome> {
    const forgets = this.isFresh;
    this.isFresh = false;
    return this.kernel({ encodes, forgets, habits: HABIT_NAMES.map((name) => habits[name]), work });
  }
}
