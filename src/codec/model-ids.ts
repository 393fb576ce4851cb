// A patch records its model by id. A released id keeps its meaning for good; a better model gets a new one.
import { needsLaterRelease } from '../container/sections.js';
import { BALANCED_1, FAST_1, MAX_1 } from '../entropy/subbands/first-generation.js';
import type { Model as SubbandModel } from '../entropy/subbands/models.js';
import { BALANCED_2, FAST_2, MAX_2 } from '../entropy/subbands/second-generation.js';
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

export const SUBBAND_MODELS = new ModelTable<SubbandModel>(
  {
    1: { effort: 'fast', model: FAST_1 },
    2: { effort: 'balanced', model: BALANCED_1 },
    3: { effort: 'max', model: MAX_1 },
    4: { effort: 'balanced', model: BALANCED_2 },
    5: { effort: 'max', model: MAX_2 },
    6: { effort: 'fast', model: FAST_2 },
  },
  { fast: 6, balanced: 4, max: 5 },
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
