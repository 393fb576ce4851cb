// The linear prediction of a sample: the base, plus a fitted weight times each near tap less its centre.
import { allocate, create } from './heap';
import { LeastSquares, nextObservation, observe } from './least-squares';
import { GROUP, ROW, Run, storeGroup, VECTOR } from './run';
import { addWeighted, Taps } from './taps';
import { addProduct, clamp, splat } from './vector';

/** Until the fit has seen this many samples, it sees them all. */
const EAGER_OBSERVATIONS: i32 = 1024;

@unmanaged
export class MeanModel {
  fit: LeastSquares;
  /** The fit observes one sample in this many. */
  spacing: i32;
  nextObserved: i32;
  /** Each centre's share of the prediction. Collecting it once spares every sample the subtractions. */
  centerWeights: usize;
}

export function createMeanModel(taps: Taps, fit: LeastSquares, spacing: i32): MeanModel {
  const model = create<MeanModel>();
  model.fit = fit;
  model.spacing = spacing;
  model.centerWeights = allocate(taps.centerCount * 4);
  store<f32>(model.centerWeights, 1);
  return model;
}

export function predictMean(model: MeanModel, taps: Taps, run: Run): void {
  const mean = run.mean;
  const span = run.span;
  const centerCount = taps.centerCount;
  const centerWeights = model.centerWeights;
  for (let lane: usize = 0; lane < span; lane += GROUP) {
    let front = splat(0);
    let back = splat(0);
    for (let i: usize = 0, center = taps.centers + lane; i < centerCount; i++, center += ROW) {
      const weight = v128.load32_splat(centerWeights + i * 4);
      front = addProduct(front, weight, v128.load(center));
      back = addProduct(back, weight, v128.load(center, VECTOR));
    }
    storeGroup(mean + lane, front, back);
  }
  addWeighted(mean, span, taps.valueTaps, run.position, model.fit.weights, model.fit.size, false);
  for (let lane: usize = 0; lane < span; lane += VECTOR) {
    const sum = v128.load(mean + lane);
    v128.store(mean + lane, clamp(sum, v128.load(run.least + lane), v128.load(run.greatest + lane)));
  }
}

function weighCenters(model: MeanModel, taps: Taps): void {
  const weights = model.centerWeights;
  for (let i: usize = 0; i < taps.centerCount; i++) store<f32>(weights + i * 4, i === 0 ? 1 : 0);
  for (let i: usize = 0; i < usize(model.fit.size) * 4; i += 4) {
    const weight = weights + load<usize>(taps.valueCenters + i) * 4;
    store<f32>(weight, load<f32>(weight) - load<f32>(model.fit.weights + i));
  }
}

function observeLane(model: MeanModel, taps: Taps, run: Run, lane: usize): void {
  const size = usize(model.fit.size);
  const observation = nextObservation(model.fit);
  // Busy places count for less, or they would be all that the fit cares about.
  const importance: f32 = 1 / (load<f32>(run.scale + lane) + 0.4 + 0.2 * load<f32>(run.activity + lane));
  const position = run.position + lane;
  const centers = taps.centers + lane;
  const valueTaps = taps.valueTaps;
  const valueCenters = taps.valueCenters;
  for (let i: usize = 0; i < size * 4; i += 4) {
    const value = load<f32>(load<usize>(valueTaps + i) + position);
    const center = load<f32>(load<usize>(valueCenters + i) * ROW + centers);
    store<f32>(observation + i, (value - center) * importance);
  }
  const target = load<f32>(run.value + lane) - load<f32>(centers);
  store<f32>(observation + size * 4, target * importance);
  if (observe(model.fit)) weighCenters(model, taps);
}

export function learnMean(model: MeanModel, taps: Taps, run: Run): void {
  let index = model.nextObserved;
  while (index < run.count) {
    observeLane(model, taps, run, usize(index) * 4);
    index += model.fit.observed < EAGER_OBSERVATIONS ? 1 : model.spacing;
  }
  model.nextObserved = index - run.count;
}
