import { familyRanges } from '../../banklab/families/index.js';
import { listBanks } from '../../wavelet/index.js';
import { note } from '../report.js';
import { formatTable, printJson, printLines } from '../text.js';

export function list({ json }: { json?: boolean }): void {
  const banks = listBanks();
  const rows = banks.map(({ name, aliases, note: about = '' }) => [name, aliases.join(' '), about]);
  if (json) printJson(banks);
  else printLines(formatTable([['bank', 'also known as', 'note'], ...rows]));
  if (!json) note(`also computed by name, as in PyWavelets: ${familyRanges().join(', ')}`);
}
