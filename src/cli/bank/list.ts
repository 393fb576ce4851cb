import { listBanks } from '../../wavelet/index.js';
import { formatTable, printJson, printLines } from '../text.js';

export function list({ json }: { json?: boolean }): void {
  const banks = listBanks();
  const rows = banks.map(({ name, aliases, note = '' }) => [name, aliases.join(' '), note]);
  if (json) printJson(banks);
  else printLines(formatTable([['bank', 'also known as', 'note'], ...rows]));
}
