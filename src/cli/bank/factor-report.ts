// What `iwt bank factor` prints about the factorizations that it found.
import { gainWarning } from '../../banklab/check.js';
import type { Factorization, FactorResult } from '../../banklab/factor/index.js';
import { formatCausalChain, formatNumber, formatStep, formatStepsBriefly } from '../../banklab/notation.js';
import { deepestSamples } from '../../banklab/trials.js';
import { type BankJson, parseBank } from '../../wavelet/index.js';
import { note, warnAbout } from '../report.js';
import { counted, formatTable } from '../text.js';

export interface Candidate extends Factorization {
  bank: BankJson;
  /** With `--image`; missing if the encoder refuses the bank. */
  bpp?: number;
}

export function toJson(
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

export function listing(candidates: Candidate[], measured: boolean): string[] {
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

export function searchSummary({ method, factorizations, complete }: FactorResult, kept: number): string {
  const cut = complete ? '' : ', the tamest of more';
  const tried = kept < factorizations.length ? `; the first ${kept} were tried on the image` : '';
  return `${counted(factorizations.length, 'factorization')} by the ${method} method${cut}${tried}`;
}

export function reportBest(best: Candidate, { method }: FactorResult, source: string): void {
  const bank = parseBank(best.bank);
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
