// Measurements as the rows that `stats` prints. The fields of a row are those of `--json`.
import type { Coding } from '../codec/codings.js';
import type { Effort } from '../codec/options.js';
import type { CodedFile } from './coded-file.js';
import type { LuminanceError } from './luminance.js';
import type { Analysis, Setup, Subband } from './measure.js';
import { meanCurve, type RatePoint } from './rates/curve.js';
import type { Subject } from './subject.js';

export interface Row {
  file: string;
  /** This row is the mean over all the images, and its `file` is "mean". */
  mean: boolean;
  bank: string;
  color: string;
  /** Null in a mean row if the images differ. */
  levels: number | null;
  effort: Effort;
  entropy: number;
  /** These three are null for a stats-only transform. */
  bpp: number | null;
  bytes: number | null;
  seconds: number | null;
  /** No other row of the image has a smaller file. Only the first of equals is marked. */
  best: boolean;
  /** What the codec decided by itself: the ways of coding, most used first, then the reductions. */
  choices: string[];
  luminanceError?: LuminanceError;
  /** One for each of `--rates`. */
  rates?: RatePoint[];
  subbands?: Subband[];
}

function describeChoices(codings: Coding[], isAuto: boolean): string[] {
  const methods = codings.flatMap(({ method, bank }) => {
    if (method !== 'wavelet') return method;
    return isAuto && bank ? bank : [];
  });
  return [...new Set([...methods, ...codings.flatMap(({ reductions }) => reductions)])];
}

export function toRow(
  labels: Pick<Row, 'file' | 'bank' | 'effort'>,
  { pixels, scaled }: Subject,
  setup: Setup,
  { entropy, luminanceError, rates }: Analysis,
  coded?: CodedFile,
): Row {
  return {
    file: labels.file,
    mean: false,
    bank: labels.bank,
    color: setup.color.name,
    levels: setup.levels,
    effort: labels.effort,
    entropy,
    bpp: coded ? (8 * coded.bytes) / pixels : null,
    bytes: coded?.bytes ?? null,
    seconds: coded?.seconds ?? null,
    best: false,
    choices: [
      ...describeChoices(coded?.codings ?? [], labels.bank === 'auto'),
      ...(scaled ? ['analysed at 16 bits'] : []),
    ],
    luminanceError,
    rates,
  };
}

/** Smallest file first; stats-only rows last, by their entropy. */
export function byRank(first: Row, second: Row): number {
  if (first.bpp === null && second.bpp === null) return first.entropy - second.entropy;
  return (first.bpp ?? Number.POSITIVE_INFINITY) - (second.bpp ?? Number.POSITIVE_INFINITY);
}

export function markBest(rows: Row[]): void {
  const [best] = rows.filter(({ bpp }) => bpp !== null).sort(byRank);
  if (best) best.best = true;
}

/** The mean of one variant's rows, each image counting alike. `color` names the transform that was asked for. */
export function meanRow(rows: Row[], color: string): Row {
  const average = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length;
  const mean = (field: 'bpp' | 'bytes' | 'seconds'): number | null =>
    rows[0][field] === null ? null : average(rows.map((row) => row[field] ?? 0));
  const isShared = (field: 'color' | 'levels'): boolean => rows.every((row) => row[field] === rows[0][field]);
  const errors = rows.flatMap((row) => row.luminanceError ?? []);
  const peak = errors.reduce((most, error) => Math.max(most, error.peak), 0);
  return {
    file: 'mean',
    mean: true,
    bank: rows[0].bank,
    color: isShared('color') ? rows[0].color : color,
    levels: isShared('levels') ? rows[0].levels : null,
    effort: rows[0].effort,
    entropy: average(rows.map((row) => row.entropy)),
    bpp: mean('bpp'),
    bytes: mean('bytes'),
    seconds: mean('seconds'),
    best: false,
    choices: [],
    luminanceError:
      errors.length > 0 ? { mean: average(errors.map((error) => error.mean)), peak } : undefined,
    rates: rows[0].rates && meanCurve(rows.map((row) => row.rates ?? [])),
  };
}
