import { designInterpolating, designNineSeven } from '../../banklab/design.js';
import { writeOutput } from '../../io/output-file.js';
import { formatBankFile } from './bank-file.js';

interface DesignOptions {
  moments: [number, number];
  alpha?: number;
  force?: boolean;
}

export async function design(output = '-', { moments, alpha, force }: DesignOptions): Promise<void> {
  const bank = alpha === undefined ? designInterpolating(...moments) : designNineSeven(alpha, ...moments);
  await writeOutput(output, formatBankFile(bank), { force });
}
