/** Square, by rows. */
export type Matrix = readonly (readonly number[])[];

/** Enough for any 3x3 matrix of entries within ±255, and small enough for doubles to find the inverse. */
export const MAX_INVERSE_ENTRY = 2 ** 17;

export function identity(size: number): number[][] {
  return Array.from({ length: size }, (_, row) =>
    Array.from({ length: size }, (_, column) => Number(row === column)),
  );
}

export function isIdentity(matrix: Matrix): boolean {
  return matrix.every((row, y) => row.every((entry, x) => entry === Number(x === y)));
}

export function dot(left: readonly number[], right: readonly number[]): number {
  return left.reduce((sum, value, index) => sum + value * right[index], 0);
}

export function rowTimesMatrix(row: readonly number[], matrix: Matrix): number[] {
  return matrix[0].map((_, column) =>
    row.reduce((sum, value, index) => sum + value * matrix[index][column], 0),
  );
}

/** Gauss-Jordan elimination with partial pivoting. The inverse means nothing if the determinant is 0. */
export function invert(matrix: Matrix): { determinant: number; inverse: number[][] } {
  const size = matrix.length;
  const rows = identity(size).map((unit, row) => [...matrix[row], ...unit]);
  let determinant = 1;
  for (let column = 0; column < size && determinant !== 0; column++) {
    const magnitudes = rows.map((row, index) => (index < column ? -1 : Math.abs(row[column])));
    const best = magnitudes.indexOf(Math.max(...magnitudes));
    const pivot = rows[best][column];
    determinant *= best === column ? pivot : -pivot;
    const unit = rows[best].map((entry) => entry / pivot);
    rows[best] = rows[column];
    for (const [index, row] of rows.entries()) {
      rows[index] = index === column ? unit : row.map((entry, at) => entry - row[column] * unit[at]);
    }
  }
  return { determinant, inverse: rows.map((row) => row.slice(size)) };
}

/** The inverse of an integer matrix, if that has integers too, within the limit above. It is checked exactly. */
export function integerInverse(matrix: Matrix): Matrix | undefined {
  const inverse = invert(matrix).inverse.map((row) => row.map((entry) => Math.round(entry) + 0));
  const fits = inverse.every((row) => row.every((entry) => Math.abs(entry) <= MAX_INVERSE_ENTRY));
  return fits && isIdentity(matrix.map((row) => rowTimesMatrix(row, inverse))) ? inverse : undefined;
}
