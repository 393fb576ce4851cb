// The JSON forms of a bank on another lattice: its steps, or filters that are factored into steps.
import {
  choiceField,
  integerField,
  listField,
  nameField,
  numberField,
  objectField,
  quote,
  refuse,
} from '../../base/json-fields.js';
import { ROUNDINGS, type Rounding } from '../../base/rounding.js';
import { dyadicDivisor } from '../bank-form.js';
import { laurent } from '../laurent.js';
import { range } from '../lists.js';
import {
  analysisKernels,
  channelCount,
  type Lattice,
  type LatticeBank,
  type LatticeStep,
  MAX_CHANNELS,
  sourceOf,
} from './bank.js';
import { factorChannels } from './factor-channels.js';
import { factorQuincunx } from './factor-quincunx.js';
import { centredRows, kernelOf, type Tap, tapsOf, weightAt } from './kernel.js';

const MAX_STEPS = 256;
const MAX_LINE_TAPS = 513;
const MAX_FILTER_TAPS = 128;
const MAX_SIDE = 33;
const MAX_WEIGHT = 2 ** 30;

/** A list for a line, and rows for a chequerboard. */
type Weights = number[] | number[][];

export interface LatticeJson {
  name: string;
  lattice: Lattice;
  steps: { target: number; taps: Weights; divisor?: number; rounding?: Rounding }[];
}

export function parseLatticeBank(json: unknown): LatticeBank {
  const fields = objectField('the bank', json, ['name', 'description', 'lattice', 'steps', 'filters']);
  const [name, lattice] = [nameField(fields.name), parseLattice(fields.lattice)];
  if ('steps' in fields === 'filters' in fields)
    refuse('a bank on a lattice needs either "steps" or "filters"');
  const steps =
    'steps' in fields
      ? listField('steps', fields.steps, 0, MAX_STEPS).map((step, index) =>
          parseStep(`step ${index + 1}`, step, lattice),
        )
      : factorFilters(
          listField('filters', fields.filters, lattice === 'quincunx' ? 1 : lattice, channelCount(lattice)),
          lattice,
        );
  return { name, lattice, steps };
}

function parseLattice(value: unknown): Lattice {
  if (typeof value === 'number') return integerField('lattice', value, 2, MAX_CHANNELS);
  return value === 'quincunx'
    ? value
    : refuse(`lattice is ${quote(value)}; it must be a number of channels, or "quincunx"`);
}

const parseRow = (field: string, json: unknown, most: number): number[] =>
  listField(field, json, 1, most).map((weight) => numberField(`an entry of ${field}`, weight, MAX_WEIGHT));

function parseCentred(field: string, json: unknown, lattice: Lattice): Tap[] {
  const rows =
    lattice === 'quincunx'
      ? listField(field, json, 1, MAX_SIDE).map((row, index) =>
          parseRow(`${field}: row ${index + 1}`, row, MAX_SIDE),
        )
      : [parseRow(field, json, MAX_LINE_TAPS)];
  const [width, height] = [rows[0].length, rows.length];
  if (rows.some(({ length }) => length !== width)) refuse(`the rows of ${field} differ in length`);
  if ((width * height) % 2 === 0) refuse(`${field} has no middle; pad it with zeros to an odd size`);
  const taps = tapsOf(
    { left: -(width >> 1), top: -(height >> 1), width, weights: Float64Array.from(rows.flat()) },
    0,
  );
  return taps.length > 0 ? taps : refuse(`every entry of ${field} is 0`);
}

function parseStep(field: string, json: unknown, lattice: Lattice): LatticeStep {
  const fields = objectField(field, json, ['target', 'taps', 'divisor', 'rounding']);
  const target = integerField(`${field}: target`, fields.target, 0, channelCount(lattice) - 1);
  const divisor = integerField(`${field}: divisor`, fields.divisor ?? 1, 1, MAX_WEIGHT);
  const taps = parseCentred(`${field}: taps`, fields.taps, lattice);
  if (taps.some((tap) => sourceOf(lattice, target, tap) === target))
    refuse(`${field} reads its own channel, so it would not invert; the middle of its taps is the target`);
  return {
    target,
    taps: taps.map((tap) => ({ ...tap, weight: tap.weight / divisor })),
    rounding: choiceField(`${field}: rounding`, fields.rounding ?? 'bfloor', ROUNDINGS),
  };
}

function factorFilters(filters: unknown[], lattice: Lattice): LatticeStep[] {
  if (lattice === 'quincunx')
    return factorQuincunx(filters.map((rows, index) => parseCentred(`filter ${index + 1}`, rows, lattice)));
  const rows = filters.map((row, index) => parseRow(`filter ${index + 1}`, row, MAX_FILTER_TAPS));
  const overhang = (Math.max(...rows.map(({ length }) => length)) - lattice) >> 1;
  return factorChannels(rows, -Math.max(0, overhang));
}

const shaped = (rows: number[][], lattice: Lattice): Weights => (lattice === 'quincunx' ? rows : rows[0]);

export function latticeToJson({ name, lattice, steps }: LatticeBank): LatticeJson {
  return {
    name,
    lattice,
    steps: steps.map(({ target, taps, rounding }) => {
      const divisor = dyadicDivisor(laurent(taps.map(({ weight }) => weight))) ?? 1;
      const rows = centredRows(taps).map((row) => row.map((weight) => weight * divisor));
      return {
        target,
        taps: shaped(rows, lattice),
        ...(divisor !== 1 && { divisor }),
        ...(rounding !== 'bfloor' && { rounding }),
      };
    }),
  };
}

export function filtersToJson(bank: LatticeBank): object {
  const { name, lattice } = bank;
  return { name, lattice, filters: filterRows(bank).map((rows) => shaped(rows, lattice)) };
}

/** The analysis filters, placed as `filters` takes them. */
export function filterRows(bank: LatticeBank): number[][][] {
  const { lattice } = bank;
  const filters = analysisKernels(bank).map((kernel) => tapsOf(kernel));
  if (lattice === 'quincunx') return filters.map(centredRows);
  const places = filters.flatMap((taps, channel) => taps.map(({ across }) => channel + across));
  const overhang = Math.max(-Math.min(...places), Math.max(...places) - (lattice - 1));
  return filters
    .map(kernelOf)
    .map((kernel, channel) => [
      range(lattice + 2 * overhang).map((index) => weightAt(kernel, index - overhang - channel, 0)),
    ]);
}
