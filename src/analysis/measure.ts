// What one bank and one colour transform make of one file: the entropy of the bands, and rate against distortion.
import type { Effort } from '../codec/options.js';
import { type ColorTransform, estimateColor, NO_COLOR, resolveColor } from '../color/index.js';
import { ADAPTIVE_BANK } from '../wavelet/index.js';
import type { CodedFile } from './coded-file.js';
import { DEFAULT_LEVELS } from './coefficients.js';
import { codecBank, type Mode, resolveDecomposition } from './decompositions/catalog.js';
import { type Decomposition, toIntegers } from './decompositions/decomposition.js';
import { Histogram, type Summary } from './entropy.js';
import { analyze, bandsOf } from './levels.js';
import { formsMean, type LuminanceError, luminanceError } from './luminance.js';
import { type RatePoint, rateCurve } from './rates/curve.js';
import { colorPlanes, type Subject } from './subject.js';

/** Each is `auto`, a name or a JSON form, as in `EncodeOptions`; the bank may also be a stats-only one. */
export interface Variant extends Pick<Mode, 'real' | 'undecimated'> {
  bank: string | object;
  color: string | object;
}

/** The choices that `auto` and the defaults came to. */
export interface Setup {
  bank: string | object;
  transform: Decomposition;
  color: ColorTransform;
  levels: number;
}

export interface Subband extends Summary {
  channel: number;
  level: number;
  band: string;
  /** What the band takes in the file, if that can be told. The LL of channel 0 counts the LL of all. */
  bits: number | null;
}

export interface Analysis {
  /** Bits a pixel: the zero-order entropy of each band, weighted by its area. */
  entropy: number;
  luminanceError?: LuminanceError;
  subbands: Subband[];
  rates?: RatePoint[];
}

export function isEncodable(variant: Variant): boolean {
  return codecBank(variant.bank === 'auto' ? ADAPTIVE_BANK.name : variant.bank, variant) !== undefined;
}

/** False if no page has the channels that the transform takes. `none` is taken where a choice would be. */
export function takesColor({ pages }: Subject, color: string | object): boolean {
  const channels = (color !== 'auto' && resolveColor(color).matrix.length) || 3;
  return pages.some(({ leading }) => leading >= channels);
}

/** The levels at which all banks are compared: the most that the codec took. A missing file is a stats-only bank's. */
export function commonLevels(files: (CodedFile | undefined)[], wanted = DEFAULT_LEVELS): number {
  const coded = Math.max(0, ...files.map((file) => file?.codings[0]?.levels ?? 0));
  return coded === 0 && files.includes(undefined) ? wanted : coded;
}

/** Follows the coding of most of the file. If that is no wavelet, what is left is the bare samples. */
export function settle(subject: Subject, variant: Variant, levels: number, coded?: CodedFile): Setup {
  const coding = coded?.codings[0];
  const bank = variant.bank === 'auto' ? (coding?.bank ?? ADAPTIVE_BANK.name) : variant.bank;
  const chooseColor = (): ColorTransform => {
    if (!takesColor(subject, variant.color)) return NO_COLOR;
    if (variant.color !== 'auto') return resolveColor(variant.color);
    if (coding) return resolveColor(coding.color ?? NO_COLOR.name);
    const [{ planes }] = subject.pages.filter(({ leading }) => leading >= 3);
    return estimateColor(planes.slice(0, 3));
  };
  return {
    bank,
    transform: resolveDecomposition(bank, { ...variant, peak: subject.peak }),
    color: chooseColor(),
    levels: coding && coding.method !== 'wavelet' ? 0 : levels,
  };
}

/** Like bands of all the pages count as one. */
function measureSubbands({ pages }: Subject, { transform, color, levels }: Setup): Subband[] {
  const bands = new Map<
    string,
    { place: Pick<Subband, 'channel' | 'level' | 'band'>; histogram: Histogram }
  >();
  for (const page of pages) {
    for (const [channel, source] of colorPlanes(page, color).entries()) {
      for (const { level, name, plane } of bandsOf(analyze(transform, source, levels))) {
        const key = `${channel} ${level} ${name}`;
        const entry = bands.get(key) ?? { place: { channel, level, band: name }, histogram: new Histogram() };
        entry.histogram.add(toIntegers(plane));
        bands.set(key, entry);
      }
    }
  }
  return [...bands.values()].map(({ place, histogram }) => ({
    ...place,
    ...histogram.summary(),
    bits: null,
  }));
}

function measureLuminance({ pages }: Subject, color: ColorTransform): LuminanceError | undefined {
  const first = pages.find(({ page, leading }) => page.layout.startsWith('rgb') && leading >= 3);
  return first && formsMean(color) ? luminanceError(first.planes, colorPlanes(first, color)[0]) : undefined;
}

export function measure(
  subject: Subject,
  setup: Setup,
  lossy: { rates?: number[]; effort: Effort },
): Analysis {
  const subbands = measureSubbands(subject, setup);
  return {
    entropy: subbands.reduce((sum, { samples, entropy }) => sum + samples * entropy, 0) / subject.pixels,
    luminanceError: measureLuminance(subject, setup.color),
    subbands,
    rates: lossy.rates && rateCurve(subject, setup, lossy.rates, lossy.effort),
  };
}

/** The subbands with the lengths of their streams in the file. */
export function withBits(subbands: Subband[], coded?: CodedFile): Subband[] {
  return subbands.map((subband) => {
    const { channel, level, band } = subband;
    const match = coded?.bands.find(
      (other) => other.channel === channel && other.level === level && other.band === band,
    );
    return { ...subband, bits: match?.bits ?? null };
  });
}
