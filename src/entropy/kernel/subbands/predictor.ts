// The first stage of every model: a mean and a scale for each sample, both linear in its neighbours.
import { allocate, create } from './heap';
import { LeastSquares, nextObservation, observe } from './least-squares';
import { GROUP, ROW, Run, storeGroup, VECTOR } from './run';
import { tune } from './tune';
import { add, addProduct, clamp, divide, multiply, splat, subtract, sumOfLanes } from './vector';

const LEAST_SCALE: f32 = 0.06;
const GREATEST_SCALE: f32 = 4194304;
/** Until the fit has seen this many samples, it sees them all. */
const EAGER_OBSERVATIONS: i32 = 1024;

@unmanaged
export class Predictor {
  centerCount: i32;
  valueCount: i32;
  residualCount: i32;
  /** Four addresses for each centre, which is their average. The host writes these tables for each level. */
  centerPlaces: usize;
  /** The address of each value tap, and the index of the centre that it is measured from. */
  valuePlaces: usize;
  valueCenters: usize;
  residualPlaces: usize;
  centerWeights: usize;
  fit: LeastSquares;
  /** The fit observes one sample in this many. */
  spacing: i32;
  nextObserved: i32;
  /** One for each residual tap, then for the activity, then a constant. */
  scaleWeights: usize;

  // Rows.
  /** The first is the base, from which the sample is predicted. */
  centers: usize;
  /** The mean distance of the nearest value taps from their centres. */
  activity: usize;
  scaleErrors: usize;
}

export function createPredictor(
  centerCount: i32,
  valueCount: i32,
  residualCount: i32,
  fit: LeastSquares,
  spacing: i32,
): Predictor {
  const predictor = create<Predictor>();
  predictor.centerCount = centerCount;
  predictor.valueCount = valueCount;
  predictor.residualCount = residualCount;
  predictor.fit = fit;
  predictor.spacing = spacing;
  predictor.centers = allocate(centerCount * ROW);
  predictor.centerPlaces = allocate((4 * centerCount + 2 * valueCount + residualCount) * 4);
  predictor.valuePlaces = predictor.centerPlaces + centerCount * 16;
  predictor.valueCenters = predictor.valuePlaces + valueCount * 4;
  predictor.residualPlaces = predictor.valueCenters + valueCount * 4;
  predictor.centerWeights = allocate(centerCount * 4);
  weighCenters(predictor);
  predictor.activity = allocate(ROW);
  predictor.scaleErrors = allocate(ROW);
  const weights = allocate((residualCount + 2) * 4);
  for (let i = 0; i < residualCount; i++) store<f32>(weights + i * 4, i < 2 ? 0.15 : i < 6 ? 0.07 : 0.02);
  store<f32>(weights + residualCount * 4, 0.1);
  store<f32>(weights + residualCount * 4, 0.2, 4);
  predictor.scaleWeights = weights;
  return predictor;
}

/** The four tables of taps, which follow one another. */
export function tapTables(predictor: Predictor): usize {
  return predictor.centerPlaces;
}

function findCenters(predictor: Predictor, run: Run): void {
  const position = run.position;
  const span = run.span;
  for (let i = 0; i < predictor.centerCount; i++) {
    const places = predictor.centerPlaces + i * 16;
    const first = load<usize>(places) + position;
    const second = load<usize>(places, 4) + position;
    const third = load<usize>(places, 8) + position;
    const fourth = load<usize>(places, 12) + position;
    const center = predictor.centers + i * ROW;
    for (let lane: usize = 0; lane < span; lane += VECTOR) {
      const front = add(v128.load(first + lane), v128.load(second + lane));
      const back = add(v128.load(third + lane), v128.load(fourth + lane));
      v128.store(center + lane, multiply(add(front, back), splat(0.25)));
    }
  }
}

