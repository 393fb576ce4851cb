import { needsLaterRelease } from '../container/sections.js';
import type { Effort } from './options.js';

/** The id that a patch records for its model, wavelet or synthetic. A released model never changes. */
export const MODEL_IDS: Readonly<Record<Effort, number>> = { fast: 1, balanced: 2, max: 3 };

export function effortOfModel(id: number): Effort {
  const found = Object.entries(MODEL_IDS).find((entry) => entry[1] === id);
  if (!found) throw needsLaterRelease(`model ${id}`);
  return found[0] as Effort;
}

export const SYNTHETIC_STRENGTHS = { fast: 0, balanced: 1, max: 2 } as const;
