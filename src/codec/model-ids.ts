// A patch records its model by id. A released id keeps its meaning for good; a better model gets a new one.
import { needsLaterRelease } from '../container/sections.js';
import { MODELS } from '../entropy/subbands/models.js';
import type { Effort } from './options.js';

export class ModelTable<Model> {
  constructor(
    private readonly byId: Readonly<Record<number, { effort: Effort; model: Model }>>,
    /** The id that the encoder writes at each effort. */
    readonly writtenIds: Readonly<Record<Effort, number>>,
  ) {}

  /** The model, and the effort that it was made for. */
  find(id: number): { effort: Effort; model: Model } {
    if (!Object.hasOwn(this.byId, id)) throw needsLaterRelease(`model ${id}`);
    return this.byId[id];
  }

  writtenAt(effort: Effort): Model {
    return this.byId[this.writtenIds[effort]].model;
  }
}

export const SUBBAND_MODELS = new ModelTable<(typeof MODELS)[Effort]>(
  {
    1: { effort: 'fast', model: MODELS.fast },
    2: { effort: 'balanced', model: MODELS.balanced },
    3: { effort: 'max', model: MODELS.max },
  },
  { fast: 1, balanced: 2, max: 3 },
);

/** A synthetic model is one of the kernel's strengths. */
export const SYNTHETIC_MODELS = new ModelTable<0 | 1 | 2>(
  {
    1: { effort: 'fast', model: 0 },
    2: { effort: 'balanced', model: 1 },
    3: { effort: 'max', model: 2 },
  },
  { fast: 1, balanced: 2, max: 3 },
);
