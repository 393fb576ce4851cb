// Pixels to a wavelet patch: reductions, colour transform, wavelet, entropy coder.

import { measureBounds } from '../base/bounds.js';
import { ByteWriter } from '../base/bytes.js';
import {
  type ColorTransform,
  colorMagnitude,
  estimateColor,
  forwardColor,
  NO_COLOR,
  resolveColor,
} from '../color/index.js';
import { writeReductions } from '../container/reductions.js';
import type { BaseSection, LevelSection } from '../container/wavelet-sections.js';
import type { Level, SubbandCoder } from '../entropy/subbands/coder.js';
import type { Plane, Raster } from '../image.js';
import { ADAPTIVE_BANK, analyzeLevel, type Bank, checkBankRange, getLowBand } from '../wavelet/index.js';
import { SUBBAND_MODELS } from './model-ids.js';
import type { Plan } from './plan.js';
import { splitChannels } from './raster.js';
import { findReductions } from './reductions/choose.js';
import { applyReductions, keepsFirst } from './reductions/rules.js';
import { sparePlanes } from './spare-planes.js';
import { hasRelativeBounds, isLifted } from './wavelet-rules.js';

export interface WaveletPatch {
  base: BaseSection;
  /** Coarse to fine. */
  levels: LevelSection[];
}

interface Pyramid {
  base: Level;
  levels: (Level & { choices: Uint8Array[] })[];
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

/** Under the adaptive bank the channels predict each other, so luminance has nothing to add to green. */
function chooseColor(planes: Plane[], bank: Bank, wanted?: ColorTransform): ColorTransform {
  // JPEG 2000's order of axes is asked for to get its coefficients, which takes its colour transform too.
  if (bank.kind === 'columns-first') return wanted ?? resolveColor('rct');
  return wanted ?? (isLifted(bank) ? estimateColor(planes.slice(0, 3)) : resolveColor('green'));
}

function lowBands(planes: Plane[], depth: number): Plane[] {
  if (planes.length === 0) return [];
  const [{ width, height }] = planes;
  const spares = sparePlanes(depth, planes.length, (width + 1) >> 1, (height + 1) >> 1);
  return planes.map((plane, channel) => getLowBand(plane, spares[channel]));
}

/** Transforms the planes in place, and returns them as the entropy coder takes them. */
function decorrelate(planes: Plane[], color: ColorTransform, bank: Bank, levelCount: number): Pyramid {
  const relative = hasRelativeBounds(color, bank);
  const sampleBounds = relative ? [planes[1], planes[0], ...planes.slice(2)].map(measureBounds) : undefined;
  forwardColor(color, planes);
  const sharedBounds = isLifted(bank) ? undefined : (sampleBounds ?? planes.map(measureBounds));
  const levels: Pyramid['levels'] = [];
  let low = planes;
  for (let depth = 0; depth < levelCount; depth++) {
    const choices = low.map((plane) => analyzeLevel(bank, plane));
    const bounds = sharedBounds ?? low.map(measureBounds);
    levels.unshift({ planes: low, bounds, relative, depth, interpolating: !isLifted(bank), choices });
    low = lowBands(low, depth + 1);
  }
  const bounds = sharedBounds ?? low.map(measureBounds);
  return { base: { planes: low, bounds, relative, depth: levelCount, interpolating: true }, levels };
}

export function encodeWavelet(raster: Raster, plan: Plan, coder: SubbandCoder): WaveletPatch {
  const bank = plan.bank ?? ADAPTIVE_BANK;
  const channels = splitChannels(raster, sparePlanes(0, raster.channels, raster.width, raster.height));
  const reductions = findReductions(channels, raster.maxValue, { linearOnly: isLifted(bank) });
  const planes = applyReductions(reductions, channels);
  const hasColor = (plan.color || !plan.bands) && keepsFirst(reductions, plan.color?.matrix.length ?? 3);
  const color = hasColor ? chooseColor(planes, bank, plan.color) : NO_COLOR;
  const levelCount = chooseLevels(raster, bank, plan.levels);
  checkBankRange(bank, colorMagnitude(color, raster.maxValue), levelCount);
  const { base, levels } = decorrelate(planes, color, bank, levelCount);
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
      firstPixel: base.planes.map(({ data }) => data[0]),
      stream: planes.length > 0 ? coder.encodeBase(base) : new Uint8Array(0),
    },
    levels: (planes.length > 0 ? levels : []).map((level) => ({
      lifted: level.interpolating ? undefined : { bounds: level.bounds, choices: level.choices },
      streams: coder.encodeLevel(level),
    })),
  };
}
