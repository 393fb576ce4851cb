// Lifting on lattices other than the even and odd samples of a line (Zhang's thesis, chapters 4 and 7). No file can
// hold these banks.
import type { Rounding } from '../../base/rounding.js';
import { range } from '../lists.js';
import { IMPULSE, IN_PLACE, type Kernel, superpose, type Tap } from './kernel.js';

/** The samples of a line dealt out in turn to this many channels, or the two colours of a chequerboard. */
export type Lattice = number | 'quincunx';

export const MAX_CHANNELS = 16;

/** Adds the rounded sum of taps, all on other channels, to each sample of one channel. */
export interface LatticeStep {
  target: number;
  taps: Tap[];
  rounding: Rounding;
}

/** Channel 0 becomes the low band. */
export interface LatticeBank {
  name: string;
  lattice: Lattice;
  steps: LatticeStep[];
}

export const channelCount = (lattice: Lattice): number => (lattice === 'quincunx' ? 2 : lattice);

/** The channel that a tap reads. On either lattice, channel k has a sample at (k, 0). */
export function sourceOf(lattice: Lattice, target: number, { across, down }: Tap): number {
  const count = channelCount(lattice);
  return (((target + across + down) % count) + count) % count;
}

export const nearestStep = (target: number, taps: Tap[]): LatticeStep => ({
  target,
  taps,
  rounding: 'bfloor',
});

/** The four nearest samples of a chequerboard. */
export const cross = (alongRow: number, alongColumn = alongRow): Tap[] =>
  [-1, 1].flatMap((side) => [
    { across: side, down: 0, weight: alongRow },
    { across: 0, down: side, weight: alongColumn },
  ]);

/** The codec's bank of this name, in the lab's terms. */
export const RED_BLACK: LatticeBank = {
  name: 'red-black',
  lattice: 'quincunx',
  steps: [{ target: 1, taps: cross(-1 / 4), rounding: 'bceil' }, nearestStep(0, cross(1 / 8))],
};

/** For each channel, the weights that make a coefficient of the samples around it. */
export function analysisKernels({ lattice, steps }: Omit<LatticeBank, 'name'>): Kernel[] {
  const kernels = range(channelCount(lattice)).map(() => IMPULSE);
  for (const { target, taps } of steps) {
    const added = taps.map((tap) => [tap, kernels[sourceOf(lattice, target, tap)]] as const);
    kernels[target] = superpose([[IN_PLACE, kernels[target]], ...added]);
  }
  return kernels;
}

/** For each channel, what a coefficient of 1 adds to the samples around it. */
export function synthesisKernels({ lattice, steps }: Omit<LatticeBank, 'name'>): Kernel[] {
  const kernels = range(channelCount(lattice)).map(() => IMPULSE);
  for (const { target, taps } of steps) {
    for (const tap of taps) {
      const source = sourceOf(lattice, target, tap);
      const back = { across: -tap.across, down: -tap.down, weight: -tap.weight };
      kernels[source] = superpose([
        [IN_PLACE, kernels[source]],
        [back, kernels[target]],
      ]);
    }
  }
  return kernels;
}
