// The subband models. Every number here is part of the format.

/** How many of the nearest known samples a channel's model looks at. */
export interface Reach {
  /** The linear predictor takes this many of all the values, nearest first; a network takes them all. */
  linear: number;
  /** Values and residuals of the channel itself. */
  own: [values: number, residuals: number];
  /** The same of the channels before it, the nearest channel last. */
  earlier: [values: number, residuals: number][];
  /** The same of the channels after it, whose present band is not yet known. */
  later: [values: number, residuals: number][];
}

/** A channel is alone (or the grey of grey and alpha), or the first, the second or a later one of several. */
export const ROLES = ['alone', 'first', 'second', 'later'] as const;
export type Role = (typeof ROLES)[number];

export interface NetworkShape {
  /** The file in ../weights that holds the trained starting weights. */
  weights: string;
  hidden: number[];
  components: number;
  earlyRate: number;
  lateRate: number;
}

export interface Model {
  reach: Record<Role, Reach>;
  /** The linear predictor's fit observes one sample in `spacing`, is solved every `interval` observations, then fades to `retention`. */
  fit: { spacing: number; interval: number; retention: number };
  /** Without a network, adaptive histograms code the linear predictor's residuals. */
  network?: NetworkShape;
}

export const MODELS = {
  fast: {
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
  },
  balanced: {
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
      hidden: [16, 16],
      components: 3,
      earlyRate: 0.004,
      lateRate: 0.0015,
    },
  },
  max: {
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
      hidden: [80, 32, 32],
      components: 5,
      earlyRate: 0.002,
      lateRate: 0.0006,
    },
  },
} as const satisfies Record<string, Model>;

export function roleOf(channel: number, channels: number): Role {
  if (channel === 0) return channels < 3 ? 'alone' : 'first';
  return channel === 1 ? 'second' : 'later';
}
