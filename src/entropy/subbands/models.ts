// What a subband model is made of. The models themselves are in first-generation.ts and second-generation.ts.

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
  /** With these, the network also follows trends. */
  pools?: Pool[];
  /** Of the memory of values. Each lists the samples that it hashes. */
  contexts?: ContextTap[][];
}

/**
 * One input of the network: the mean size of some residuals, or of the steps between known samples in one
 * direction. They are counted from the nearest, in the channel that lies `channel` after the coded one.
 */
export type Pool = [of: 'residuals' | Direction, channel: number, from: number, to: number];
export type Direction = 'across' | 'down' | 'falling' | 'rising';

/** Neighbour 0 is the pixel itself, 1 the nearest that is known in the coded channel, and so on. */
export type ContextTap = [channel: number, neighbor: number];

/** A channel is alone (or the grey of grey and alpha), or the first, the second or a later one of several. */
export const ROLES = ['alone', 'first', 'second', 'later'] as const;
export type Role = (typeof ROLES)[number];

/** What a level holds: an image's samples, coefficients of a lifted bank, or bands or frames without a colour transform. */
export type Family = 'image' | 'lifted' | 'bands';

export interface NetworkShape {
  /** The file in ../weights that holds the trained starting weights. */
  weights: string;
  /** Each has networks of its own, in this order. Those of `image` stand in for the missing ones. */
  families: Family[];
  hidden: number[];
  components: number;
  /** Differences of up to 1 / gain units reach the network undistorted. */
  gain: number;
  earlyRate: number;
  lateRate: number;
  /** Once a network has settled, its layers but the last learn from one run in this many; by default 1. */
  deepSpacing?: Partial<Record<Role, number>>;
}

export interface Model {
  reach: Record<Role, Reach>;
  /** The linear predictor's fit observes one sample in `spacing`, is solved every `interval` observations, then fades to `retention`. */
  fit: { spacing: number; interval: number; retention: number };
  /** Without a network, adaptive histograms code the linear predictor's residuals. */
  network?: NetworkShape;
  /** A channel's table has at most 2^bits rows. The memory rests where it saves less than 2 * `leastSaving` nats a sample. */
  memory?: { bits: number; leastSaving: number };
  /** The streams of its levels have parts, for several range coders. */
  parted?: { mostCoders: number };
}

export function roleOf(channel: number, channels: number): Role {
  if (channel === 0) return channels < 3 ? 'alone' : 'first';
  return channel === 1 ? 'second' : 'later';
}
