// The subband models. Every number here is part of the format.

/** How many of the nearest known samples a channel's model looks at. */
export interface Reach {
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
  /** The linear predictor takes at most this many value taps, nearest first. */
  linearTaps: number;
  /** Its fit observes one sample in `spacing`, is solved every `interval` observations, then fades to `retention`. */
  fit: { spacing: number; interval: number; retention: number };
  /** Without a network, adaptive histograms code the linear predictor's residuals. */
  network?: NetworkShape;
}

export const MODELS = {
  fast: {
    reach: {
      alone: { own: [23, 12], earlier: [], later: [] },
      first: { own: [23, 12], earlier: [], later: [] },
      second: { own: [14, 8], earlier: [[13, 5]], later: [] },
      later: {
        own: [13, 8],
        earlier: [
          [9, 1],
          [9, 5],
        ],
        later: [],
      },
    },
    linearTaps: 31,
    fit: { spacing: 11, interval: 512, retention: 0.8 },
  },
  balanced: {
    reach: {
      alone: { own: [32, 20], earlier: [], later: [] },
      first: {
        own: [24, 12],
        earlier: [],
        later: [
          [6, 2],
          [6, 2],
        ],
      },
      second: { own: [16, 12], earlier: [[13, 5]], later: [[4, 2]] },
      later: {
        own: [14, 10],
        earlier: [
          [9, 5],
          [9, 5],
        ],
        later: [],
      },
    },
    linearTaps: 39,
    fit: { spacing: 7, interval: 256, retention: 0.85 },
    network: {
      weights: 'balanced-1.bin',
      hidden: [32, 16],
      components: 3,
      earlyRate: 0.003,
      lateRate: 0.001,
    },
  },
  max: {
    reach: {
      alone: { own: [60, 40], earlier: [], later: [] },
      first: {
        own: [44, 24],
        earlier: [],
        later: [
          [12, 4],
          [12, 4],
        ],
      },
      second: { own: [32, 20], earlier: [[25, 13]], later: [[8, 2]] },
      later: {
        own: [24, 16],
        earlier: [
          [21, 9],
          [21, 9],
        ],
        later: [],
      },
    },
    linearTaps: 63,
    fit: { spacing: 1, interval: 256, retention: 0.9 },
    network: { weights: 'max-1.bin', hidden: [96, 48], components: 5, earlyRate: 0.002, lateRate: 0.0005 },
  },
} as const satisfies Record<string, Model>;

export function roleOf(channel: number, channels: number): Role {
  if (channel === 0) return channels < 3 ? 'alone' : 'first';
  return channel === 1 ? 'second' : 'later';
}
