// Factors a matrix A as B·C, by Theorem 1 of Adams's thesis: C is an integer matrix, and B lifts channel 0.

import { choiceField, listField, nameField, numberField, objectField, refuse } from '../base/json-fields.js';
import { ROUNDINGS } from '../base/rounding.js';
import type { ColorTransform } from './gst.js';
import { determinant, firstRowCofactors, type Matrix, rowTimesMatrix, unimodularInverse } from './matrix.js';

// With these caps every sum in the transform of 16-bit samples is exact.
export const MAX_MATRIX_ENTRY = 255;
export const MAX_WEIGHT = 255;
export const MAX_COLOR_DIVISOR = 2 ** 16;
const DETERMINANT_TOLERANCE = 1e-6;

/** Integers whose products with `values` sum to the greatest common divisor, by extended Euclid. */
function bezout(values: number[]): { divisor: number; factors: number[] } {
  let rows = values.map((value, index) => ({
    divisor: Math.abs(value),
    factors: values.map((_, other) => (other === index ? Math.sign(value) : 0)),
  }));
  for (;;) {
    const [least, ...others] = rows
      .filter(({ divisor }) => divisor > 0)
      .sort((a, b) => a.divisor - b.divisor);
    if (others.length === 0) return least;
    const reduced = others.map(({ divisor, factors }) => ({
      divisor: divisor % least.divisor,
      factors: factors.map(
        (factor, index) => factor - Math.floor(divisor / least.divisor) * least.factors[index],
      ),
    }));
    rows = [least, ...reduced];
  }
}

function integerFactor(target: Matrix): Matrix {
  const fraction = [...target[1], ...target[2]].find((entry) => !Number.isInteger(entry));
  if (fraction !== undefined) refuse(`rows 2 and 3 of the matrix must be integers, but hold ${fraction}`);
  const volume = determinant(target);
  if (Math.abs(Math.abs(volume) - 1) > DETERMINANT_TOLERANCE) {
    refuse(`the determinant of the matrix must be 1 or -1, but is ${Number(volume.toPrecision(7))}`);
  }
  const { divisor, factors } = bezout(firstRowCofactors(target));
  if (divisor !== 1)
    refuse(`the 2x2 minors of rows 2 and 3 must be coprime, but share the factor ${divisor}`);
  return [factors.map((factor) => factor * Math.sign(volume)), target[1], target[2]];
}

/** The least common denominator, or the finest allowed if there is none. */
function commonDivisor(values: number[]): number {
  let divisor = 1;
  const isWhole = (value: number): boolean => Math.abs(value * divisor - Math.round(value * divisor)) < 1e-7;
  while (divisor < MAX_COLOR_DIVISOR && !values.every(isWhole)) divisor++;
  return divisor;
}

/** Takes `{ name, matrix, rounding }`, or the bare matrix. */
export function parseColor(json: object): ColorTransform {
  const keys = ['name', 'description', 'matrix', 'rounding'];
  const fields = objectField('the colour transform', Array.isArray(json) ? { matrix: json } : json, keys);
  const target = listField('matrix', fields.matrix, 3, 3).map((row, index) =>
    listField(`row ${index + 1}`, row, 3, 3).map((entry) =>
      numberField(`an entry of row ${index + 1}`, entry, MAX_MATRIX_ENTRY),
    ),
  );
  const matrix = integerFactor(target);
  const weights = rowTimesMatrix(target[0], unimodularInverse(matrix)).slice(1);
  const exceeds = (values: readonly number[], limit: number): boolean =>
    values.some((value) => Math.abs(value) > limit);
  if (exceeds(matrix[0], MAX_MATRIX_ENTRY) || exceeds(weights, MAX_WEIGHT)) {
    refuse(`the matrix could overflow: its factors have entries beyond ±${MAX_MATRIX_ENTRY}`);
  }
  const divisor = commonDivisor(weights);
  return {
    name: nameField(fields.name),
    matrix,
    weights: weights.map((weight) => Math.round(weight * divisor)),
    divisor,
    rounding: choiceField('rounding', fields.rounding ?? 'floor', ROUNDINGS),
  };
}
