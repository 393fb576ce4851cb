// Linear-phase banks whose weights are optimised, after Zhang's thesis, 4.3 and 7.3.2. Whatever the weights, the steps
// reconstruct, keep the filters symmetric, and leave a flat image no details.
import { sum } from '../laurent.js';
import { range, tabulate } from '../lists.js';
import { cross, type Lattice, type LatticeBank, type LatticeStep, nearestStep } from './bank.js';
import type { Tap } from './kernel.js';
import { latticeCodingGain } from './measures.js';
import { minimize } from './minimize.js';

const WEIGHT_BITS = 10;
const FREQUENCY_POINTS = 24;

const dyadic = (weight: number): number => Math.round(weight * 2 ** WEIGHT_BITS) / 2 ** WEIGHT_BITS + 0;

export function designLattice(lattice: Lattice, sections: number): LatticeBank {
  const steps = lattice === 'quincunx' ? designQuincunx(sections) : designChannels(lattice, sections);
  return {
    name: `${lattice === 'quincunx' ? lattice : `${lattice}-channel`} by design`,
    lattice,
    steps: steps
      .map((step) => ({ ...step, taps: step.taps.filter(({ weight }) => weight !== 0) }))
      .filter(({ taps }) => taps.length > 0),
  };
}

function designChannels(channels: number, sections: number): LatticeStep[] {
  const cost = (weights: number[]): number =>
    -latticeCodingGain({ lattice: channels, steps: channelSteps(channels, sections, weights) });
  const start = range(sections * channels * (channels - 1)).fill(0);
  return channelSteps(channels, sections, minimize(cost, start).map(dyadic));
}

/**
 * Means and differences about the middle of a block make the first half of the channels symmetric and the rest
 * antisymmetric. In each section every channel then gains a multiple of each one of its kind, and of the slope of each
 * of the other kind. Only channel 0 carries the DC, so no other takes a multiple of it.
 */
function channelSteps(channels: number, sections: number, weights: readonly number[]): LatticeStep[] {
  const isSymmetric = (channel: number): boolean => 2 * channel < channels;
  const tap = (target: number, source: number, weight: number, block = 0): Tap => ({
    across: channels * block + source - target,
    down: 0,
    weight,
  });
  const steps = range(channels >> 1).flatMap((near) => {
    const far = channels - 1 - near;
    return [nearestStep(far, [tap(far, near, -1)]), nearestStep(near, [tap(near, far, 1 / 2)])];
  });
  for (let channel = 1; isSymmetric(channel); channel++)
    steps.push(nearestStep(channel, [tap(channel, 0, -1)]));
  let next = 0;
  for (const target of range(sections).flatMap(() => range(channels).reverse())) {
    const taps = range(channels).flatMap((source) => {
      if (source === target) return [];
      const weight = weights[next++];
      if (isSymmetric(source) !== isSymmetric(target))
        return [tap(target, source, weight, 1), tap(target, source, -weight, -1)];
      return source === 0 ? [] : [tap(target, source, weight)];
    });
    steps.push(nearestStep(target, taps));
  }
  return steps;
}

/** Unequal weights along rows and columns are what the thesis adds to McClellan's transform. */
function designQuincunx(sections: number): LatticeStep[] {
  const cost = (weights: number[]): number => diamondError(crossSteps(weights));
  // From red-black, with a slight skew so that the search can leave its symmetry.
  const start = range(2 * sections).flatMap((index) => [
    [-1 / 4, 1 / 8][index] ?? 0,
    index % 2 ? 0.01 : -0.01,
  ]);
  return crossSteps(minimize(cost, start).map(dyadic));
}

/** Predictions and updates in turn, each from a mean weight and a skew. The last two means put the zeros in place. */
export function crossSteps(weights: readonly number[]): LatticeStep[] {
  const count = weights.length / 2;
  // What a flat image and a chequerboard have become in each channel.
  const responses = [
    [1, 1],
    [1, -1],
  ];
  return range(count).map((index) => {
    const target = 1 - (index % 2);
    const stopped = responses[1 - target];
    const mean = index < count - 2 ? weights[2 * index] : -stopped[target] / (4 * stopped[1 - target]);
    for (const response of responses) response[target] += 4 * mean * response[1 - target];
    const skew = weights[2 * index + 1];
    return nearestStep(target, cross(mean + skew, mean - skew));
  });
}

/** The mean squared distance from a low-pass that keeps a diamond of frequencies, and a high-pass the rest, twice over. */
export function diamondError(steps: readonly LatticeStep[]): number {
  const frequency = (index: number): number => (Math.PI * (index + 0.5)) / FREQUENCY_POINTS;
  const errors = tabulate(FREQUENCY_POINTS, FREQUENCY_POINTS, (row, column) => {
    const [x, y] = [frequency(column), frequency(row)];
    const response = [1, 1];
    for (const { target, taps } of steps) {
      for (const { across, down, weight } of taps)
        response[target] += weight * Math.cos(across * x + down * y) * response[1 - target];
    }
    const passed = (1 + Math.sign(FREQUENCY_POINTS - 1 - row - column)) / 2;
    return (Math.abs(response[0]) - passed) ** 2 + (Math.abs(response[1]) / 2 - (1 - passed)) ** 2;
  });
  return sum(errors.flat()) / FREQUENCY_POINTS ** 2;
}
