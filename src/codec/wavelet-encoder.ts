// Pixels to a wavelet patch: reductions, colour transform, wavelet, entropy coder.
import { ByteWriter } from '../base/bytes.js';
import {
  type ColorTransform,
  colorMagnitude,
  estimateColor,
  forwardColor,
  NO_COLOR,
  resolveColor,
} from '../color/index.js';
import { type Reductions, writeReductions } from '../container/reductions.js';
import type { BaseSection, LevelSection } from '../container/wavelet-sections.js';
import type { Level, SubbandCoder } from '../entropy/subbands/coder.js';
import { gridOfPlanes, gridOfRaster, isRelative, thinGrid } from '../entropy/subbands/grid.js';
import type { Plane, Raster } from '../image.js';
import { ADAPTIVE_BANK, analyzeLevel, type Bank, checkBankRange, getLowBand } from '../wavelet/index.js';
import { SUBBAND_MODELS } from './model-ids.js';
import type { Plan } from './plan.js';
import { splitChannels } from './raster.js';
import { findReductions } from './reductions/choose.js';
import { applyReductions, codedChannels, keepsFirst } from './reductions/rules.js';
import { arrangeInPlace, isCodedInPlace, isLifted } from './wavelet-rules.js';

export interface WaveletPatch {
  base: BaseSection;
  /** Coarse to fine. */
  levels: LevelSection[];
}

interface Pyramid {
  color: ColorTransform;
  firstPixel: number[];
  base: Level;
  levels: (Level & { choices?: Uint8Array[] })[];
}

/** Each level costs some 40 bytes of framing, so the small ones stay together in the base. */
const BASE_PIXELS = 64 * 64;
const MOST_DEFAULT_LEVELS = 6;

function chooseLevels({ width, height }: Raster, bank: Bank, wanted?: number): number {
  const possible = Math.ceil(Math.log2(Math.max(width, height)));
  const fitting = Math.ceil(Math.log2((width * height) / BASE_PIXELS) / 2);
  return Math.min(
    possible,
    wanted ?? Math.min(Math.max(fitting, isLifted(bank) ? 1 : 0), MOST_DEFAULT_LEVELS),
  );
}

/** Nothing if it takes a look at the planes. */
function knownColor(
  reductions: Reductions,
  { bank = ADAPTIVE_BANK, color, bands }: Plan,
): ColorTransform | undefined {
  if (!keepsFirst(reductions, color?.matrix.length ?? 3) || (bands && !color)) return NO_COLOR;
  // JPEG 2000's order of axes is asked for to get its coefficients, which takes its colour transform too.
  if (bank.kind === 'columns-first') return color ?? resolveColor('rct');
  // Under the adaptive bank the channels predict each other, so luminance has nothing to add to green.
  return color ?? (isLifted(bank) ? undefined : resolveColor('green'));
}

/** The adaptive bank with no colour transform, or `green`: the kernel reads the samples as they lie. */
function pyramidInPlace(
  raster: Raster,
  coded: number[],
  color: ColorTransform,
  levelCount: number,
  coder: SubbandCoder,
): Pyramid {
  const { samples } = raster;
  const { order, relative } = arrangeInPlace(coded, color);
  const grid = gridOfRaster(raster, order);
  const bounds = coder.measure(grid);
  const levelAt = (depth: number): Level => ({
    grid: thinGrid(grid, depth),
    bounds,
    relative,
    depth,
    interpolating: true,
  });
  return {
    color,
    firstPixel: order.map(
      (channel, index) => samples[channel] - (isRelative(relative, index) ? samples[order[0]] : 0),
    ),
    base: levelAt(levelCount),
    levels: Array.from({ length: levelCount }, (_, index) => levelAt(levelCount - 1 - index)),
  };
}

/** Transforms the planes in place. */
function pyramidOfPlanes(
  planes: Plane[],
  color: ColorTransform,
  bank: Bank,
  levelCount: number,
  coder: SubbandCoder,
): Pyramid {
  forwardColor(color, planes);
  const sharedBounds = isLifted(bank) ? undefined : coder.measure(gridOfPlanes(planes));
  const describe = (level: Plane[], depth: number, interpolating: boolean): Level => ({
    grid: gridOfPlanes(level),
    bounds: sharedBounds ?? coder.measure(gridOfPlanes(level)),
    relative: false,
    depth,
    interpolating,
  });
  const levels: Pyramid['levels'] = [];
  let low = planes;
  for (let depth = 0; depth < levelCount; depth++) {
    const choices = low.map((plane) => analyzeLevel(bank, plane));
    levels.unshift({ ...describe(low, depth, !isLifted(bank)), choices });
    const halves = coder.createPlanes(low.length, (low[0].width + 1) >> 1, (low[0].height + 1) >> 1);
    low = low.map((plane, channel) => getLowBand(plane, halves[channel]));
  }
  return { color, firstPixel: low.map(({ data }) => data[0]), base: describe(low, levelCount, true), levels };
}

function decorrelate(
  source: Raster,
  reductions: Reductions,
  plan: Plan,
  levelCount: number,
  coder: SubbandCoder,
): Pyramid {
  const bank = plan.bank ?? ADAPTIVE_BANK;
  const coded = codedChannels(reductions);
  const raster = coder.createRaster(source);
  raster.samples.set(source.samples);
  applyReductions(reductions, raster);
  const known = knownColor(reductions, plan);
  if (known && isCodedInPlace(coded, known, bank))
    return pyramidInPlace(raster, coded, known, levelCount, coder);
  const planes = splitChannels(raster, coded, coder.createPlanes(coded.length, raster.width, raster.height));
  const color = known ?? estimateColor(planes.slice(0, 3));
  checkBankRange(bank, colorMagnitude(color, raster.maxValue), levelCount);
  return pyramidOfPlanes(planes, color, bank, levelCount, coder);
}

export function encodeWavelet(raster: Raster, plan: Plan, coder: SubbandCoder): WaveletPatch {
  const bank = plan.bank ?? ADAPTIVE_BANK;
  const reductions = findReductions(raster, { linearOnly: isLifted(bank) });
  const levelCount = chooseLevels(raster, bank, plan.levels);
  const { color, firstPixel, base, levels } = decorrelate(raster, reductions, plan, levelCount, coder);
  const isEmpty = firstPixel.length === 0;
  const record = new ByteWriter();
  writeReductions(record, reductions);
  return {
    base: {
      model: SUBBAND_MODELS.writtenIds[plan.effort],
      reductions: record.finish(),
      color,
      bank,
      levels: levelCount,
      bounds: base.bounds,
      firstPixel,
      stream: isEmpty ? new Uint8Array(0) : coder.encodeBase(base),
    },
    levels: (isEmpty ? [] : levels).map(({ choices = [], ...level }) => ({
      lifted: level.interpolating ? undefined : { bounds: level.bounds, choices },
      streams: coder.encodeLevel(level),
    })),
  };
}
