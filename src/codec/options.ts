import { quote } from '../base/json-fields.js';
import { IwtError } from '../errors.js';
import type { Rectangle } from '../image.js';

export { MAX_LEVELS } from '../wavelet/bank.js';

export const EFFORTS = ['fast', 'balanced', 'max'] as const;
export type Effort = (typeof EFFORTS)[number];

export const MIN_TILE_EDGE = 16;
export const MAX_TILE_EDGE = 4096;

export interface RunOptions {
  /** How many threads may code at once. Default: all cores. The result never depends on it. */
  threads?: number;
  /** Images with more pixels are refused. Default: 2^30. */
  maxPixels?: number;
  /** Called now and then with the share of the work that is done, 0 to 1. */
  onProgress?: (share: number) => void;
  /** Once it aborts, the call rejects with its reason. */
  signal?: AbortSignal;
}

export interface EncodeOptions extends RunOptions {
  /** Default: `balanced`. */
  effort?: Effort;
  /** `auto` (the default), a bank's name, or a bank in its JSON form. */
  bank?: string | object;
  /** `auto` (the default), `rct`, `mrct`, `green`, `ycocg-r`, `none`, or a colour matrix in its JSON form. */
  color?: string | object;
  /** Wavelet levels, 0 to 16. Default: by the size and the content. */
  levels?: number;
  /** The edge of a tile in pixels, 16 to 4096. Default: by the size and the effort. */
  tile?: number;
}

export interface DecodeOptions extends RunOptions {
  /** Decode this page only, counted from 0. */
  page?: number;
  /** Shrink with a filter until neither edge is longer than this. */
  fit?: number;
  /** Decode at 1/2^reduce of the size. */
  reduce?: number;
  /** Decode this part only; given in pixels of the full-size image. */
  region?: Rectangle;
  /** Decode to luminance (and alpha, if there is any). */
  gray?: boolean;
  /** With this set, a cut or damaged file is salvaged, not refused, and each loss is reported here. */
  onDamage?: (loss: string) => void;
}

/** Refuses an option that is given and is no whole number from `least` to `most`. */
export function checkInteger(
  name: string,
  value: number | undefined,
  least: number,
  most = Number.MAX_SAFE_INTEGER,
): void {
  if (value === undefined || (Number.isInteger(value) && value >= least && value <= most)) return;
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new IwtError('invalid-option', `${name} must be a whole number ${range}, not ${quote(value)}`);
}

/** Refuses an option that is given and is no function. */
export function checkCallback(name: string, value: unknown): void {
  if (value && typeof value !== 'function')
    throw new IwtError('invalid-option', `${name} must be a function, not ${quote(value)}`);
}

/** Also throws the signal's reason, if it has aborted already. */
export function checkRunOptions({ threads, maxPixels, onProgress, signal }: RunOptions): void {
  checkInteger('threads', threads, 1);
  checkInteger('maxPixels', maxPixels, 1);
  checkCallback('onProgress', onProgress);
  if (signal !== undefined && typeof signal?.throwIfAborted !== 'function')
    throw new IwtError('invalid-option', `signal must be an AbortSignal, not ${quote(signal)}`);
  signal?.throwIfAborted();
}
