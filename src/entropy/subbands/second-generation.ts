// Models 4 to 6. Every number here but `mostCoders` is part of the format.
import { LANES } from './layout.js';
import type { ContextTap, Model, Pool } from './models.js';

/** How steep the image is in each direction, which no few units could work out from single taps. */
const slopes = (from: number, to: number): Pool[] =>
  (['across', 'down', 'falling', 'rising'] as const).map((direction) => [direction, 0, from, to]);

const axes = (channel: number): Pool[] => [
  ['across', channel, 0, 4],
  ['down', channel, 0, 4],
];

const residuals = (channel: number, from: number, to: number): Pool => ['residuals', channel, from, to];

/** Some channels of one pixel. */
const at = (neighbor: number, ...channels: number[]): ContextTap[] =>
  channels.map((channel) => [channel, neighbor]);

export const FAST_2: Model = {
  reach: {
    alone: { linear: 23, own: [23, 10], earlier: [], later: [] },
    first: { linear: 15, own: [15, 10], earlier: [], later: [] },
    second: { linear: 19, own: [10, 8], earlier: [[9, 1]], later: [] },
    later: {
      linear: 19,
      own: [9, 8],
      earlier: [
        [5, 1],
        [5, 1],
      ],
      later: [],
    },
  },
  fit: { spacing: 13, interval: 64, retention: 0.88 },
  // Tokens are decoded one by one, and the processor overlaps no more of them.
  parted: { mostCoders: 4 },
};

const BALANCED_CHROMA_POOLS = [residuals(0, 4, 14), ...axes(0), residuals(-1, 1, 9)];

export const BALANCED_2: Model = {
  reach: {
    alone: {
      linear: 27,
      own: [28, 10],
      earlier: [],
      later: [],
      pools: [residuals(0, 2, 8), residuals(0, 8, 24), ...slopes(0, 3), ...slopes(3, 9)],
      contexts: [[]],
    },
    first: {
      linear: 15,
      own: [17, 6],
      earlier: [],
      later: [
        [2, 0],
        [2, 0],
      ],
      pools: [residuals(0, 4, 14), ...slopes(0, 4)],
      contexts: [[]],
    },
    second: {
      linear: 15,
      own: [10, 4],
      earlier: [[9, 3]],
      later: [[2, 0]],
      pools: BALANCED_CHROMA_POOLS,
      contexts: [at(0, -1)],
    },
    later: {
      linear: 15,
      own: [10, 4],
      earlier: [
        [5, 1],
        [5, 3],
      ],
      later: [],
      pools: BALANCED_CHROMA_POOLS,
      contexts: [at(0, -1), at(0, -1, -2)],
    },
  },
  fit: { spacing: 23, interval: 128, retention: 0.85 },
  network: {
    weights: 'balanced-2.bin',
    families: ['image', 'lifted', 'bands'],
    hidden: [32],
    components: 3,
    gain: 0.4,
    earlyRate: 0.002,
    lateRate: 0.0012,
    // A grey pixel is a third of the work of a colour one, which leaves time to learn from every run.
    deepSpacing: { first: 2, second: 2, later: 2 },
  },
  memory: { bits: 18, leastSaving: 0.002 },
  parted: { mostCoders: LANES },
};

const MAX_POOLS = [residuals(0, 6, 20), residuals(0, 20, 44), ...slopes(0, 3), ...slopes(3, 12)];
const MAX_CHROMA_POOLS = [...MAX_POOLS, residuals(-1, 1, 9), ...axes(-1)];

export const MAX_2: Model = {
  reach: {
    alone: {
      linear: 43,
      own: [58, 28],
      earlier: [],
      later: [],
      pools: MAX_POOLS,
      contexts: [[], at(1, 0), at(2, 0), [...at(1, 0), ...at(2, 0)]],
    },
    first: {
      linear: 31,
      own: [44, 18],
      earlier: [],
      later: [
        [10, 2],
        [10, 2],
      ],
      pools: MAX_POOLS,
      contexts: [[], at(1, 0), at(1, 0, 1, 2)],
    },
    second: {
      linear: 31,
      own: [30, 14],
      earlier: [[21, 10]],
      later: [[6, 2]],
      pools: MAX_CHROMA_POOLS,
      contexts: [[], at(0, -1), at(1, 0, 1), at(2, 0, 1), [...at(1, 0, 1), ...at(2, 0, 1)]],
    },
    later: {
      linear: 31,
      own: [24, 11],
      earlier: [
        [13, 5],
        [21, 9],
      ],
      later: [],
      pools: MAX_CHROMA_POOLS,
      contexts: [
        at(0, -1),
        at(0, -1, -2),
        [...at(0, -1), ...at(1, -1, 0)],
        [...at(0, -1), ...at(2, -1, 0)],
        [...at(0, -1), ...at(1, -1, 0), ...at(2, -1, 0)],
      ],
    },
  },
  fit: { spacing: 5, interval: 256, retention: 0.9 },
  network: {
    weights: 'max-2.bin',
    families: ['image', 'lifted', 'bands'],
    hidden: [96, 32, 32],
    components: 5,
    gain: 0.4,
    earlyRate: 0.001,
    lateRate: 0.0006,
  },
  memory: { bits: 20, leastSaving: 0 },
  // Its time goes to the network, so more coders would only cost bytes.
  parted: { mostCoders: 8 },
};
