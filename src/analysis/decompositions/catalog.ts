import { parseLatticeBank } from '../../banklab/lattices/json.js';
import { liftedForm } from '../../banklab/lifted.js';
import { IwtError } from '../../errors.js';
import { type Bank, findBankListing, resolveBank } from '../../wavelet/index.js';
import { findAdaptiveUpdate } from './adaptive-update.js';
import { createRealPlane, type Decomposition } from './decomposition.js';
import { decimated, hasFourBands } from './dyadic.js';
import { findHexagonal } from './hexagonal.js';
import { integerScheme } from './integer-banks.js';
import { latticeDecomposition } from './lattices.js';
import { realScheme } from './real-banks.js';
import { STOFFEL } from './stoffel.js';
import { undecimated } from './undecimated.js';

/** How a bank is to be run. */
export interface Mode {
  /** Without rounding. */
  real?: boolean;
  undecimated?: boolean;
  /** The span of the samples, to which the thresholds of adaptive transforms are scaled. Default: 255. */
  peak?: number;
}

/** Knows a name or a JSON form, or returns nothing. It heeds `mode.real`; `undecimated` is seen to for it. */
type Finder = (bank: string | object, mode: Mode) => Decomposition | undefined;

/** The transforms that no file can use. What none of these knows is a bank of the codec. */
const FINDERS: Finder[] = [
  (bank) => (typeof bank === 'string' && findBankListing(bank)?.name === STOFFEL.name ? STOFFEL : undefined),
  (bank, { peak = 255 }) => {
    const scheme = typeof bank === 'string' && findAdaptiveUpdate(bank, peak);
    return scheme ? decimated(scheme) : undefined;
  },
  (bank, { real }) =>
    typeof bank === 'string' ? findHexagonal(findBankListing(bank)?.name, real) : undefined,
  (bank, { real }) =>
    typeof bank === 'object' && 'lattice' in bank
      ? latticeDecomposition(parseLatticeBank(bank), real)
      : undefined,
];

function findStatsOnly(bank: string | object, mode: Mode): Decomposition | undefined {
  return FINDERS.reduce<Decomposition | undefined>((found, find) => found ?? find(bank, mode), undefined);
}

/** The bank with which the codec runs the very same transform, if there is one. */
export function codecBank(bank: string | object, mode: Mode = {}): Bank | undefined {
  return mode.real || mode.undecimated || findStatsOnly(bank, mode)
    ? undefined
    : resolveBank(liftedForm(bank));
}

export function resolveDecomposition(bank: string | object, mode: Mode = {}): Decomposition {
  const found =
    findStatsOnly(bank, mode) ??
    decimated((mode.real ? realScheme : integerScheme)(resolveBank(liftedForm(bank))));
  if (!mode.undecimated || found.redundant) return found;
  if (hasFourBands(found.split(createRealPlane({ width: 2, height: 2 }), 1))) return undecimated(found);
  throw new IwtError(
    'invalid-transform',
    `bank ${found.name} has no undecimated form: its lattice is not 2x2`,
  );
}
