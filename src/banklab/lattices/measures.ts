import { laurent, type Symmetry, sum, symmetry } from '../laurent.js';
import { CORRELATION, variance } from '../measures.js';
import { analysisKernels, type LatticeBank, synthesisKernels } from './bank.js';
import { type Kernel, kernelOf, tapsOf } from './kernel.js';

export interface ChannelReport {
  width: number;
  height: number;
  /** About the middle. */
  symmetry: Symmetry;
  dcGain: number;
}

export function describeChannels(bank: LatticeBank): ChannelReport[] {
  return analysisKernels(bank).map((padded) => {
    const { width, weights } = kernelOf(tapsOf(padded));
    return {
      width,
      height: weights.length / width,
      // Row by row, half a turn is a reversal.
      symmetry: symmetry(laurent([...weights])),
      dcGain: Math.abs(sum([...weights])),
    };
  });
}

/** In dB, for one split into channels. In two dimensions the correlation falls with the distance alone. */
export function latticeCodingGain(bank: Omit<LatticeBank, 'name'>): number {
  const [analysis, synthesis] = [analysisKernels(bank), synthesisKernels(bank)];
  const losses = analysis.map((kernel, channel) =>
    Math.log10(
      outputVariance(kernel) * synthesis[channel].weights.reduce((energy, weight) => energy + weight ** 2, 0),
    ),
  );
  return (-10 * sum(losses)) / losses.length;
}

function outputVariance(kernel: Kernel): number {
  if (kernel.weights.length === kernel.width) return variance(kernel.weights);
  const taps = tapsOf(kernel);
  return sum(
    taps.map((a) =>
      sum(
        taps.map(
          (b) => a.weight * b.weight * CORRELATION ** Math.hypot(a.across - b.across, a.down - b.down),
        ),
      ),
    ),
  );
}
