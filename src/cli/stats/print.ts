import type { Subband } from '../../analysis/measure.js';
import type { Row } from '../../analysis/report.js';
import { displayName } from '../report.js';
import { formatTable, printLines } from '../text.js';

type Cell = string | number | boolean | null | undefined;

const fixed = (value: number | null | undefined, digits: number): string => value?.toFixed(digits) ?? '-';

function mainTable(rows: Row[]): string[] {
  const showsError = rows.some((row) => row.luminanceError);
  const errorCells = (cells: string[]): string[] => (showsError ? cells : []);
  const header = ['file', 'bank', 'color', 'levels', 'entropy', 'bpp', '', 'bytes', 'seconds'];
  const body = rows.map((row) => [
    displayName(row.file),
    row.bank,
    row.color,
    fixed(row.levels, 0),
    fixed(row.entropy, 3),
    fixed(row.bpp, 3),
    row.best ? '*' : '',
    fixed(row.bytes, 0),
    fixed(row.seconds, 2),
    ...errorCells([fixed(row.luminanceError?.mean, 2), fixed(row.luminanceError?.peak, 2)]),
    row.bpp === null ? 'stats only' : row.choices.join(', '),
  ]);
  const alignment = showsError ? 'lllrrrlrrrr' : 'lllrrrlrr';
  return formatTable([[...header, ...errorCells(['Y error', 'peak']), 'notes'], ...body], alignment);
}

function subbandTable({ file, bank, color, subbands }: Row): string[] {
  if (!subbands) return [];
  const body = subbands.map(({ channel, level, band, samples, min, max, entropy, bits }) => [
    ...[channel, level, band, samples, min, max].map(String),
    fixed(entropy, 3),
    fixed(bits === null || band === 'LL' ? null : bits / samples, 3),
    fixed(bits, 0),
  ]);
  const header = ['channel', 'level', 'band', 'samples', 'min', 'max', 'entropy', 'coded', 'bits'];
  return ['', `${displayName(file)}: ${bank}, ${color}`, ...formatTable([header, ...body], 'rrlrrrrrr')];
}

export function printTables(rows: Row[]): void {
  printLines([
    ...mainTable(rows),
    `bpp, bytes and seconds are for whole files at effort ${rows[0].effort}; * marks the smallest.`,
    ...rows.flatMap(subbandTable),
  ]);
}

/** A spreadsheet runs a cell that begins like a formula, so such text gets an apostrophe in front. */
function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = /^\s*[=+\-@]./s.test(cell) ? `'${cell}` : cell;
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function rowRecord({ choices, luminanceError, subbands: _, ...fields }: Row): Record<string, Cell> {
  const errors = { luminanceErrorMean: luminanceError?.mean, luminanceErrorPeak: luminanceError?.peak };
  return { ...fields, choices: choices.join(', '), ...errors };
}

/** One line for each row, or with subbands one for each band. */
export function printCsv(rows: Row[]): void {
  const bandRecords = ({ file, bank, color, effort, subbands = [] }: Row): Record<string, Cell>[] =>
    subbands.map((subband: Subband) => ({ file, bank, color, effort, ...subband }));
  const records = rows[0].subbands ? rows.flatMap(bandRecords) : rows.map(rowRecord);
  const lines = [Object.keys(records[0]), ...records.map(Object.values)];
  printLines(lines.map((cells) => cells.map(csvCell).join(',')));
}
