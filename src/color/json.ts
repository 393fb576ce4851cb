// A colour transform from the matrix that it is to approximate.
import { choiceField, listField, nameField, numberField, objectField, refuse } from '../base/json-fields.js';
import { ROUNDINGS } from '../base/rounding.js';
import { type Factors, factorByLifting, factorGeneralizedS, type RealStep } from './factor.js';
import { integerInverse, invert, type Matrix } from './matrix.js';
import {
  type ColorStep,
  type ColorTransform,
  MAX_COLOR_CHANNELS,
  MAX_COLOR_DIVISOR,
  MAX_MATRIX_ENTRY,
  MAX_WEIGHT,
} from './transform.js';

/** Admits an orthogonal matrix that was typed with four decimals. */
const DETERMINANT_TOLERANCE = 5e-4;

function parseMatrix(value: unknown): Matrix {
  const rows = listField('matrix', value, 2, MAX_COLOR_CHANNELS);
  const matrix = rows.map((row, index) =>
    listField(`row ${index + 1}`, row, rows.length, rows.length).map((entry) =>
      numberField(`an entry of row ${index + 1}`, entry, MAX_MATRIX_ENTRY),
    ),
  );
  const { determinant } = invert(matrix);
  if (Math.abs(Math.abs(determinant) - 1) <= DETERMINANT_TOLERANCE) return matrix;
  const shown = Number(determinant.toFixed(12));
  const advice = shown === 0 ? '' : '; divide a row by that';
  refuse(`the determinant of the matrix must be 1 or -1, but is ${Number(shown.toPrecision(7))}${advice}`);
}

function fits(factors: Factors | undefined): factors is Factors {
  const within = (values: number[], limit: number): boolean =>
    values.every((value) => Math.abs(value) <= limit);
  return (
    factors !== undefined &&
    within(factors.matrix.flat(), MAX_MATRIX_ENTRY) &&
    factors.steps.every(({ weights }) => within(weights, MAX_WEIGHT)) &&
    integerInverse(factors.matrix) !== undefined
  );
}

/** Over the least common denominator, or the finest allowed if there is none. */
function asFractions({ channel, weights }: RealStep): ColorStep {
  let divisor = 1;
  const isWhole = (value: number): boolean => Math.abs(value * divisor - Math.round(value * divisor)) < 1e-7;
  while (divisor < MAX_COLOR_DIVISOR && !weights.every(isWhole)) divisor++;
  return { channel, weights: weights.map((weight) => Math.round(weight * divisor) + 0), divisor };
}

/** Takes `{ name, matrix, rounding }`, or the bare matrix. */
export function parseColor(json: object): ColorTransform {
  const keys = ['name', 'description', 'matrix', 'rounding'];
  const fields = objectField('the colour transform', Array.isArray(json) ? { matrix: json } : json, keys);
  const target = parseMatrix(fields.matrix);
  const generalizedS = factorGeneralizedS(target);
  const factors = fits(generalizedS) ? generalizedS : factorByLifting(target);
  if (!fits(factors))
    refuse(`the matrix could overflow: its factors have entries beyond ±${MAX_MATRIX_ENTRY}`);
  return {
    name: nameField(fields.name),
    matrix: factors.matrix,
    steps: factors.steps.map(asFractions).filter(({ weights }) => weights.some((weight) => weight !== 0)),
    rounding: choiceField('rounding', fields.rounding ?? 'floor', ROUNDINGS),
  };
}
