import { stepsToBank } from '../../banklab/bank-form.js';
import { type FactorOptions, factorSubject } from '../../banklab/factor/index.js';
import type { LatticeBank } from '../../banklab/lattices/bank.js';
import { latticeToJson } from '../../banklab/lattices/json.js';
import { storable } from '../../banklab/lifted.js';
import { IwtError } from '../../errors.js';
import { checkOutput, type OutputOptions, writeOutput } from '../../io/output-file.js';
import { note } from '../report.js';
import { printJson, printLines } from '../text.js';
import { formatBankFile } from './bank-file.js';
import { type Candidate, listing, reportBest, searchSummary, toJson } from './factor-report.js';
import { latticeStepLines } from './lattice-text.js';
import { rankBySize } from './rank.js';
import { withSubject } from './source.js';

/** Each trial is a whole encode, so only this many of the best conditioned get one. */
const MAX_TRIALS = 32;

interface Options extends FactorOptions {
  all?: boolean;
  image?: string;
  json?: boolean;
  force?: boolean;
}

export async function factorBank(
  source: string,
  output: string | undefined,
  options: Options,
): Promise<void> {
  const { all, image, json, force } = options;
  if ((all || json) && output === '-')
    throw new IwtError('invalid-option', 'the list goes to standard output, so the bank needs a file');
  const outputOptions = { force, inputs: image ? [source, image] : [source] };
  if (output) checkOutput(output, outputOptions);
  // The symmetric method finds a single factorization, which leaves nothing to list or rank.
  const method = options.method ?? (all || image || options.rank ? 'euclid' : undefined);
  const factored = await withSubject(
    source,
    (subject) =>
      subject.lattice ?? {
        name: subject.name,
        result: factorSubject(subject, { ...options, method, soundOnly: image !== undefined }),
      },
  );
  if ('lattice' in factored) return writeLatticeSteps(factored, output, options, outputOptions);
  const { name, result } = factored;
  const found = result.factorizations.map((found) => ({
    ...found,
    bank: stepsToBank(name, found.steps, found.extension),
  }));
  const ranked: Candidate[] = image ? await rankBySize(found.slice(0, MAX_TRIALS), [image]) : found;
  if (json) printJson((all ? ranked : ranked.slice(0, 1)).map((candidate) => toJson(candidate, result)));
  else if (all) printLines(listing(ranked, image !== undefined));
  if (all || image) note(searchSummary(result, ranked.length));
  const destination = output ?? (all || json ? undefined : '-');
  if (destination) {
    const bank = storable(ranked[0].bank);
    if (!json) reportBest(ranked[0], result, source);
    await writeOutput(destination, formatBankFile(bank), outputOptions);
  }
}

/** Reading its filters has factored them, in the one way there is. */
async function writeLatticeSteps(
  bank: LatticeBank,
  output = '-',
  options: Options,
  outputOptions: OutputOptions,
): Promise<void> {
  const idle = Object.keys(options).find((option) => option !== 'force');
  if (idle) throw new IwtError('invalid-option', `--${idle} does not apply to a bank on another lattice`);
  for (const line of latticeStepLines(bank)) note(line);
  await writeOutput(output, formatBankFile(latticeToJson(bank)), outputOptions);
}
