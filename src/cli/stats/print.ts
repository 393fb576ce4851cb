import type { Subband } from '../../analysis/measure.js';
import type { RatePoint } from '../../analysis/rates/curve.js';
import type { Row } from '../../analysis/report.js';
import { displayName } from '../report.js';
import { formatTable, printLines } from '../text.js';

type Cell = string | number | boolean | null | undefined;

const fixed = (value: number | null | undefined, digits: number): string => value?.toFixed(digits) ?? '-';

/** A point that misses its rate by more than this share shows its own. */
const RATE_SLACK = 0.02;

function psnrCell({ bpp, psnr }: RatePoint, rate: number): string {
  if (psnr === null) return 'exact';
  return psnr.toFixed(2) + (Math.abs(bpp / rate - 1) > RATE_SLACK ? ` at ${bpp.toPrecision(2)}` : '');
}

function mainTable(rows: Row[], rates: number[]): string[] {
  const showsError = rows.some((row) => row.luminanceError);
  const errorCells = (cells: string[]): string[] => (showsError ? cells : []);
  const header = [
    'file',
    'bank',
    'color',
    'levels',
    'entropy',
    'bpp',
    '',
    'bytes',
    'seconds',
    ...rates.map((rate) => `dB@${rate}`),
  ];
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
    ...(row.rates ?? []).map((point, index) => psnrCell(point, rates[index])),
    ...errorCells([fixed(row.luminanceError?.mean, 2), fixed(row.luminanceError?.peak, 2)]),
    row.bpp === null ? 'stats only' : row.choices.join(', '),
  ]);
  const alignment = `lllrrrlrr${'r'.repeat(rates.length)}${showsError ? 'rr' : ''}`;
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

function legend(rows: Row[]): string[] {
  const [{ effort, rates }] = rows;
  return [
    `bpp, bytes and seconds are for whole files at effort ${effort}; * marks the smallest.`,
    'The ranking depends on the effort, since a stronger model makes up for more of a weak bank.',
    'entropy is of the bands alone, in bits a pixel.',
    ...(rates ? ['dB@R is the PSNR when the bands are quantised to R bits a pixel.'] : []),
    ...(rows.some((row) => row.luminanceError)
      ? ["Y error and peak are channel 0's mean and largest distance from true luminance, in sample values."]
      : []),
  ];
}

export function printTables(rows: Row[], rates: number[] = []): void {
  printLines([...mainTable(rows, rates), ...legend(rows), ...rows.flatMap(subbandTable)]);
}

/** A spreadsheet runs a cell that begins like a formula, so such text gets an apostrophe in front. */
function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = /^\s*[=+\-@]./s.test(cell) ? `'${cell}` : cell;
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function rowRecord(row: Row, wanted: number[]): Record<string, Cell> {
  const { choices, luminanceError, rates = [], subbands: _, ...fields } = row;
  const errors = { luminanceErrorMean: luminanceError?.mean, luminanceErrorPeak: luminanceError?.peak };
  const points = rates.flatMap(({ bpp, psnr }, index) => [
    [`bpp@${wanted[index]}`, bpp],
    [`psnr@${wanted[index]}`, psnr],
  ]);
  return { ...fields, choices: choices.join(', '), ...errors, ...Object.fromEntries(points) };
}

/** One line for each row, or with subbands one for each band. */
export function printCsv(rows: Row[], rates: number[] = []): void {
  const bandRecords = ({ file, bank, color, effort, subbands = [] }: Row): Record<string, Cell>[] =>
    subbands.map((subband: Subband) => ({ file, bank, color, effort, ...subband }));
  const records = rows[0].subbands ? rows.flatMap(bandRecords) : rows.map((row) => rowRecord(row, rates));
  const lines = [Object.keys(records[0]), ...records.map(Object.values)];
  printLines(lines.map((cells) => cells.map(csvCell).join(',')));
}
