import { type BankReport, checkBank, type FilterReport } from '../../banklab/check.js';
import { formatNumber } from '../../banklab/notation.js';
import { EXIT_FAILURE } from '../report.js';
import { formatTable, printJson, printLines } from '../text.js';
import { withSubject } from './source.js';

export async function check(source: string, options: { tolerance?: number; json?: boolean }): Promise<void> {
  const report = await withSubject(source, (subject) => checkBank(subject, options.tolerance));
  if (options.json) printJson(report);
  else printLines([...formatTable(tableRows(report)), ...report.notes.map((note) => `note: ${note}`)]);
  if (report.reconstructs === false) process.exitCode = EXIT_FAILURE;
}

function tableRows(report: BankReport): string[][] {
  const { low, high, moments, codingGain } = report;
  const perFilter = (describe: (filter: FilterReport) => string | undefined): string | undefined =>
    low && high && describe(low) && `low ${describe(low)}, high ${describe(high)}`;
  const rows = {
    bank: report.name,
    'perfect reconstruction': reconstruction(report),
    'sample depth': report.maxDepth ? `up to ${report.maxDepth} bits at six levels` : undefined,
    filters: perFilter(
      ({ length, symmetry }) => `${length} taps (${symmetry === 'none' ? 'asymmetric' : symmetry})`,
    ),
    'vanishing moments':
      moments &&
      `analysis ${moments.analysis}, synthesis ${moments.synthesis}${moments.exact ? '' : ' (approximately)'}`,
    'DC gain': perFilter(({ dcGain }) => dcGain.toFixed(4)),
    'Nyquist gain': perFilter(({ nyquistGain }) => nyquistGain.toFixed(4)),
    'JPEG 2000 reversible': report.jpeg2000 && reversibility(report.jpeg2000),
    'coding gain':
      codingGain &&
      `${codingGain.oneLevel.toFixed(3)} dB at one level, ${codingGain.sixLevels.toFixed(3)} dB at six`,
    selectivity: perFilter(({ selectivity }) => selectivity?.toFixed(3)),
    '1-norm': perFilter(({ oneNorm }) => oneNorm.toFixed(3)),
    'bit growth':
      report.bitGrowth === undefined ? undefined : `${report.bitGrowth.toFixed(2)} bits in six 2D levels`,
    'condition number': condition(report),
    'rows of memory':
      report.rowsOfMemory === undefined ? undefined : `${report.rowsOfMemory} a level, and 2 of input`,
  };
  return Object.entries(rows).flatMap(([label, value]) => (value ? [[label, value]] : []));
}

function reconstruction({ reconstructs, mismatch, maxDepth }: BankReport): string | undefined {
  if (reconstructs === undefined) return undefined;
  const verdict = reconstructs ? 'yes' : 'no';
  if (mismatch !== undefined)
    return `${verdict}: the determinant is off a monomial by ${mismatch.toExponential(1)}`;
  if (maxDepth === 0) return 'no: the coefficients overflow';
  return `${verdict}: an integer test image ${reconstructs ? 'came back exactly' : 'was changed'}`;
}

function reversibility({ dyadic, unitGain }: NonNullable<BankReport['jpeg2000']>): string {
  const faults = [!dyadic && 'the steps are not dyadic', !unitGain && 'the low-pass DC gain is not 1'].filter(
    Boolean,
  );
  return faults.length > 0 ? `no: ${faults.join(', and ')}` : 'yes';
}

function condition({ condition, liftingCondition }: BankReport): string | undefined {
  if (condition === undefined) return undefined;
  const ofSteps =
    liftingCondition === undefined ? '' : `; of the steps in turn ${formatNumber(liftingCondition, 3)}`;
  return `${formatNumber(condition, 3)}${ofSteps}`;
}
