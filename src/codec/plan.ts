// The encoder's choices that hold for a whole image.
import { type ColorTransform, colorRanges, resolveColor } from '../color/index.js';
import { type Header, MAX_TILE_LENGTH } from '../container/header.js';
import { IwtError } from '../errors.js';
import { CHANNEL_COUNTS, type ImageInfo } from '../image.js';
import { COEFFICIENT_LIMIT } from '../wavelet/growth.js';
import { type Bank, resolveBank } from '../wavelet/index.js';
import {
  checkInteger,
  EFFORTS,
  type Effort,
  type EncodeOptions,
  MAX_LEVELS,
  MAX_TILE_EDGE,
  MIN_TILE_EDGE,
} from './options.js';

/** What the user asked for; the rest is chosen tile by tile. */
export interface Plan {
  effort: Effort;
  bank?: Bank;
  color?: ColorTransform;
  levels?: number;
}

/** Each tile starts learning anew, which costs the networks more than the histograms. */
const TILE_EDGES: Record<Effort, number> = { fast: 768, balanced: 2048, max: 2048 };
/** Tiles that start on multiples of this keep six levels in step with their neighbours'. */
const TILE_ALIGNMENT = 64;

const isAuto = (choice: string | object): boolean =>
  typeof choice === 'string' && choice.toLowerCase() === 'auto';

export function wantedBank(choice: string | object): Bank | undefined {
  return isAuto(choice) ? undefined : resolveBank(choice);
}

export function wantedColor(choice: string | object): ColorTransform | undefined {
  return isAuto(choice) ? undefined : resolveColor(choice);
}

export function makePlan(info: ImageInfo, options: EncodeOptions): Plan {
  const { effort = 'balanced', bank = 'auto', color = 'auto', levels, tile } = options;
  if (!EFFORTS.includes(effort)) {
    throw new IwtError('invalid-option', `effort ${JSON.stringify(effort)} is none of ${EFFORTS.join(', ')}`);
  }
  checkInteger('levels', levels, 0, MAX_LEVELS);
  checkInteger('tile', tile, MIN_TILE_EDGE, MAX_TILE_EDGE);
  const plan: Plan = { effort, levels, bank: wantedBank(bank) };
  const transform = wantedColor(color);
  if (!transform || CHANNEL_COUNTS[info.layout] < 3) return plan;
  if (colorMagnitude(transform, info.maxValue) >= COEFFICIENT_LIMIT) {
    throw new IwtError(
      'invalid-transform',
      `colour transform ${transform.name} could pass the limit of 2^23; use smaller entries`,
    );
  }
  return { ...plan, color: transform };
}

/** The greatest magnitude that the transform can give. */
export function colorMagnitude(transform: ColorTransform, maxValue: number): number {
  return Math.max(
    ...colorRanges(transform, [maxValue, maxValue, maxValue]).flatMap(({ min, max }) => [-min, max]),
  );
}

/** True if the user has settled on the wavelet, whatever the content. */
export function insistsOnWavelet({ bank, color, levels }: Plan): boolean {
  return bank !== undefined || color !== undefined || (levels ?? 0) > 0;
}

/** Tiles of about equal size. A thin image gets long ones, so that they keep their area. */
export function planTiles(info: ImageInfo, effort: Effort, edge?: number): Header {
  const { width, height } = info;
  if (edge) return { info, tileWidth: Math.min(width, edge), tileHeight: Math.min(height, edge) };
  const split = (length: number, across: number): number => {
    const longest = Math.min(
      MAX_TILE_LENGTH / 2,
      TILE_EDGES[effort] ** 2 / Math.min(across, TILE_EDGES[effort]),
    );
    const even = length / Math.ceil(length / longest);
    return Math.min(length, TILE_ALIGNMENT * Math.ceil(even / TILE_ALIGNMENT));
  };
  return { info, tileWidth: split(width, height), tileHeight: split(height, width) };
}
