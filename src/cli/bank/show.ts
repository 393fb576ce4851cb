import type { LatticeBank } from '../../banklab/lattices/bank.js';
import { filtersToJson, latticeToJson } from '../../banklab/lattices/json.js';
import { highestPower, type Laurent, withoutDust } from '../../banklab/laurent.js';
import { liftTaps } from '../../banklab/lifted.js';
import { formatIndex, formatPolynomial, formatStep, formatTaps } from '../../banklab/notation.js';
import { determinant, toMatrix } from '../../banklab/polyphase.js';
import { analysisFilters, finiteSynthesis, type Subject, whyNoFilters } from '../../banklab/subject.js';
import { IwtError } from '../../errors.js';
import { bankToJson, parseBank } from '../../wavelet/index.js';
import { formatTable, printJson, printLines } from '../text.js';
import { printBankFile } from './bank-file.js';
import { GRID_STEP_LINES, latticeFilterLines, latticeStepLines } from './lattice-text.js';
import { withSubject } from './source.js';

const FORMS = { steps: showSteps, matrix: showMatrix, filters: showFilters };

const AXES = {
  separable: 'the rows are lifted first, then the columns',
  'columns-first': 'the columns are lifted first, then the rows',
  merged: 'each predict/update pair runs along both axes at once',
};

export function show(source: string, options: { as?: keyof typeof FORMS; json?: boolean }): Promise<void> {
  const { json } = options;
  return withSubject(source, (subject) => {
    const form = options.as ?? (subject.taps ? 'filters' : 'steps');
    const onGrid = subject.listing && GRID_STEP_LINES[subject.name];
    if (subject.lattice && form !== 'matrix') showLattice(subject, subject.lattice, form, json);
    else if (onGrid && form === 'steps' && !json) printLines([...heading(subject), ...onGrid]);
    else FORMS[form](subject, json);
  });
}

function showLattice(subject: Subject, bank: LatticeBank, form: 'steps' | 'filters', json?: boolean): void {
  if (!json)
    printLines([...heading(subject), ...(form === 'steps' ? latticeStepLines : latticeFilterLines)(bank)]);
  else if (form === 'steps') printBankFile(latticeToJson(bank));
  else printJson(filtersToJson(bank));
}

function heading({ name, listing }: Subject): string[] {
  const aliases = listing?.aliases.length ? ` (also ${listing.aliases.join(' ')})` : '';
  return [
    `${name}${aliases}${listing?.note ? `: ${listing.note}` : ''}`,
    ...(listing ? [`from ${listing.source}`] : []),
    '',
  ];
}

function showSteps(subject: Subject, json?: boolean): void {
  const { name } = subject;
  const bank = subject.taps ? parseBank(liftTaps(subject)) : subject.bank;
  const noSteps = whyNoFilters(subject);
  if (noSteps && !json) printLines([...heading(subject), noSteps]);
  else if (noSteps || !bank || !('steps' in bank)) {
    throw new IwtError('unsupported', `${noSteps}`);
  } else if (!json) {
    const split = 's[n] = x[2n], d[n] = x[2n+1]';
    printLines([
      ...heading(subject),
      split,
      ...bank.steps.map(formatStep),
      '',
      `extension: ${bank.extension}`,
      AXES[bank.kind],
    ]);
  } else if (bank.kind !== 'separable') {
    throw new IwtError(
      'unsupported',
      `${name} ${bank.kind === 'merged' ? 'rounds in two dimensions' : 'runs the columns first'}, which the JSON form cannot say; leave out --json to see its steps`,
    );
  } else printBankFile(bankToJson(bank));
}

function showMatrix(subject: Subject, json?: boolean): void {
  const matrix = toMatrix(analysisFilters(subject));
  if (json) printJson({ name: subject.name, matrix });
  else {
    const rows = matrix.flatMap((row, band) =>
      row.map((entry, channel) => [
        `${band ? 'high' : 'low'} from ${channel ? 'd' : 's'}`,
        formatPolynomial(entry),
      ]),
    );
    const table = formatTable([...rows, ['determinant', formatPolynomial(withoutDust(determinant(matrix)))]]);
    printLines([...heading(subject), 's[n] = x[2n], d[n] = x[2n+1]; z is one place ahead', ...table]);
  }
}

function showFilters(subject: Subject, json?: boolean): void {
  const analysis = analysisFilters(subject);
  if (json) printJson({ name: subject.name, ...analysis });
  else {
    const synthesis = finiteSynthesis(subject);
    const row = (label: string, filter: Laurent): string[] => [
      label,
      `x[${formatIndex('2n', filter.offset)} .. ${formatIndex('2n', highestPower(filter))}]`,
      formatTaps(filter),
    ];
    const rows = [row('analysis low', analysis.low), row('analysis high', analysis.high)];
    if (synthesis) rows.push(row('synthesis low', synthesis.low), row('synthesis high', synthesis.high));
    printLines([
      ...heading(subject),
      ...formatTable(rows),
      ...(synthesis ? [] : ['no finite filters invert these']),
    ]);
  }
}
