import { quote } from '../base/json-fields.js';
import { IwtError } from '../errors.js';
import type { Bank } from './bank.js';
import { parseBank } from './bank-json.js';
import { BANK_TABLE, STATS_ONLY_TABLE } from './bank-table.js';

export interface BankListing {
  name: string;
  aliases: readonly string[];
  source: string;
  note?: string;
  /** False for a transform that only `stats` can measure. */
  encodable: boolean;
}

export function listBanks(): BankListing[] {
  return [
    ...BANK_TABLE.map(({ bank, ...about }) => ({ name: bank.name, ...about, encodable: true })),
    ...STATS_ONLY_TABLE.map((about) => ({
      ...about,
      note: `stats only: it ${about.note}`,
      encodable: false,
    })),
  ];
}

/** Looks up a name or an alias, in any letter case. */
export function findBankListing(name: string): BankListing | undefined {
  const wanted = name.toLowerCase();
  return listBanks().find((listing) =>
    [listing.name, ...listing.aliases].some((known) => known.toLowerCase() === wanted),
  );
}

export function bankById(id: number): Bank | undefined {
  return BANK_TABLE.find(({ bank }) => bank.id === id)?.bank;
}

/** The encodable bank that a name, an alias or a JSON form stands for. */
export function resolveBank(nameOrJson: string | object): Bank {
  if (typeof nameOrJson !== 'string') {
    const bank = parseBank(nameOrJson);
    // An edited copy of a built-in bank must not pass for it.
    return findBankListing(bank.name) ? { ...bank, name: `${bank.name} (custom)` } : bank;
  }
  const listing = findBankListing(nameOrJson);
  const entry = BANK_TABLE.find(({ bank }) => bank.name === listing?.name);
  if (entry) return entry.bank;
  const cause = listing ? `bank ${listing.name} is for ${listing.note}` : `unknown bank ${quote(nameOrJson)}`;
  const names = BANK_TABLE.map(({ bank }) => bank.name).join(', ');
  throw new IwtError('invalid-option', `${cause}; use a JSON bank or one of ${names}`);
}
