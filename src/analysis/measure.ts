// What one bank and one colour transform make of one image: the entropy of the bands, and a real file.
import { encode } from '../codec/encode.js';
import { type Coding, readInfo } from '../codec/info.js';
import { type BandBits, measureBands } from '../codec/measure.js';
import type { EncodeOptions } from '../codec/options.js';
import { splitChannels } from '../codec/raster.js';
import { applyReductions, findReductions, keepsFirstThree } from '../codec/reductions.js';
import { type ColorTransform, estimateColor, forwardColor, resolveColor } from '../color/index.js';
import { CHANNEL_COUNTS, type Image, type Plane } from '../image.js';
import { ADAPTIVE_BANK, resolveBank } from '../wavelet/index.js';
import type { BandName } from './bands.js';
import { decompose, isStatsOnly, type Transform } from './decompose.js';
import { type Summary, summarize } from './entropy.js';
import { type LuminanceError, luminanceError } from './luminance.js';

/** For a transform that the codec has no say in. */
const DEFAULT_LEVELS = 5;

/** An image with the channels that the codec would code: none that is constant or a copy of another. */
export interface Subject {
  image: Image;
  planes: Plane[];
  /** The first three channels are all there, so a colour transform applies. */
  hasColor: boolean;
}

/** Each is `auto`, a name or a JSON form, as in `EncodeOptions`; the bank may also be a stats-only one. */
export interface Variant {
  bank: string | object;
  color: string | object;
}

/** The choices that `auto` and the defaults came to. */
export interface Setup {
  transform: Transform;
  color: ColorTransform;
  levels: number;
}

export interface Subband extends Summary {
  channel: number;
  level: number;
  band: BandName;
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

export interface Measurement {
  setup: Setup;
  /** Bits a pixel: the zero-order entropy of each band, weighted by its area. */
  entropy: number;
  luminanceError?: LuminanceError;
  subbands: Subband[];
  /** Absent for a stats-only transform. */
  coded?: CodedFile;
}

export function prepareSubject(image: Image): Subject {
  const channels = splitChannels({ ...image, channels: CHANNEL_COUNTS[image.layout] });
  const reductions = findReductions(channels, image.maxValue, { linearOnly: true });
  return { image, planes: applyReductions(reductions, channels), hasColor: keepsFirstThree(reductions) };
}

/** Copies of the planes, after the colour transform. */
export function colorPlanes({ planes, hasColor }: Subject, color: ColorTransform): Plane[] {
  const copies = planes.map((plane) => ({ ...plane, data: plane.data.slice() }));
  if (hasColor) forwardColor(color, copies.slice(0, 3));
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
function settle(
  { planes, hasColor }: Subject,
  { bank, color }: Variant,
  levels: number,
  coding?: Coding,
): Setup {
  const chosenBank = bank === 'auto' ? (coding?.bank ?? ADAPTIVE_BANK.name) : bank;
  const chooseColor = (): ColorTransform => {
    if (color !== 'auto') return resolveColor(color);
    return coding ? resolveColor(coding.color ?? 'none') : estimateColor(planes.slice(0, 3));
  };
  return {
    transform: isStatsOnly(chosenBank) ? chosenBank : resolveBank(chosenBank),
    color: hasColor ? chooseColor() : resolveColor('none'),
    levels: coding ? (coding.levels ?? 0) : levels,
  };
}

function measureSubbands(planes: Plane[], setup: Setup, maxValue: number, coded: BandBits[]): Subband[] {
  return planes.flatMap((source, channel) =>
    Array.from(decompose(setup.transform, source, setup.levels, maxValue), ({ level, name, plane }) => ({
      channel,
      level,
      band: name,
      samples: plane.data.length,
      ...summarize(plane.data),
      bits:
        coded.find((band) => band.channel === channel && band.level === level && band.band === name)?.bits ??
        null,
    })),
  );
}

export async function measure(
  subject: Subject,
  variant: Variant,
  options: EncodeOptions,
): Promise<Measurement> {
  const { image } = subject;
  const coded = isStatsOnly(variant.bank) ? undefined : await encodeFile(image, { ...options, ...variant });
  const setup = settle(subject, variant, options.levels ?? DEFAULT_LEVELS, coded?.codings[0]);
  const planes = colorPlanes(subject, setup.color);
  const subbands = measureSubbands(planes, setup, image.maxValue, coded?.bands ?? []);
  const bits = subbands.reduce((sum, { samples, entropy }) => sum + samples * entropy, 0);
  const formsLuminance = image.layout.startsWith('rgb') && setup.color.weights.some((weight) => weight !== 0);
  return {
    setup,
    entropy: bits / (image.width * image.height),
    luminanceError: formsLuminance ? luminanceError(subject.planes, planes[0]) : undefined,
    subbands,
    coded,
  };
}
