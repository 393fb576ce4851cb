// What only the lab can turn into a bank for the codec: filters by name or in a file, and a change of extension.
import { choiceField, refuse } from '../base/json-fields.js';
import { EXTENSIONS } from '../wavelet/bank.js';
import { type BankJson, bankToJson, findBankListing, parseBank } from '../wavelet/index.js';
import { stepsToBank } from './bank-form.js';
import { factorSubject, liftGain } from './factor/index.js';
import { familyFilters } from './families/index.js';
import { latticeToJson, parseLatticeBank } from './lattices/json.js';
import { isLinearPhase, isOrthogonal } from './polyphase.js';
import { analysisFilters, resolveSubject, type Subject } from './subject.js';

/** The JSON form of the steps that stand for such a bank. Any other name or form is returned as it is. */
export function liftedForm(bank: string | object): string | object {
  if (typeof bank === 'object' && 'lattice' in bank) return latticeToJson(parseLatticeBank(bank));
  if (typeof bank !== 'string') return 'low' in bank ? liftTaps(resolveSubject(bank)) : bank;
  const [, base, extension] = /^([^:]+):(.*)$/.exec(bank) ?? [];
  if (base && findBankListing(base)?.encodable !== false)
    return withExtension(resolveSubject(base), extension);
  return !findBankListing(bank) && familyFilters(bank) ? liftTaps(resolveSubject(bank)) : bank;
}

/** Steps for a pair of filters, with a low-pass DC gain of 1 so that nothing compounds from level to level. */
export function liftTaps(subject: Subject): BankJson {
  const filters = analysisFilters(subject);
  const method = !isLinearPhase(filters) && isOrthogonal(filters) ? 'lattice' : undefined;
  const [best] = factorSubject(subject, { method, soundOnly: true }).factorizations;
  const { steps, extension } = liftGain(best, 1);
  return storable(stepsToBank(subject.name, steps, extension));
}

function withExtension(subject: Subject, word: string): BankJson {
  const extension = choiceField(`the extension of ${subject.name}`, word.toLowerCase(), EXTENSIONS);
  const { bank, taps } = subject;
  const name = `${subject.name}:${extension}`;
  if (taps) return { ...liftTaps(subject), name, extension };
  if (bank?.kind === 'separable' && bank.steps.length > 0) return bankToJson({ ...bank, name, extension });
  refuse(`${subject.name} is no plain list of steps, so its extension is fixed`);
}

/** Long filters can need more steps, or farther ones, than a file may hold. */
export function storable(bank: BankJson): BankJson {
  try {
    parseBank(bank);
    return bank;
  } catch (error) {
    const cause = (error as Error).message;
    refuse(`the steps are more than a bank may hold (${cause}); \`iwt bank factor --json\` prints them`);
  }
}
