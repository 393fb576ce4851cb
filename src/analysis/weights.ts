// How much the coefficients of each band count in the samples. Integer banks leave out their gains, so this varies
// widely from band to band.
import { createRealPlane, type Decomposition, type RealPlane } from './decompositions/decomposition.js';
import { analyze, bandsOf, mapBands, type Pyramid, synthesize } from './levels.js';

/** Large enough that an integer bank's rounding does not show. */
const INTEGER_AMPLITUDE = 1024;

function norm({ data }: RealPlane): number {
  let energy = 0;
  for (const value of data) energy += value * value;
  return Math.sqrt(energy);
}

function fillWithSigns({ data }: RealPlane, amplitude: number): void {
  for (let index = 0, state = 1; index < data.length; index++) {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    data[index] = state < 0 ? -amplitude : amplitude;
  }
}

/**
 * For each of `bandsOf(pyramid)`, the norm of its synthesis functions; an orthonormal transform has 1 throughout. It is
 * measured with errors of random sign, which unlike an impulse also works at the borders and for medians. The bands of
 * a redundant transform share the work, so there it is the reciprocal norm of the analysis filter.
 */
export function bandWeights(decomposition: Decomposition, pyramid: Pyramid): number[] {
  const amplitude = decomposition.integer ? INTEGER_AMPLITUDE : 1;
  if (decomposition.redundant) {
    const impulse = createRealPlane(pyramid.low);
    impulse.data[(impulse.height >> 1) * impulse.width + (impulse.width >> 1)] = amplitude;
    const responses = bandsOf(analyze(decomposition, impulse, pyramid.levels.length));
    return responses.map(({ plane }) => amplitude / (norm(plane) || amplitude));
  }
  const errors = mapBands(pyramid, createRealPlane);
  return bandsOf(errors).map(({ plane }) => {
    fillWithSigns(plane, amplitude);
    const weight = norm(synthesize(decomposition, errors)) / norm(plane);
    plane.data.fill(0);
    return weight;
  });
}
