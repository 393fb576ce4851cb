import { Matrix as DenseMatrix, SingularValueDecomposition } from 'ml-matrix';
import { dot } from '../../color/matrix.js';

/** What cancels to under such a share counts as zero. Exact taps need the first, and rounded ones another. */
export const NOISES = [1e-11, 1e-9, 1e-7, 1e-5, 1e-4];

/** The smallest weights whose sum of `parts` comes nearest to `wanted`. What is under `noise` gets no weight. */
export function bestWeights(parts: number[][], wanted: readonly number[], noise: number): number[] {
  if (parts.length === 0) return [];
  const { leftSingularVectors, diagonal, rightSingularVectors } = new SingularValueDecomposition(
    new DenseMatrix(parts),
    {
      autoTranspose: true,
    },
  );
  const shares = diagonal.map((size, index) =>
    size > noise * diagonal[0] ? dot(rightSingularVectors.getColumn(index), wanted) / size : 0,
  );
  return parts.map((_, part) => dot(leftSingularVectors.getRow(part), shares));
}
