import type { Decomposition } from './decompositions/decomposition.js';
import { detailBands, type Pyramid } from './levels.js';
import { bandWeights } from './weights.js';

export interface Shrinkage {
  /** Details of a smaller magnitude become 0. */
  threshold: number;
  /** The other details move towards 0 by the threshold. */
  soft?: boolean;
  /** The threshold is for coefficients scaled as those of an orthonormal transform. */
  normalize?: boolean;
}

/** Works in place and leaves LL alone. Returns how many details there are, and how many of them are not 0. */
export function shrink(
  decomposition: Decomposition,
  pyramid: Pyramid,
  { threshold, soft, normalize }: Shrinkage,
): { details: number; kept: number } {
  const weights = normalize ? bandWeights(decomposition, pyramid) : [];
  let [details, kept] = [0, 0];
  for (const [band, { plane }] of detailBands(pyramid).entries()) {
    const { data } = plane;
    const limit = threshold / (weights[band] ?? 1);
    for (let index = 0; index < data.length; index++) {
      const magnitude = Math.abs(data[index]);
      const left = magnitude < limit ? 0 : magnitude - (soft ? limit : 0);
      data[index] = Math.sign(data[index]) * (decomposition.integer ? Math.round(left) : left);
      if (data[index] !== 0) kept++;
    }
    details += data.length;
  }
  return { details, kept };
}
