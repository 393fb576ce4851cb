// Real-valued steps that change some of the samples of a plane from their neighbours.
import { mirror } from '../../wavelet/extension.js';
import type { Direction } from '../../wavelet/stencil.js';
import type { RealPlane, Size } from './decomposition.js';

export interface Neighbour {
  across: number;
  down: number;
  weight: number;
}

export type Selector = (x: number, y: number) => boolean;

/** Half of a level: the samples that stay low, those that become details, and how a neighbourhood lies among them. */
export interface Stage {
  isLow: Selector;
  isDetail: Selector;
  orient(neighbour: Neighbour): Neighbour;
}

/** A chequerboard, and then one at 45 degrees among its low samples. */
export const QUINCUNX_STAGES: Stage[] = [
  { isLow: (x, y) => ((x + y) & 1) === 0, isDetail: (x, y) => ((x + y) & 1) === 1, orient: (same) => same },
  {
    isLow: (x, y) => ((x | y) & 1) === 0,
    isDetail: (x, y) => (x & y & 1) === 1,
    orient: ({ across, down, weight }) => ({ across: across + down, down: across - down, weight }),
  },
];

/** A neighbour at each offset and at its opposite. */
export function pairs(weight: number, ...offsets: [across: number, down: number][]): Neighbour[] {
  return offsets.flatMap(([across, down]) => [
    { across, down, weight },
    { across: -across, down: -down, weight },
  ]);
}

export const AXIAL = pairs(1, [1, 0], [0, 1]);

/** Along a side of one sample, a mirrored neighbour could be the sample itself. */
export function within({ width, height }: Size, neighbours: Neighbour[]): Neighbour[] {
  return neighbours.filter(({ across, down }) => (across === 0 || width > 1) && (down === 0 || height > 1));
}

export function weigh(weights: readonly number[], values: readonly number[]): number {
  return weights.reduce((sum, weight, index) => sum + weight * values[index], 0);
}

/** Replaces each chosen sample by a function of it and its mirrored neighbours. */
export function visit(
  { width, height, data }: RealPlane,
  neighbours: Neighbour[],
  isChosen: Selector,
  change: (sample: number, around: number[]) => number,
): void {
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (!isChosen(x, y)) continue;
      const around = neighbours.map(
        ({ across, down }) => data[mirror(y + down, height) * width + mirror(x + across, width)],
      );
      data[y * width + x] = change(data[y * width + x], around);
    }
  }
}

/** Adds `share` times the mean of the neighbours that the plane has to each chosen sample, or undoes that. */
export function addMean(
  plane: RealPlane,
  neighbours: Neighbour[],
  isChosen: Selector,
  share: number,
  direction: Direction,
): void {
  const present = within(plane, neighbours);
  const weights = present.map(() => share / present.length);
  visit(plane, present, isChosen, (sample, around) => sample + direction * weigh(weights, around));
}
