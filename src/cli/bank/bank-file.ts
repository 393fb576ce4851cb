import { printLines } from '../text.js';

interface BankFile {
  name?: string;
  steps: readonly object[];
}

/** JSON with a line for each step, so that the file reads like the transform. */
export function formatBankFile({ steps, ...about }: BankFile): string {
  const fields = Object.entries(about).map(([key, value]) => `  "${key}": ${JSON.stringify(value)},`);
  const lines = steps.map((step) => `    ${JSON.stringify(step).replace(/[:,]/g, '$& ')}`);
  return `${['{', ...fields, '  "steps": [', lines.join(',\n'), '  ]', '}'].join('\n')}\n`;
}

export const printBankFile = (bank: BankFile): void => printLines(formatBankFile(bank).trimEnd().split('\n'));
