// What `--bank` and the lab's commands take.
import { IwtError } from '../errors.js';
import { findBankListing } from '../wavelet/index.js';
import { blameFile, nameOrJson } from './json-argument.js';

/** Splits at commas, but not inside a name such as (4,2). */
export function splitList(what: string, list: string): string[] {
  const items = list.split(/,(?![^(]*\))/).map((item) => item.trim());
  if (items.includes('')) throw new IwtError('invalid-option', `${what} has an empty name in "${list}"`);
  return items;
}

/** A built-in name or a JSON form. The lab is loaded only if it must make steps: of taps, `db4` or `5/3:periodic`. */
export async function readBankArgument(argument: string): Promise<string | object> {
  const given = await nameOrJson(argument);
  const needsLab =
    typeof given === 'string'
      ? !/^auto$/i.test(given) && !findBankListing(given)
      : 'low' in given || 'filters' in given;
  if (!needsLab) return given;
  const { liftedForm } = await import('../banklab/lifted.js');
  return blameFile(argument, given, liftedForm);
}
