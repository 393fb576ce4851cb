import { stepsToBank } from '../../banklab/bank-form.js';
import { formatStepsExactly } from '../../banklab/notation.js';
import { countOperations } from '../../banklab/operations.js';
import { type Find, searchBanks, USUAL_SHAPES } from '../../banklab/search.js';
import { IwtError } from '../../errors.js';
import { checkOutput, writeOutput } from '../../io/output-file.js';
import { type BankJson, parseBank } from '../../wavelet/index.js';
import { note } from '../report.js';
import { counted, formatTable, printJson, printLines } from '../text.js';
import { formatBankFile } from './bank-file.js';
import { rankBySize } from './rank.js';

interface Options {
  taps?: number[][];
  bits: number;
  powersOfTwo?: boolean;
  top: number;
  image?: string[];
  json?: boolean;
  force?: boolean;
}

interface Entry extends Find {
  /** By coding gain, among all that were found. */
  rank: number;
  bank: BankJson;
  bpp?: number;
}

export async function search(output: string | undefined, options: Options): Promise<void> {
  const { taps: shapes = USUAL_SHAPES, bits, powersOfTwo, top, image: images, json, force } = options;
  if (output === '-')
    throw new IwtError('invalid-option', 'the list goes to standard output, so the bank needs a file');
  const outputOptions = { force, inputs: images };
  if (output) checkOutput(output, outputOptions);
  const finds = searchBanks({ shapes, bits, powersOfTwo });
  if (finds.length === 0)
    throw new IwtError(
      'invalid-transform',
      'no bank of that shape meets the conditions; try more --bits or other --taps',
    );
  const kept = finds.flatMap((find, index): Entry[] =>
    index < top || find.knownAs
      ? [{ rank: index + 1, ...find, bank: stepsToBank(`${find.filters} by search`, find.steps) }]
      : [],
  );
  const entries = images ? await rankBySize(kept, images) : kept;
  if (json) printJson(entries.map(({ steps: _, ...entry }) => entry));
  else printLines(table(entries, images !== undefined));
  const rest = kept.length < finds.length ? `; listed are the first ${top} and the built-in ones` : '';
  note(`${counted(finds.length, 'bank')} met the conditions${rest}`);
  if (output) await writeOutput(output, formatBankFile(entries[0].bank), outputOptions);
}

function table(entries: Entry[], measured: boolean): string[] {
  const rows = entries.map(
    ({ rank, bpp, codingGain, selectivity, moments, filters, knownAs, steps, bank }) => {
      const { adds, shifts, multiplies } = countOperations(parseBank(bank).steps);
      return [
        String(rank),
        ...(measured ? [bpp?.toFixed(4) ?? 'refused'] : []),
        codingGain.toFixed(3),
        `${selectivity.low.toFixed(3)} ${selectivity.high.toFixed(3)}`,
        `${moments.analysis} ${moments.synthesis}`,
        String(adds + shifts + multiplies),
        knownAs ? `= ${knownAs}` : filters,
        formatStepsExactly(steps),
      ];
    },
  );
  const figures = ['rank', ...(measured ? ['bpp'] : []), 'gain', 'selectivity', 'moments', 'operations'];
  return formatTable([[...figures, 'filters', 'steps'], ...rows], 'r'.repeat(figures.length));
}
