// Fits a linear predictor to the samples coded so far. The decoder repeats the fit, so it costs no bits.
import { allocate, create } from './heap';
import { GROUP, VECTOR } from './run';
import { add, addProduct, multiply, splat, subtract } from './vector';

/** Observations join the covariance this many at a time. */
const BATCH: i32 = 8;
/** Added to each pivot. They hold the weights near 0 until the evidence is in, and keep the solution stable. */
const RIDGE: f32 = 8;
const RELATIVE_RIDGE: f32 = 1e-5;
const WEIGHT_LIMIT: f32 = 8;

@unmanaged
export class LeastSquares {
  size: i32;
  /** Bytes in a matrix row: the inputs, then the target, rounded up to whole groups. */
  stride: usize;
  /** Observations between two solutions, once the fit has settled. */
  interval: i32;
  /** What is left of the covariance after each solution. */
  retention: f32;
  observed: i32;
  nextSolution: i32;
  pending: usize;
  /** Upper triangle, with the correlations of the target as a last column. */
  covariance: usize;
  eliminated: usize;
  inversePivots: usize;
  factors: usize;
  weights: usize;
}

export function createLeastSquares(size: i32, interval: i32, retention: f32): LeastSquares {
  const fit = create<LeastSquares>();
  fit.size = size;
  fit.stride = (usize(size) * 4 + GROUP) & ~(GROUP - 1);
  fit.interval = interval;
  fit.retention = retention;
  fit.nextSolution = BATCH;
  fit.pending = allocate(BATCH * fit.stride);
  fit.covariance = allocate(size * fit.stride);
  fit.eliminated = allocate(size * fit.stride);
  fit.inversePivots = allocate(fit.stride);
  fit.factors = allocate(fit.stride);
  fit.weights = allocate(fit.stride);
  return fit;
}

/** Where to write the next observation: `size` inputs, then the target. @inline */
export function nextObservation(fit: LeastSquares): usize {
  return fit.pending + (fit.observed & (BATCH - 1)) * fit.stride;
}

/** Takes in the observation just written. True if the weights have changed. */
export function observe(fit: LeastSquares): bool {
  if (++fit.observed % BATCH === 0) accumulate(fit);
  if (fit.observed < fit.nextSolution) return false;
  eliminate(fit);
  substituteBack(fit);
  if (fit.observed >= fit.interval) forget(fit);
  fit.nextSolution += min(fit.observed, fit.interval);
  return true;
}

/** Adds the pending observations to the covariance, four at a time. */
function accumulate(fit: LeastSquares): void {
  const stride = fit.stride;
  const end = usize(fit.size) * 4;
  for (let half: usize = 0; half < 2; half++) {
    const first = fit.pending + half * 4 * stride;
    const second = first + stride;
    const third = second + stride;
    const fourth = third + stride;
    let row = fit.covariance;
    for (let i: usize = 0; i < end; i += 4, row += stride) {
      const a = v128.load32_splat(first + i);
      const b = v128.load32_splat(second + i);
      const c = v128.load32_splat(third + i);
      const d = v128.load32_splat(fourth + i);
      for (let j = i & ~(VECTOR - 1); j <= end; j += VECTOR) {
        const front = addProduct(multiply(a, v128.load(first + j)), b, v128.load(second + j));
        const back = addProduct(multiply(c, v128.load(third + j)), d, v128.load(fourth + j));
        v128.store(row + j, add(v128.load(row + j), add(front, back)));
      }
    }
  }
}

/** Symmetric Gaussian elimination (LDL), a row at a time. */
function eliminate(fit: LeastSquares): void {
  const stride = fit.stride;
  const eliminated = fit.eliminated;
  const factors = fit.factors;
  for (let i: usize = 0; i < usize(fit.size); i++) {
    for (let k: usize = 0; k < i; k++) {
      store<f32>(
        factors + k * 4,
        load<f32>(eliminated + k * stride + i * 4) * load<f32>(fit.inversePivots + k * 4),
      );
    }
    const source = fit.covariance + i * stride;
    const row = eliminated + i * stride;
    for (let j = (i * 4) & ~(GROUP - 1); j < stride; j += GROUP) {
      let front = v128.load(source + j);
      let back = v128.load(source + j, VECTOR);
      for (let k: usize = 0, above = eliminated + j; k < i; k++, above += stride) {
        const factor = v128.load32_splat(factors + k * 4);
        front = subtract(front, multiply(factor, v128.load(above)));
        back = subtract(back, multiply(factor, v128.load(above, VECTOR)));
      }
      v128.store(row + j, front);
      v128.store(row + j, back, VECTOR);
    }
    const ridge = RIDGE + RELATIVE_RIDGE * load<f32>(source + i * 4);
    const pivot = load<f32>(row + i * 4);
    store<f32>(fit.inversePivots + i * 4, 1 / ((pivot > 0 ? pivot : 0) + ridge));
  }
}

function substituteBack(fit: LeastSquares): void {
  const weights = fit.weights;
  const size = fit.size;
  for (let i = size - 1; i >= 0; i--) {
    const row = fit.eliminated + i * fit.stride;
    let rest = load<f32>(row + size * 4);
    for (let j = size - 1; j > i; j--) rest -= load<f32>(row + j * 4) * load<f32>(weights + j * 4);
    const weight = rest * load<f32>(fit.inversePivots + i * 4);
    // Also catches a NaN from a fit that broke down. The + 1 - 1 flushes tiny weights.
    store<f32>(weights + i * 4, abs(weight) < WEIGHT_LIMIT ? weight + 1 - 1 : 0);
  }
}

function forget(fit: LeastSquares): void {
  const retention = splat(fit.retention);
  const end = fit.covariance + fit.size * fit.stride;
  for (let at = fit.covariance; at < end; at += VECTOR) {
    // Adding and removing 1 keeps fading entries from turning denormal.
    v128.store(at, subtract(addProduct(splat(1), v128.load(at), retention), splat(1)));
  }
}
