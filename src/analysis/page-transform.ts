// A whole page to named arrays and back, for `iwt transform`.
import { bytesOf } from '../base/bytes.js';
import { type ColorTransform, NO_COLOR, resolveColor } from '../color/index.js';
import { linearMatrix } from '../color/transform.js';
import { channelCount, type Page, type PageInfo, type PageSamples } from '../page.js';
import { crc32, equalBytes } from '../platform/index.js';
import { pagePlanes, pageSamples, recolor } from './channels.js';
import {
  decompositionOf,
  fittingLevels,
  type NamedArray,
  namedArrays,
  type Recipe,
  restorePyramid,
  spanOf,
} from './coefficients.js';
import { analyze, type Pyramid, synthesize } from './levels.js';
import { type Shrinkage, shrink } from './threshold.js';

export interface TransformOptions {
  bank: string | object;
  /** `auto` is `rct` for RGB, and otherwise none. */
  color: string | object;
  levels?: number;
  real?: boolean;
  undecimated?: boolean;
}

/** Floating-point sums do not quite invert. If the samples come back with this checksum, `bits` are the wrong ones. */
export interface Correction {
  checksum: number;
  bits: Uint8Array;
}

/** What inverts the arrays of a page. */
export interface PageRecipe {
  info: PageInfo;
  recipe: Recipe;
  color: string | object;
  correction?: Correction;
}

export interface Restored {
  page: Page;
  /** How many samples lay beyond the page's range. */
  clipped: number;
  /** With a threshold: how many details there are, and how many of them are not 0. */
  counts?: { details: number; kept: number };
}

const prefixOf = (channel: number): string => `c${channel}_`;

function chooseColor(page: Page, wanted: string | object): string | object {
  const color = wanted === 'auto' ? (page.layout.startsWith('rgb') ? 'rct' : NO_COLOR.name) : wanted;
  return resolveColor(color).matrix.length <= channelCount(page) ? color : NO_COLOR.name;
}

function toSamples({ info, recipe, color }: PageRecipe, pyramids: Pyramid[]): ReturnType<typeof pageSamples> {
  const decomposition = decompositionOf(recipe);
  const planes = pyramids.map((pyramid) => synthesize(decomposition, pyramid));
  return pageSamples(recolor(resolveColor(color), planes, recipe.real, -1), info);
}

function findCorrection(original: PageSamples, restored: PageSamples): Correction | undefined {
  const [wanted, found] = [bytesOf(original), bytesOf(restored)];
  if (equalBytes(wanted, found)) return undefined;
  return { checksum: crc32(found), bits: found.map((byte, index) => byte ^ wanted[index]) };
}

export function transformPage(page: Page, options: TransformOptions): PageRecipe & { arrays: NamedArray[] } {
  const { samples, ...info } = page;
  const planes = pagePlanes(page);
  const span = spanOf(planes);
  const recipe: Recipe = {
    width: info.width,
    height: info.height,
    bank: options.bank,
    levels: fittingLevels(info, options.levels),
    real: Boolean(options.real || info.float),
    undecimated: Boolean(options.undecimated),
    // Wider samples seldom fill their range.
    peak: info.maxValue <= 65535 ? info.maxValue : span,
  };
  const color = chooseColor(page, options.color);
  const decomposition = decompositionOf(recipe);
  const pyramids = recolor(resolveColor(color), planes, recipe.real, 1).map((plane) =>
    analyze(decomposition, plane, recipe.levels),
  );
  const arrays = pyramids.flatMap((pyramid, channel) =>
    namedArrays(decomposition, pyramid, prefixOf(channel)),
  );
  const made = { info, recipe, color };
  const correction = decomposition.integer
    ? undefined
    : findCorrection(samples, toSamples(made, pyramids).samples);
  return { ...made, correction, arrays };
}

/** How much the colour transform magnifies noise that is independent from channel to channel. */
function noiseGain(color: ColorTransform, channel: number): number {
  return Math.hypot(...(linearMatrix(color)[channel] ?? [1]));
}

export function restorePage(
  made: PageRecipe,
  find: (wanted: NamedArray) => ArrayLike<number> | undefined,
  shrinkage?: Shrinkage,
): Restored {
  const { info, recipe, correction } = made;
  const [decomposition, color] = [decompositionOf(recipe), resolveColor(made.color)];
  const counts = { details: 0, kept: 0 };
  const pyramids = Array.from({ length: channelCount(info) }, (_, channel) => {
    const pyramid = restorePyramid(recipe, find, prefixOf(channel));
    if (!shrinkage) return pyramid;
    const threshold = shrinkage.threshold * (shrinkage.normalize ? noiseGain(color, channel) : 1);
    const { details, kept } = shrink(decomposition, pyramid, { ...shrinkage, threshold });
    counts.details += details;
    counts.kept += kept;
    return pyramid;
  });
  const { samples, clipped } = toSamples(made, pyramids);
  const bytes = bytesOf(samples);
  if (correction?.bits.length === bytes.length && correction.checksum === crc32(bytes)) {
    for (let index = 0; index < bytes.length; index++) bytes[index] ^= correction.bits[index];
  }
  return { page: { ...info, samples }, clipped, counts: shrinkage && counts };
}
