// Models 1 to 3. Every number here is part of the format.
import type { Model } from './models.js';

export const FAST_1: Model = {
  reach: {
    alone: { linear: 23, own: [23, 10], earlier: [], later: [] },
    first: { linear: 15, own: [15, 8], earlier: [], later: [] },
    second: { linear: 19, own: [10, 6], earlier: [[9, 5]], later: [] },
    later: {
      linear: 19,
      own: [9, 6],
      earlier: [
        [5, 1],
        [5, 5],
      ],
      later: [],
    },
  },
  fit: { spacing: 11, interval: 256, retention: 0.6 },
};

export const BALANCED_1: Model = {
  reach: {
    alone: { linear: 27, own: [28, 16], earlier: [], later: [] },
    first: {
      linear: 15,
      own: [22, 10],
      earlier: [],
      later: [
        [2, 0],
        [2, 0],
      ],
    },
    second: { linear: 15, own: [12, 8], earlier: [[9, 5]], later: [[2, 0]] },
    later: {
      linear: 15,
      own: [12, 8],
      earlier: [
        [7, 5],
        [7, 5],
      ],
      later: [],
    },
  },
  fit: { spacing: 11, interval: 256, retention: 0.85 },
  network: {
    weights: 'balanced-1.bin',
    families: ['image', 'lifted'],
    hidden: [16, 16],
    components: 3,
    gain: 0.2,
    earlyRate: 0.004,
    lateRate: 0.0015,
  },
};

export const MAX_1: Model = {
  reach: {
    alone: { linear: 43, own: [56, 36], earlier: [], later: [] },
    first: {
      linear: 31,
      own: [44, 24],
      earlier: [],
      later: [
        [10, 2],
        [10, 2],
      ],
    },
    second: { linear: 31, own: [32, 20], earlier: [[21, 13]], later: [[4, 2]] },
    later: {
      linear: 31,
      own: [24, 16],
      earlier: [
        [21, 9],
        [21, 9],
      ],
      later: [],
    },
  },
  fit: { spacing: 3, interval: 256, retention: 0.9 },
  network: {
    weights: 'max-1.bin',
    families: ['image', 'lifted'],
    hidden: [80, 32, 32],
    components: 5,
    gain: 0.2,
    earlyRate: 0.002,
    lateRate: 0.0006,
  },
};
