import { stepsToBank } from '../../banklab/bank-form.js';
import { deepestSamples, gainWarning } from '../../banklab/check.js';
import {
  type Factorization,
  type FactorOptions,
  type FactorResult,
  factorSubject,
} from '../../banklab/factor/index.js';
import { formatCausalChain, formatNumber, formatStep, formatStepsBriefly } from '../../banklab/notation.js';
import { IwtError } from '../../errors.js';
import { checkOutput, writeOutput } from '../../io/output-file.js';
import { type BankJson, parseBank } from '../../wavelet/index.js';
import { note, warnAbout } from '../report.js';
import { counted, formatTable, printJson, printLines } from '../text.js';
import { formatBankFile } from './bank-file.js';
import { withSubject } from './source.js';

/** Each trial is a whole encode, so only this many of the best conditioned get one. */
const MAX_TRIALS = 32;

interface Options extends FactorOptions {
  all?: boolean;
  image?: string;
  json?: boolean;
  force?: boolean;
}

interface Candidate extends Factorization {
  bank: BankJson;
  /** With `--image`; missing if the encoder refuses the bank. */
  bpp?: number;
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
  const [name, result] = await withSubject(
    source,
    (subject) =>
      [subject.name, factorSubject(subject, { ...options, method, soundOnly: image !== undefined })] as const,
  );
  const found = result.factorizations.map((found) => ({ ...found, bank: stepsToBank(name, found.steps) }));
  const ranked = image ? await rankBySize(found, image) : found;
  if (json) printJson((all ? ranked : ranked.slice(0, 1)).map((candidate) => toJson(candidate, result)));
  else if (all) printLines(listing(ranked, image !== undefined));
  if (all || image) note(searchSummary(result, ranked.length));
  const destination = output ?? (all || json ? undefined : '-');
  if (destination) {
    if (!json) reportBest(ranked[0], result, source);
    await writeOutput(destination, formatBankFile(encodable(ranked[0])), outputOptions);
  }
}

async function rankBySize(candidates: Candidate[], path: string): Promise<Candidate[]> {
  const { readImage } = await import('../../io/read-image.js');
  const { measureBanks } = await import('../../analysis/bank-trial.js');
  const image = await readImage(path).catch((error: IwtError) => {
    throw new IwtError(error.code, `${path}: ${error.message}`, { cause: error });
  });
  const tried = candidates.slice(0, MAX_TRIALS);
  const rates = await measureBanks(
    image,
    tried.map(({ bank }) => bank),
  );
  const order = ({ bpp }: Candidate): number => bpp ?? Number.MAX_VALUE;
  return tried
    .map((candidate, index) => ({ ...candidate, bpp: rates[index] }))
    .sort((a, b) => order(a) - order(b));
}

/** Long filters can need more steps, or farther ones, than a file may hold. */
function encodable({ bank }: Candidate): BankJson {
  try {
    parseBank(bank);
    return bank;
  } catch (error) {
    const cause = (error as Error).message;
    throw new IwtError(
      'invalid-transform',
      `the steps are more than a bank may hold (${cause}); --json prints them`,
    );
  }
}

function toJson(
  { bank, residual, condition, largestTap, dcGain, gains, bpp, causalChain }: Candidate,
  { method }: FactorResult,
): object {
  return {
    method,
    residual,
    condition,
    largestTap,
    dcGain,
    gains,
    bpp,
    causalForm: causalChain && formatCausalChain(causalChain),
    bank,
  };
}

function listing(candidates: Candidate[], measured: boolean): string[] {
  const rows = candidates.map(({ bpp, condition, largestTap, dcGain, residual, steps }, index) => [
    String(index + 1),
    ...(measured ? [bpp?.toFixed(4) ?? 'refused'] : []),
    ...[condition, largestTap, dcGain].map((value) =>
      Math.abs(value) < 1e5 ? formatNumber(value, 3) : value.toExponential(1),
    ),
    residual.toExponential(1),
    formatStepsBriefly(steps),
  ]);
  const header = [
    'rank',
    ...(measured ? ['bpp'] : []),
    'condition',
    'largest tap',
    'DC gain',
    'residual',
    'steps',
  ];
  return formatTable([header, ...rows], 'r'.repeat(header.length - 1));
}

function searchSummary({ method, factorizations, complete }: FactorResult, kept: number): string {
  const cut = complete ? '' : ', the tamest of more';
  const tried = kept < factorizations.length ? `; the first ${kept} were tried on the image` : '';
  return `${counted(factorizations.length, 'factorization')} by the ${method} method${cut}${tried}`;
}

function reportBest(best: Candidate, { method }: FactorResult, source: string): void {
  const bank = parseBank(encodable(best));
  const rows = [
    ['method', method],
    ...bank.steps.map((step, index) => [index ? '' : 'steps', formatStep(step)]),
    ...(best.causalChain ? [['causal form', formatCausalChain(best.causalChain)]] : []),
    ['gains left out', `low ${formatNumber(best.gains.low)}, high ${formatNumber(best.gains.high)}`],
    ['residual', best.residual.toExponential(1)],
    ['condition', formatNumber(best.condition, 3)],
    ...(best.bpp === undefined ? [] : [['bpp at fast', best.bpp.toFixed(4)]]),
  ];
  for (const line of formatTable(rows)) note(line);
  const growth = gainWarning(best.dcGain);
  if (growth) note(`note: ${growth}`);
  if (deepestSamples(bank) < 8)
    warnAbout(source)('these steps could overflow on 8-bit images, so `encode` may refuse them');
}
