// What one bank and one colour transform make of one image: the entropy of the bands, and a real file.

import type { Coding } from '../codec/codings.js';
import { encode } from '../codec/encode.js';
import { readInfo } from '../codec/info.js';
import { type BandBits, measureBands } from '../codec/measure.js';
import type { EncodeOptions } from '../codec/options.js';
import { asRaster, splitChannels } from '../codec/raster.js';
import { findReductions } from '../codec/reductions/choose.js';
import { applyReductions, keepsFirst } from '../codec/reductions/rules.js';
import { type ColorTransform, estimateColor, forwardColor, NO_COLOR, resolveColor } from '../color/index.js';
import type { Reductions } from '../container/reductions.js';
import type { Image, Plane } from '../image.js';
import { ADAPTIVE_BANK } from '../wavelet/index.js';
import { codecBank, resolveDecomposition } from './decompositions/catalog.js';
import { type Decomposition, toIntegers } from './decompositions/decomposition.js';
import { type Summary, summarize } from './entropy.js';
import { bandsOf, analyze as decompose } from './levels.js';
import { formsMean, type LuminanceError, luminanceError } from './luminance.js';

/** For a transform that the codec has no say in. */
const DEFAULT_LEVELS = 5;

/** An image with the channels that the codec would code: none that is constant or a copy of another. */
export interface Subject {
  image: Image;
  planes: Plane[];
  reductions: Reductions;
  /** By setup, since `auto` mostly comes to one that is also asked for by name. */
  analyses: Map<string, Analysis>;
}

/** Each is `auto`, a name or a JSON form, as in `EncodeOptions`; the bank may also be a stats-only one. */
export interface Variant {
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
  samples: number;
  /** What the band takes in the file, if that can be told. The LL of channel 0 counts the LL of all. */
  bits: number | null;
}

interface CodedFile {
  bytes: number;
  seconds: number;
  codings: Coding[];
  bands: BandBits[];
}

interface Analysis {
  /** Bits a pixel: the zero-order entropy of each band, weighted by its area. */
  entropy: number;
  luminanceError?: LuminanceError;
  subbands: Subband[];
}

export interface Measurement extends Analysis {
  setup: Setup;
  /** Absent for a stats-only transform. */
  coded?: CodedFile;
}

export function prepareSubject(image: Image): Subject {
  const channels = splitChannels(asRaster(image));
  const reductions = findReductions(channels, image.maxValue, { linearOnly: true });
  const planes = applyReductions(reductions, channels);
  return { image, planes, reductions, analyses: new Map() };
}

/** False if the image lacks a channel that the transform takes. */
export function takesColor({ reductions }: Subject, color: string | object): boolean {
  return keepsFirst(reductions, color === 'auto' ? 3 : resolveColor(color).matrix.length || 3);
}

/** Copies of the planes, after the colour transform. */
export function colorPlanes({ planes }: Subject, color: ColorTransform): Plane[] {
  const copies = planes.map((plane) => ({ ...plane, data: plane.data.slice() }));
  forwardColor(color, copies);
  return copies;
}

async function encodeFile(image: Image, options: EncodeOptions): Promise<CodedFile> {
  const start = performance.now();
  const file = await encode(image, options);
  const seconds = (performance.now() - start) / 1000;
  const { codings } = await readInfo(file);
  // Where parts of the image are coded differently, their streams are not those of one set of bands.
  return {
    bytes: file.length,
    seconds,
    codings,
    bands: codings.length === 1 ? await measureBands(file) : [],
  };
}

/** Follows the coding of most of the image. If that is no wavelet, what is left is the bare samples. */
function settle(subject: Subject, { bank, color }: Variant, levels: number, coding?: Coding): Setup {
  const { image, planes } = subject;
  const chosenBank = bank === 'auto' ? (coding?.bank ?? ADAPTIVE_BANK.name) : bank;
  const chooseColor = (): ColorTransform => {
    if (color !== 'auto') return resolveColor(color);
    return coding ? resolveColor(coding.color ?? 'none') : estimateColor(planes.slice(0, 3));
  };
  return {
    bank: chosenBank,
    transform: resolveDecomposition(chosenBank, { peak: image.maxValue }),
    color: takesColor(subject, color) ? chooseColor() : NO_COLOR,
    levels: coding ? (coding.levels ?? 0) : levels,
  };
}

function analyze(subject: Subject, { transform, color, levels }: Setup): Analysis {
  const { width, height, layout } = subject.image;
  const planes = colorPlanes(subject, color);
  const subbands = planes.flatMap((source, channel) =>
    bandsOf(decompose(transform, source, levels)).map(({ level, name, plane }) => ({
      channel,
      level,
      band: name,
      samples: plane.data.length,
      ...summarize(toIntegers(plane).data),
      bits: null,
    })),
  );
  const bits = subbands.reduce((sum, { samples, entropy }) => sum + samples * entropy, 0);
  const formsLuminance = layout.startsWith('rgb') && formsMean(color);
  return {
    entropy: bits / (width * height),
    luminanceError: formsLuminance ? luminanceError(subject.planes, planes[0]) : undefined,
    subbands,
  };
}

function withBits(subband: Subband, coded: BandBits[]): Subband {
  const { channel, level, band } = subband;
  const match = coded.find(
    (other) => other.channel === channel && other.level === level && other.band === band,
  );
  return { ...subband, bits: match?.bits ?? null };
}

export async function measure(
  subject: Subject,
  variant: Variant,
  options: EncodeOptions,
): Promise<Measurement> {
  const coded =
    variant.bank !== 'auto' && !codecBank(variant.bank)
      ? undefined
      : await encodeFile(subject.image, { ...options, ...variant });
  const setup = settle(subject, variant, options.levels ?? DEFAULT_LEVELS, coded?.codings[0]);
  const key = JSON.stringify(setup);
  const analysis = subject.analyses.get(key) ?? analyze(subject, setup);
  subject.analyses.set(key, analysis);
  const subbands = analysis.subbands.map((subband) => withBits(subband, coded?.bands ?? []));
  return { ...analysis, subbands, setup, coded };
}
