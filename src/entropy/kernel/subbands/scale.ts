// How far a sample is expected to miss its mean: a learnt, non-negative sum of its neighbours' misses.
import { allocate, create } from './heap';
import { GROUP, ROW, Run, storeGroup, VECTOR } from './run';
import { addWeighted, centerOf, difference, placeOf, Taps } from './taps';
import { add, addProduct, clamp, divide, multiply, splat, subtract, sumOfLanes } from './vector';

const LEAST_SCALE: f32 = 0.06;
const GREATEST_SCALE: f32 = 4194304;
const ACTIVITY_TAPS: usize = 4;
const LEARNING_RATE: f32 = 0.0002;
/** An outlier moves the weights no further than a miss of this many scales beyond the first. */
const SURPRISE_LIMIT: f32 = 4;

@unmanaged
export class ScaleModel {
  constant: f32;
  activityWeight: f32;
  /** One for each residual tap. */
  weights: usize;
  /** A row. */
  errors: usize;
}

export function createScaleModel(taps: Taps): ScaleModel {
  const model = create<ScaleModel>();
  model.constant = 0.2;
  model.activityWeight = 0.1;
  model.weights = allocate(taps.residualCount * 4);
  for (let i: usize = 0; i < taps.residualCount; i++) {
    store<f32>(model.weights + i * 4, i < 2 ? 0.15 : i < 6 ? 0.07 : 0.02);
  }
  model.errors = allocate(ROW);
  return model;
}

function findActivity(taps: Taps, run: Run): void {
  for (let lane: usize = 0; lane < run.span; lane += GROUP) {
    let front = splat(0);
    let back = splat(0);
    for (let i: usize = 0; i < ACTIVITY_TAPS; i++) {
      const value = placeOf(taps, i, run) + lane;
      const center = centerOf(taps, i) + lane;
      front = add(front, f32x4.abs(difference(value, center)));
      back = add(back, f32x4.abs(difference(value + VECTOR, center + VECTOR)));
    }
    const share = splat(1 / f32(ACTIVITY_TAPS));
    storeGroup(run.activity + lane, multiply(front, share), multiply(back, share));
  }
}

export function predictScale(model: ScaleModel, taps: Taps, run: Run): void {
  const scale = run.scale;
  const span = run.span;
  const constant = splat(model.constant);
  const activityWeight = splat(model.activityWeight);
  findActivity(taps, run);
  for (let lane: usize = 0, activity = run.activity; lane < span; lane += VECTOR) {
    v128.store(scale + lane, addProduct(constant, activityWeight, v128.load(activity + lane)));
  }
  addWeighted(scale, span, taps.residualTaps, run.position, model.weights, taps.residualCount, true);
  for (let lane: usize = 0; lane < span; lane += VECTOR) {
    v128.store(scale + lane, clamp(v128.load(scale + lane), splat(LEAST_SCALE), splat(GREATEST_SCALE)));
  }
}

/** @inline */
function stepWeight(weight: f32, errors: usize, inputs: usize, span: usize, damping: f32): f32 {
  let sum = splat(0);
  for (let lane: usize = 0; lane < span; lane += VECTOR) {
    sum = addProduct(sum, v128.load(errors + lane), f32x4.abs(v128.load(inputs + lane)));
  }
  return f32x4.extract_lane(clamp(splat(weight + sumOfLanes(sum) * damping), splat(0), splat(1)), 0);
}

/** One gradient step on the likelihood of a Laplacian. */
export function learnScale(model: ScaleModel, taps: Taps, run: Run): void {
  const errors = model.errors;
  const span = run.span;
  let total = splat(0);
  for (let lane: usize = 0; lane < span; lane += VECTOR) {
    const scale = v128.load(run.scale + lane);
    const miss = f32x4.abs(difference(run.value + lane, run.mean + lane));
    const surprise = f32x4.pmin(subtract(divide(miss, scale), splat(1)), splat(SURPRISE_LIMIT));
    const step = divide(multiply(surprise, splat(LEARNING_RATE)), add(scale, splat(0.3)));
    const error = v128.and(step, v128.load(run.mask + lane));
    v128.store(errors + lane, error);
    total = add(total, error);
  }
  for (let i: usize = 0; i < taps.residualCount * 4; i += 4) {
    const residuals = load<usize>(taps.residualTaps + i) + run.position;
    store<f32>(model.weights + i, stepWeight(load<f32>(model.weights + i), errors, residuals, span, 1));
  }
  model.activityWeight = stepWeight(model.activityWeight, errors, run.activity, span, 0.2);
  model.constant = max<f32>(0.03, model.constant + sumOfLanes(total) * 0.5);
}