/** sums += weights[i] * (the row at places[i] + offset), over `count` taps, for 16 lanes. @inline */
function addWeighted(
  sums: usize,
  places: usize,
  weights: usize,
  count: i32,
  offset: usize,
  magnitudes: bool,
): void {
  let first = v128.load(sums);
  let second = v128.load(sums, VECTOR);
  let third = v128.load(sums, 2 * VECTOR);
  let fourth = v128.load(sums, 3 * VECTOR);
  const keptBits = i32x4.splat(magnitudes ? i32.MAX_VALUE : -1);
  for (let i: usize = 0, end = usize(count) * 4; i < end; i += 4) {
    const place = load<usize>(places + i) + offset;
    const weight = v128.load32_splat(weights + i);
    first = addProduct(first, weight, magnitudes ? v128.and(v128.load(place), keptBits) : v128.load(place));
    second = addProduct(
      second,
      weight,
      magnitudes ? v128.and(v128.load(place, VECTOR), keptBits) : v128.load(place, VECTOR),
    );
    third = addProduct(
      third,
      weight,
      magnitudes ? v128.and(v128.load(place, 2 * VECTOR), keptBits) : v128.load(place, 2 * VECTOR),
    );
    fourth = addProduct(
      fourth,
      weight,
      magnitudes ? v128.and(v128.load(place, 3 * VECTOR), keptBits) : v128.load(place, 3 * VECTOR),
    );
  }
  v128.store(sums, first);
  v128.store(sums, second, VECTOR);
  v128.store(sums, third, 2 * VECTOR);
  v128.store(sums, fourth, 3 * VECTOR);
}

/** Starts the mean with the centres' share, and the scale with its constant and the activity's share. */
function startSums(predictor: Predictor, run: Run): void {
  const ofActivity = v128.load32_splat(predictor.scaleWeights + predictor.residualCount * 4);
  const constant = v128.load32_splat(predictor.scaleWeights + predictor.residualCount * 4, 4);
  const places = predictor.valuePlaces;
  const valueCenters = predictor.valueCenters;
  const centerWeights = predictor.centerWeights;
  const centerCount = usize(predictor.centerCount);
  const span = run.span;
  for (let lane: usize = 0; lane < span; lane += GROUP) {
    const centers = predictor.centers + lane;
    let front = splat(0);
    let back = splat(0);
    for (let i: usize = 0; i < centerCount; i++) {
      const weight = v128.load32_splat(centerWeights + i * 4);
      front = addProduct(front, weight, v128.load(centers + i * ROW));
      back = addProduct(back, weight, v128.load(centers + i * ROW, VECTOR));
    }
    storeGroup(run.mean + lane, front, back);
    front = splat(0);
    back = splat(0);
    const position = run.position + lane;
    for (let i: usize = 0, end = usize(tune(17)) * 4; i < end; i += 4) {
      const place = load<usize>(places + i) + position;
      const center = centers + load<usize>(valueCenters + i) * ROW;
      front = add(front, f32x4.abs(subtract(v128.load(place), v128.load(center))));
      back = add(back, f32x4.abs(subtract(v128.load(place, VECTOR), v128.load(center, VECTOR))));
    }
    front = multiply(front, splat(1 / tune(17)));
    back = multiply(back, splat(1 / tune(17)));
    storeGroup(predictor.activity + lane, front, back);
    storeGroup(
      run.scale + lane,
      addProduct(constant, ofActivity, front),
      addProduct(constant, ofActivity, back),
    );
  }
}

/** Fills `run.mean` and `run.scale`. */
export function predict(predictor: Predictor, run: Run): void {
  findCenters(predictor, run);
  startSums(predictor, run);
  const span = run.span;
  const mean = run.mean;
  const scale = run.scale;
  for (let lane: usize = 0; lane < span; lane += 2 * GROUP) {
    const position = run.position + lane;
    addWeighted(
      mean + lane,
      predictor.valuePlaces,
      predictor.fit.weights,
      predictor.fit.size,
      position,
      false,
    );
    addWeighted(
      scale + lane,
      predictor.residualPlaces,
      predictor.scaleWeights,
      predictor.residualCount,
      position,
      true,
    );
  }
  for (let lane: usize = 0; lane < span; lane += VECTOR) {
    v128.store(
      mean + lane,
      clamp(v128.load(mean + lane), v128.load(run.least + lane), v128.load(run.greatest + lane)),
    );
    v128.store(scale + lane, clamp(v128.load(scale + lane), splat(LEAST_SCALE), splat(GREATEST_SCALE)));
  }
}

