import { existsSync } from 'node:fs';
import { type BankReport, checkBank, type FilterReport } from '../../banklab/check.js';
import type { ChannelReport } from '../../banklab/lattices/measures.js';
import { formatNumber } from '../../banklab/notation.js';
import type { Operations } from '../../banklab/operations.js';
import type { Regularity } from '../../banklab/regularity.js';
import { nameField } from '../../base/json-fields.js';
import { splitList } from '../bank-argument.js';
import { EXIT_FAILURE } from '../report.js';
import { formatTable, printJson, printLines } from '../text.js';
import { withSubject } from './source.js';

export async function check(lists: string[], options: { tolerance?: number; json?: boolean }): Promise<void> {
  // A file may have a comma in its name.
  const sources = lists.flatMap((list) => (existsSync(list) ? list : splitList('the list of banks', list)));
  const reports: BankReport[] = [];
  for (const source of sources) {
    const report = await withSubject(source, (subject) => checkBank(subject, options.tolerance));
    reports.push(
      sources.length > 1 && report.name === nameField(undefined) ? { ...report, name: source } : report,
    );
  }
  const single = reports.length === 1 ? reports[0] : undefined;
  if (options.json) printJson(single ?? reports);
  else if (single)
    printLines([...formatTable(tableRows(single)), ...single.notes.map((note) => `note: ${note}`)]);
  else printLines(comparison(reports));
  if (reports.some(({ reconstructs }) => reconstructs === false)) process.exitCode = EXIT_FAILURE;
}

const fixed = (value: number | undefined, digits = 3): string =>
  value === undefined ? '-' : (Number(value.toFixed(digits)) + 0).toFixed(digits);

const pair = (first: string, second: string): string =>
  first === '-' && second === '-' ? '-' : `${first} ${second}`;

/** A line for each bank, as the tables of the literature have it. */
function comparison(reports: BankReport[]): string[] {
  const columns: Record<string, (report: BankReport) => string> = {
    bank: ({ name }) => name,
    exact: ({ reconstructs }) => (reconstructs === undefined ? '-' : reconstructs ? 'yes' : 'no'),
    bits: ({ maxDepth }) => fixed(maxDepth, 0),
    moments: ({ moments }) =>
      moments ? `${moments.exact ? '' : '~'}${moments.analysis} ${moments.synthesis}` : '-',
    regularity: ({ regularity }) =>
      pair(fixed(regularity?.analysis?.atLeast), fixed(regularity?.synthesis?.atLeast)),
    'coding gain': ({ codingGain }) => pair(fixed(codingGain?.oneLevel), fixed(codingGain?.sixLevels)),
    selectivity: ({ low, high }) => pair(fixed(low?.selectivity), fixed(high?.selectivity)),
    adds: ({ operations }) => fixed(operations?.adds, 0),
    shifts: ({ operations }) => fixed(operations?.shifts, 0),
    multiplies: ({ operations }) => fixed(operations?.multiplies, 0),
    rounding: ({ roundingError }) => fixed(roundingError),
  };
  const rows = reports.map((report) => Object.values(columns).map((cell) => cell(report)));
  return [
    ...formatTable([Object.keys(columns), ...rows], 'll'.padEnd(rows[0].length, 'r')),
    'pairs: analysis and synthesis; one level and six, in dB; low and high',
    ...reports.flatMap(({ name, notes }) => notes.map((note) => `note on ${name}: ${note}`)),
  ];
}

const span = (bounds?: Regularity): string =>
  [...new Set([fixed(bounds?.atLeast), fixed(bounds?.atMost)])].join(' to ');

function describeChannel({ width, height, symmetry, dcGain }: ChannelReport): string {
  return `${width}${height > 1 ? `x${height}` : ''} taps (${shapeOf(symmetry)}), DC gain ${dcGain.toFixed(4)}`;
}

const shapeOf = (symmetry: FilterReport['symmetry']): string =>
  symmetry === 'none' ? 'asymmetric' : symmetry;

function describeOperations({ adds, shifts, multiplies, multiplierless }: Operations): string {
  const booth =
    multiplies && multiplierless ? `; or adds ${multiplierless.adds}, shifts ${multiplierless.shifts}` : '';
  return `adds ${adds}, shifts ${shifts}, multiplies ${multiplies}${booth}`;
}

function tableRows(report: BankReport): string[][] {
  const { low, high, moments, regularity, codingGain, operations, roundingError } = report;
  const perFilter = (describe: (filter: FilterReport) => string | undefined): string | undefined =>
    low && high && describe(low) && `low ${describe(low)}, high ${describe(high)}`;
  const rows = {
    bank: report.name,
    'perfect reconstruction': reconstruction(report),
    'sample depth': report.maxDepth ? `up to ${report.maxDepth} bits at six levels` : undefined,
    filters: perFilter(({ length, symmetry }) => `${length} taps (${shapeOf(symmetry)})`),
    ...Object.fromEntries(
      report.channels?.map((channel, index) => [`channel ${index}`, describeChannel(channel)]) ?? [],
    ),
    'vanishing moments':
      moments &&
      `analysis ${moments.analysis}, synthesis ${moments.synthesis}${moments.exact ? '' : ' (approximately)'}`,
    regularity:
      regularity && `analysis ${span(regularity.analysis)}, synthesis ${span(regularity.synthesis)}`,
    'DC gain': perFilter(({ dcGain }) => dcGain.toFixed(4)),
    'Nyquist gain': perFilter(({ nyquistGain }) => nyquistGain.toFixed(4)),
    'JPEG 2000 reversible': report.jpeg2000 && reversibility(report.jpeg2000),
    'coding gain':
      codingGain &&
      `${codingGain.oneLevel.toFixed(3)} dB at one level${codingGain.sixLevels === undefined ? '' : `, ${fixed(codingGain.sixLevels)} dB at six`}`,
    selectivity: perFilter(({ selectivity }) => selectivity?.toFixed(3)),
    '1-norm': perFilter(({ oneNorm }) => oneNorm.toFixed(3)),
    'bit growth':
      report.bitGrowth === undefined ? undefined : `${report.bitGrowth.toFixed(2)} bits in six 2D levels`,
    'condition number': condition(report),
    'operations a pair': operations && describeOperations(operations),
    'rounding error': roundingError === undefined ? undefined : `${fixed(roundingError)} in six 2D levels`,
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
