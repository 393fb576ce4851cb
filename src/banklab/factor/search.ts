// Runs a factoring method on filters whose taps may have been rounded.
import { refuse } from '../../base/json-fields.js';
import type { Extension } from '../../wavelet/index.js';
import { liftingCondition } from '../condition.js';
import { shift } from '../laurent.js';
import { type Filters, isLinearPhase } from '../polyphase.js';
import { mismatch, restoreReconstruction } from '../reconstruction.js';
import { type Step, toSteps } from '../steps.js';
import { factorCausal, ODD_DELAY } from './causal.js';
import { factorEuclid } from './euclid.js';
import { factorLattice } from './lattice.js';
import { toNearestNeighbors, toTunedNeighbors } from './nearest.js';
import type { Method } from './options.js';
import { type Chain, combine, type Search } from './reduction.js';
import { allowedResidual, multiplyBack } from './residual.js';
import { factorSymmetric } from './symmetric.js';

/** The range of the share to which a term must cancel to count as zero. */
const NOISE = { coarsest: 0.05, ofExactTaps: 1e-7, finest: 1e-14 };

/** Only the most promising nearest-neighbour forms repay the time that tuning takes. */
const TUNED_DRAFTS = 3;

export interface Draft {
  steps: Step[];
  /** Where the steps alone do not tell which suits them. */
  extension?: Extension;
  /** From the causal method: its factors before the delays were folded into the steps and these were rounded. */
  causalChain?: Chain;
}

interface Drafts {
  drafts: Draft[];
  complete: boolean;
}

/**
 * A small remainder may be a real tap, or a zero blurred by the rounding of the input. Calling it zero makes
 * shorter and tamer steps, so the coarsest threshold that still gives the filters back is the one used.
 */
export function searchTolerantly(filters: Filters, method: Method, placed: boolean): Drafts {
  const restored = restoreReconstruction(filters);
  const allowed = allowedResidual(filters);
  const first = Math.min(Math.max(1000 * mismatch(filters), NOISE.ofExactTaps), NOISE.coarsest);
  for (let noise = first; noise > NOISE.finest; noise /= 30) {
    const found = search(restored, method, placed, noise);
    if (found.drafts.some(({ steps }) => multiplyBack(steps, filters).residual <= allowed)) return found;
  }
  refuse(`the ${method} method loses too much precision on these filters; try another, or give more digits`);
}

function search(filters: Filters, method: Method, placed: boolean, noise: number): Drafts {
  const toDrafts = (
    { chains, complete }: Search,
    draft = (chain: Chain): Draft => ({ steps: toSteps(chain) }),
  ): Drafts => ({
    drafts: chains.map(draft),
    complete,
  });
  // Moving both filters by a sample exchanges their phases, which can make the steps far tamer.
  const moved = { low: shift(filters.low, 1), high: shift(filters.high, 1) };
  switch (method) {
    case 'symmetric':
      return toDrafts(factorSymmetric(filters, noise));
    case 'lattice':
      return { drafts: [{ steps: factorLattice(filters, placed) }], complete: true };
    case 'causal':
      return toDrafts(factorCausal(filters, noise), (chain) => ({
        steps: toSteps([ODD_DELAY, ...chain]),
        causalChain: chain,
      }));
    case 'euclid': {
      const phases = placed || isLinearPhase(filters) ? [filters] : [filters, moved];
      return toDrafts(combine(phases.map((phase) => factorEuclid(phase, noise))));
    }
    case 'nearest': {
      const searches = [filters, moved].map((phase) => factorEuclid(phase, noise));
      if (isLinearPhase(filters)) searches.push(factorSymmetric(filters, noise));
      const { drafts, complete } = toDrafts(combine(searches));
      return { drafts: besideTargets(drafts), complete };
    }
  }
}

function besideTargets(drafts: Draft[]): Draft[] {
  return drafts
    .map(({ steps }) => ({ far: steps, near: toNearestNeighbors(steps) }))
    .map((draft) => ({ ...draft, condition: liftingCondition(draft.near) }))
    .sort((a, b) => a.condition - b.condition)
    .map(({ far, near }, rank) => ({ steps: rank < TUNED_DRAFTS ? toTunedNeighbors(far) : near }));
}