/** The fit weighs each tap less its centre. Collecting the centres' shares once spares `predict` the subtractions. */
function weighCenters(predictor: Predictor): void {
  const weights = predictor.centerWeights;
  memory.fill(weights, 0, predictor.centerCount * 4);
  store<f32>(weights, 1);
  for (let i: usize = 0; i < usize(predictor.fit.size) * 4; i += 4) {
    const weight = weights + load<usize>(predictor.valueCenters + i) * 4;
    store<f32>(weight, load<f32>(weight) - load<f32>(predictor.fit.weights + i));
  }
}

function observeLane(predictor: Predictor, run: Run, lane: usize): void {
  const fit = predictor.fit;
  const observation = nextObservation(fit);
  const places = predictor.valuePlaces;
  const valueCenters = predictor.valueCenters;
  const centers = predictor.centers + lane;
  const position = run.position + lane;
  // Busy places count for less, or they would be all that the fit cares about.
  const importance: f32 =
    1 / (load<f32>(run.scale + lane) + tune(1) + tune(2) * load<f32>(predictor.activity + lane));
  const end = usize(fit.size) * 4;
  for (let i: usize = 0; i < end; i += 4) {
    const center = load<f32>(centers + load<usize>(valueCenters + i) * ROW);
    store<f32>(observation + i, (load<f32>(load<usize>(places + i) + position) - center) * importance);
  }
  store<f32>(observation + end, (load<f32>(run.value + lane) - load<f32>(centers)) * importance);
  if (observe(fit)) weighCenters(predictor);
}

export function learnMean(predictor: Predictor, run: Run): void {
  let index = predictor.nextObserved;
  while (index < run.count) {
    observeLane(predictor, run, usize(index) * 4);
    index += predictor.fit.observed < EAGER_OBSERVATIONS ? 1 : predictor.spacing;
  }
  predictor.nextObserved = index - run.count;
}

/** @inline */
function stepScaleWeight(weight: usize, errors: usize, inputs: usize, span: usize, damping: f32): void {
  let sum = splat(0);
  for (let lane: usize = 0; lane < span; lane += VECTOR) {
    sum = addProduct(sum, v128.load(errors + lane), f32x4.abs(v128.load(inputs + lane)));
  }
  const stepped = load<f32>(weight) + sumOfLanes(sum) * damping;
  store<f32>(weight, stepped > 0 ? (stepped < 1 ? stepped : 1) : 0);
}

/** One gradient step on the likelihood of a Laplacian. */
export function learnScale(predictor: Predictor, run: Run): void {
  const errors = predictor.scaleErrors;
  const span = run.span;
  let total = splat(0);
  for (let lane: usize = 0; lane < span; lane += VECTOR) {
    const scale = v128.load(run.scale + lane);
    const miss = f32x4.abs(subtract(v128.load(run.value + lane), v128.load(run.mean + lane)));
    const surprise = f32x4.pmin(subtract(divide(miss, scale), splat(1)), splat(4));
    const step = divide(multiply(surprise, splat(tune(3))), add(scale, splat(0.3)));
    const error = v128.and(step, v128.load(run.mask + lane));
    v128.store(errors + lane, error);
    total = add(total, error);
  }
  const weights = predictor.scaleWeights;
  const taps = predictor.residualPlaces;
  const end = usize(predictor.residualCount) * 4;
  for (let i: usize = 0; i < end; i += 4) {
    stepScaleWeight(weights + i, errors, load<usize>(taps + i) + run.position, span, 1);
  }
  stepScaleWeight(weights + end, errors, predictor.activity, span, 0.2);
  store<f32>(weights + end, max<f32>(0.03, load<f32>(weights + end, 4) + sumOfLanes(total) * 0.5), 4);
}
