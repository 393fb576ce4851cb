// The encoder's choices that hold for a whole image.
import { type ColorTransform, colorMagnitude, resolveColor } from '../color/index.js';
import { MAX_SHEET_CHANNELS } from '../container/sheet.js';
import { IwtError } from '../errors.js';
import { channelCount, type PageInfo } from '../page.js';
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
  /** The channels are no colours, so they get no colour transform unless the user names one. */
  bands?: boolean;
}

const isAuto = (choice: string | object): boolean =>
  typeof choice === 'string' && choice.toLowerCase() === 'auto';

export function wantedBank(choice: string | object): Bank | undefined {
  return isAuto(choice) ? undefined : resolveBank(choice);
}

export function wantedColor(choice: string | object): ColorTransform | undefined {
  return isAuto(choice) ? undefined : resolveColor(choice);
}

export function makePlan(info: PageInfo, options: EncodeOptions): Plan {
  const { effort = 'balanced', bank = 'auto', color = 'auto', levels, tile } = options;
  if (!EFFORTS.includes(effort)) {
    throw new IwtError('invalid-option', `effort ${JSON.stringify(effort)} is none of ${EFFORTS.join(', ')}`);
  }
  checkInteger('levels', levels, 0, MAX_LEVELS);
  checkInteger('tile', tile, MIN_TILE_EDGE, MAX_TILE_EDGE);
  const plan: Plan = { effort, levels, bank: wantedBank(bank) };
  const transform = wantedColor(color);
  if (!transform || channelCount(info) < transform.matrix.length) return plan;
  if (transform.matrix.length > MAX_SHEET_CHANNELS) {
    throw new IwtError(
      'invalid-transform',
      `colour transform ${transform.name} takes ${transform.matrix.length} channels, and a file codes at most ${MAX_SHEET_CHANNELS} together`,
    );
  }
  if (colorMagnitude(transform, Math.min(info.maxValue, 65535)) >= COEFFICIENT_LIMIT) {
    throw new IwtError(
      'invalid-transform',
      `colour transform ${transform.name} could pass the limit of 2^23; use smaller entries`,
    );
  }
  return { ...plan, color: transform };
}

/** True if the user has settled on the wavelet, whatever the content. */
export function insistsOnWavelet({ bank, color, levels }: Plan): boolean {
  return bank !== undefined || color !== undefined || (levels ?? 0) > 0;
}
