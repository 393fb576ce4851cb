import { designInterpolating, designNineSeven } from '../../banklab/design.js';
import type { Lattice } from '../../banklab/lattices/bank.js';
import { designLattice } from '../../banklab/lattices/design.js';
import { type LatticeJson, latticeToJson } from '../../banklab/lattices/json.js';
import { IwtError } from '../../errors.js';
import { checkOutput, writeOutput } from '../../io/output-file.js';
import type { BankJson } from '../../wavelet/index.js';
import { formatBankFile } from './bank-file.js';

interface DesignOptions {
  moments?: [number, number];
  alpha?: number;
  lattice?: Lattice;
  sections?: number;
  force?: boolean;
}

export async function design(output = '-', options: DesignOptions): Promise<void> {
  const { force } = options;
  checkOutput(output, { force });
  await writeOutput(output, formatBankFile(designed(options)), { force });
}

function designed({ moments, alpha, lattice, sections = 2 }: DesignOptions): BankJson | LatticeJson {
  if (lattice) return latticeToJson(designLattice(lattice, sections));
  if (!moments) throw new IwtError('invalid-option', 'give --moments, or --lattice; see --help');
  return alpha === undefined ? designInterpolating(...moments) : designNineSeven(alpha, ...moments);
}
