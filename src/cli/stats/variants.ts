import { resolveDecomposition } from '../../analysis/decompositions/catalog.js';
import { findHexagonal } from '../../analysis/decompositions/hexagonal.js';
import type { Variant } from '../../analysis/measure.js';
import { COLOR_TABLE } from '../../color/catalog.js';
import { resolveColor } from '../../color/index.js';
import { listBanks } from '../../wavelet/index.js';
import { splitList } from '../bank-argument.js';
import { blameFile, nameOrJson } from '../json-argument.js';

export interface NamedVariant extends Variant {
  bankName: string;
  colorName: string;
}

interface Choice {
  name: string;
  value: string | object;
}

/** The name that `value` is known by. It throws if there is no such transform. */
type Namer = (value: string | object) => string;

/** Puts `everything` for "all". */
function expandList(flag: string, list: string, everything: string[]): string[] {
  return splitList(flag, list).flatMap((item) => (item.toLowerCase() === 'all' ? everything : item));
}

async function parseChoice(item: string, nameOf: Namer): Promise<Choice> {
  const value = await nameOrJson(item);
  if (typeof value === 'string') {
    const name = value.toLowerCase() === 'auto' ? 'auto' : nameOf(value);
    return { name, value: name };
  }
  const name = blameFile(item, value, nameOf);
  return { name: 'name' in value ? name : item, value };
}

/** A transform that is named twice, or by two aliases, is measured once. */
async function parseChoices(items: string[], nameOf: Namer): Promise<Choice[]> {
  const choices = new Map<string, Choice>();
  for (const item of items) {
    const choice = await parseChoice(item, nameOf);
    const isTaken = [...choices.values()].some(({ name }) => name === choice.name);
    const key = typeof choice.value === 'string' ? choice.value : item;
    if (!choices.has(key)) choices.set(key, isTaken ? { ...choice, name: item } : choice);
  }
  return [...choices.values()];
}

/** Every bank of `--bank` with every transform of `--color`. */
export async function parseVariants(
  flags: Variant & { bank: string; color: string },
): Promise<NamedVariant[]> {
  const { bank: bankList, color: colorList, real, undecimated } = flags;
  const names = (table: readonly { name: string }[]): string[] => table.map(({ name }) => name);
  const banks = await parseChoices(
    expandList(
      '--bank',
      bankList,
      names(listBanks().filter(({ name }) => !(undecimated && findHexagonal(name)))),
    ),
    (value) => resolveDecomposition(value, { real }).name,
  );
  const colors = await parseChoices(
    expandList('--color', colorList, names(COLOR_TABLE)),
    (value) => resolveColor(value).name,
  );
  return banks.flatMap((bank) =>
    colors.map((color) => ({
      bank: bank.value,
      bankName: bank.name,
      color: color.value,
      colorName: color.name,
      real,
      undecimated,
    })),
  );
}
