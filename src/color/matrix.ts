/** Three rows of three. */
export type Matrix = readonly (readonly number[])[];

function cofactor(matrix: Matrix, row: number, column: number): number {
  const entry = (down: number, across: number): number => matrix[(row + down) % 3][(column + across) % 3];
  return entry(1, 1) * entry(2, 2) - entry(1, 2) * entry(2, 1);
}

export function dot(left: readonly number[], right: readonly number[]): number {
  return left.reduce((sum, value, index) => sum + value * right[index], 0);
}

/** The determinant is the dot product of these with the first row. */
export function firstRowCofactors(matrix: Matrix): number[] {
  return [0, 1, 2].map((column) => cofactor(matrix, 0, column));
}

export function determinant(matrix: Matrix): number {
  return dot(matrix[0], firstRowCofactors(matrix));
}

/** For a determinant of ±1, when the inverse of an integer matrix is one too. */
export function unimodularInverse(matrix: Matrix): Matrix {
  const sign = determinant(matrix);
  return [0, 1, 2].map((row) => [0, 1, 2].map((column) => sign * cofactor(matrix, column, row)));
}

export function rowTimesMatrix(row: readonly number[], matrix: Matrix): number[] {
  return [0, 1, 2].map((column) => dot(row, [matrix[0][column], matrix[1][column], matrix[2][column]]));
}
