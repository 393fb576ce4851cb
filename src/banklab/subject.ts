// What the lab works on: a built-in bank, a user's lifting steps, or a user's filter taps.
import { quote, refuse } from '../base/json-fields.js';
import { IwtError } from '../errors.js';
import {
  type Bank,
  type BankListing,
  findBankListing,
  type LiftingStep,
  parseBank,
  resolveBank,
} from '../wavelet/index.js';
import { familyFilters } from './families/index.js';
import { type LatticeBank, RED_BLACK } from './lattices/bank.js';
import { parseLatticeBank } from './lattices/json.js';
import { add, type Laurent, laurent, mapTaps, oneNorm } from './laurent.js';
import { buildMatrix, type Filters, type Matrix, synthesisFilters, toFilters } from './polyphase.js';
import { multiplyOut, type Step, stepMatrix } from './steps.js';
import { parseTaps, reconstructionFault, type Taps } from './taps.js';

/** Past this the measures overflow, and the encoder would have refused the bank long before. */
const MAX_NORM = 1e18;

export interface Subject {
  name: string;
  /** Of a built-in bank. */
  listing?: BankListing;
  /** Missing for taps, and for a transform that only `stats` measures. */
  bank?: Bank;
  taps?: Taps;
  /** Of a bank of several channels, or on a chequerboard. */
  lattice?: LatticeBank;
}

export function resolveSubject(nameOrJson: string | object): Subject {
  if (typeof nameOrJson === 'string') {
    const listing = findBankListing(nameOrJson);
    if (!listing) {
      const name = nameOrJson.toLowerCase();
      const filters = familyFilters(name);
      if (filters) return { name, taps: parseTaps({ name, ...filters }) };
      throw new IwtError(
        'invalid-option',
        `unknown bank ${quote(nameOrJson)}; give a name from \`iwt bank list\` or a file that ends in .json`,
      );
    }
    const bank = listing.encodable ? resolveBank(listing.name) : undefined;
    return { name: listing.name, listing, bank, lattice: bank?.kind === 'red-black' ? RED_BLACK : undefined };
  }
  if ('lattice' in nameOrJson) {
    const lattice = parseLatticeBank(nameOrJson);
    return { name: lattice.name, lattice };
  }
  if ('steps' in nameOrJson) {
    const bank = parseBank(nameOrJson);
    return { name: bank.name, bank };
  }
  if (!('low' in nameOrJson))
    refuse('the JSON needs either "steps", or "low" and "high" with the taps of two filters');
  const taps = parseTaps(nameOrJson);
  return { name: taps.name, taps };
}

/** The one-dimensional steps, if any describe the bank. */
export function liftingSteps({ bank }: Subject): readonly LiftingStep[] | undefined {
  return bank && 'steps' in bank && bank.steps.length > 0 ? bank.steps : undefined;
}

/** Why no one pair of filters describes the bank; nothing if a pair does. */
export function whyNoFilters(subject: Subject): string | undefined {
  if (subject.taps || liftingSteps(subject)) return undefined;
  const causes = {
    separable: 'fits its predictor to each band of each image',
    'columns-first': 'has no steps',
    merged: 'has no steps',
    'red-black': 'lifts on a chequerboard and not along rows and columns',
    median: 'is not linear',
    'space-adaptive': 'changes between S, 2/6, 2/10 and 2/14 from block to block',
  };
  const { name, bank, listing } = subject;
  if (!bank && !listing) return `${name} is on another lattice, so no one pair of filters describes it`;
  const cause = bank ? causes[bank.kind] : 'is no filter bank that a file can use';
  return `${name} ${cause}, so no one pair of filters describes it; \`iwt stats --bank ${name}\` measures it`;
}

/** The analysis filters, rounding aside. */
export function analysisFilters(subject: Subject): Filters {
  if (subject.taps) return subject.taps.filters;
  const steps = liftingSteps(subject);
  if (!steps) throw new IwtError('unsupported', `${whyNoFilters(subject)}`);
  const filters = toFilters(multiplyOut(steps.map(feedbackMatrix)));
  if (oneNorm(filters.low) + oneNorm(filters.high) < MAX_NORM) return filters;
  refuse(
    `the steps of ${subject.name} multiply out to taps over ${MAX_NORM.toExponential()}, which overflow on any image`,
  );
}

/** The synthesis filters; none if the inverse is recursive or the taps have none. */
export function finiteSynthesis(subject: Subject): Filters | undefined {
  const { taps } = subject;
  if (hasFeedback(subject) || (taps && reconstructionFault(taps, taps.tolerance))) return undefined;
  return synthesisFilters(analysisFilters(subject));
}

const divided = (taps: readonly number[], offset: number, divisor: number): Laurent =>
  mapTaps(laurent(taps, offset), (tap) => tap / divisor);

/** A step as the linear filter that it rounds, feedback aside. */
export const linearStep = ({ type, taps, offset, divisor }: LiftingStep): Step => ({
  type,
  filter: divided(taps, offset, divisor),
});

/** Feedback filters the target too, so it lies on the diagonal, and the inverse is recursive. */
function feedbackMatrix(step: LiftingStep): Matrix {
  const plain = stepMatrix(linearStep(step));
  const target = step.type === 'predict' ? 1 : 0;
  return buildMatrix((row, column) =>
    row === target && column === target
      ? add(plain[row][column], divided(step.feedback, 1, step.divisor))
      : plain[row][column],
  );
}

export const hasFeedback = (subject: Subject): boolean =>
  liftingSteps(subject)?.some(({ feedback }) => feedback.some((tap) => tap !== 0)) ?? false;
